#include "brep/rounding.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <functional>
#include <limits>
#include <utility>

#include "kernel/parallel.h"
#include "kernel/surface.h"

namespace polychain {
namespace {

constexpr double unknown = std::numeric_limits<double>::quiet_NaN();

/// The rounded coordinate, if the whole ball rounds to it.
template <class T>
double certain_rounding(const Ball& ball, int axis) {
  const double reach = ball.error + 0x1p-51 * std::abs(ball.centre[axis]);
  const auto low = static_cast<T>(ball.centre[axis] - reach);
  const auto high = static_cast<T>(ball.centre[axis] + reach);
  return low == high && low != 0 ? low : unknown;
}

/// No ball can show that a coordinate is 0, but one exact plane shows it for a whole face.
template <class T>
void round_level_faces(const Boundary& boundary, std::vector<Vec3>& vertices) {
  for (const Face& face : boundary.faces()) {
    const Vec3& first = vertices[boundary.loops()[face.first_loop].front()];
    if (!std::isnan(first[0] + first[1] + first[2])) continue;
    const Vec3 normal = boundary.normal_of(face);
    const int axis = main_axis(normal);
    if (!std::isnan(first[axis]) || sum_norm(normal) > 1.000001 * max_norm(normal)) continue;
    ExactPlane plane = boundary.plane_of(face);
    if (sgn(plane[(axis + 1) % 3]) != 0 || sgn(plane[(axis + 2) % 3]) != 0) continue;
    if (sgn(plane[axis]) < 0) negate(plane);
    const double level = nearest<T>(-plane[3], plane[axis]);
    for (std::uint32_t i = 0; i < face.loop_count; ++i) {
      for (const std::uint32_t v : boundary.loops()[face.first_loop + i]) vertices[v][axis] = level;
    }
  }
}

template <class T>
std::vector<Vec3> round_all(const Boundary& boundary) {
  std::vector<Vec3> vertices(boundary.vertex_count());
  for_each_index(vertices.size(), 8192, [&](std::uint32_t v) {
    const Ball& ball = boundary.ball(v);
    for (int axis = 0; axis < 3; ++axis) vertices[v][axis] = certain_rounding<T>(ball, axis);
  });
  round_level_faces<T>(boundary, vertices);
  for_each_index(vertices.size(), 1024, [&](std::uint32_t v) {
    for (int axis = 0; axis < 3; ++axis) {
      if (!std::isnan(vertices[v][axis])) continue;
      vertices[v][axis] = nearest<T>(boundary.point(v)[axis], boundary.point(v)[3]);
    }
  });
  return vertices;
}

/// For each vertex, the first one with the same coordinates.
std::vector<std::uint32_t> first_equals(const std::vector<Vec3>& vertices) {
  std::vector<std::uint32_t> slots(std::bit_ceil(2 * vertices.size() + 1), no_index);
  std::vector<std::uint32_t> firsts(vertices.size());
  for (std::uint32_t v = 0; v < vertices.size(); ++v) {
    std::uint64_t hash = 0;
    for (const double x : vertices[v]) {
      hash = (hash ^ std::bit_cast<std::uint64_t>(x)) * 0x9e37'79b9'7f4a'7c15;
      hash ^= hash >> 32;
    }
    std::size_t i = (hash * 0xbf58'476d'1ce4'e5b9 >> 32) & (slots.size() - 1);
    while (slots[i] != no_index && vertices[slots[i]] != vertices[v])
      i = (i + 1) & (slots.size() - 1);
    firsts[v] = slots[i] = std::min(slots[i], v);
  }
  return firsts;
}

/// Renames vertices to their first equals, and drops the triangles that collapse or cancel.
void merge_vertices(std::vector<Triangle>& triangles, const std::vector<std::uint32_t>& firsts) {
  std::vector<std::uint8_t> merged(firsts.size());
  for (std::uint32_t v = 0; v < firsts.size(); ++v) merged[firsts[v]] |= firsts[v] != v ? 1 : 0;
  constexpr Triangle dropped{no_index, no_index, no_index};
  std::vector<std::pair<Triangle, Triangle*>> affected;  // Under their sorted vertices.
  for (Triangle& triangle : triangles) {
    for (std::uint32_t& v : triangle) v = firsts[v];
    if (merged[triangle[0]] + merged[triangle[1]] + merged[triangle[2]] == 0) continue;
    std::ranges::rotate(triangle, std::ranges::min_element(triangle));
    const auto [a, b, c] = triangle;
    if (a == b || b == c || c == a) {
      triangle = dropped;
    } else {
      affected.emplace_back(Triangle{a, std::min(b, c), std::max(b, c)}, &triangle);
    }
  }
  std::ranges::sort(affected);
  std::vector<Triangle*> unmatched;
  for (const auto& [key, triangle] : affected) {
    const auto [a, b, c] = *triangle;
    if (!unmatched.empty() && *unmatched.back() == Triangle{a, c, b}) {
      *triangle = *unmatched.back() = dropped;
      unmatched.pop_back();
    } else {
      unmatched.push_back(triangle);
    }
  }
  std::erase(triangles, dropped);
}

void drop_unused_vertices(Mesh& mesh) {
  std::vector<std::uint32_t> numbers(mesh.vertices.size(), no_index);
  for (const Triangle& triangle : mesh.triangles) {
    for (const std::uint32_t v : triangle) numbers[v] = 0;
  }
  std::uint32_t count = 0;
  for (std::uint32_t v = 0; v < numbers.size(); ++v) {
    if (numbers[v] != no_index) mesh.vertices[numbers[v] = count++] = mesh.vertices[v];
  }
  mesh.vertices.resize(count);
  for (Triangle& triangle : mesh.triangles) {
    for (std::uint32_t& v : triangle) v = numbers[v];
  }
}

}  // namespace

std::vector<Vec3> rounded_vertices(const Boundary& boundary, Precision precision) {
  return precision == Precision::Single ? round_all<float>(boundary) : round_all<double>(boundary);
}

Mesh rounded_mesh(const Boundary& boundary, Precision precision) {
  Mesh mesh{rounded_vertices(boundary, precision), boundary.triangles().items};
  const std::vector<std::uint32_t> firsts = first_equals(mesh.vertices);
  if (std::ranges::adjacent_find(firsts, std::greater_equal()) != firsts.end()) {
    merge_vertices(mesh.triangles, firsts);
    drop_unused_vertices(mesh);
  }
  return mesh;
}

}  // namespace polychain
