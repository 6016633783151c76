// The corners around a vertex that no crease parts share one normal: the mean of those of their
// triangles, each weighted by its angle there, so that it does not depend on how faces are
// triangulated (Thürmer and Wüthrich, "Computing Vertex Normals from Polygonal Facets", 1998).
#include "io/output/normals.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include <polychain/error.h>

#include "brep/crossings/spacing.h"
#include "io/output/mesh_output.h"
#include "kernel/numeric/irrational.h"
#include "kernel/parallel/bulk.h"
#include "kernel/support/disjoint_sets.h"

namespace polychain {
namespace {

/// Within 1e-8, and unlike std::acos() the same on every platform.
double angle_between(const Vec3& a, const Vec3& b) {
  const Vec3 u = direction_of(a);
  const Vec3 v = direction_of(b);
  // (x, y) starts at half the angle, and is turned back by half of its own three times more.
  double x = length_of(stepped(u, 1, v));
  const double y = length_of(u - v);
  for (int i = 0; i < 3; ++i) x += std::sqrt(x * x + y * y);
  const double t = x > 0 ? y / x : 0;
  const double s = t * t;
  return 16 * t * (1 - s * (1.0 / 3 - s * (1.0 / 5 - s * (1.0 / 7 - s * (1.0 / 9 - s / 11)))));
}

std::uint32_t next_corner(std::uint32_t corner) {
  return corner % 3 == 2 ? corner - 2 : corner + 1;
}

}  // namespace

void require_crease_angle(double degrees) {
  if (degrees >= 0 && degrees <= 180) return;
  throw InputError(fmt::format("the crease angle must be from 0 to 180, but it is {}", degrees));
}

CornerNormals corner_normals(const Mesh& mesh, double crease_angle) {
  // Rounding must not make a crease of some edges that turn by just that angle.
  constexpr double allowance = 1e-5;
  const double least_cosine =
      std::ldexp(direction(Rational(crease_angle)).cos.get_d(), -trig_bits) - allowance;
  const auto count = static_cast<std::uint32_t>(3 * mesh.triangles.size());
  const auto vertex_at = [&](std::uint32_t i) { return mesh.triangles[i / 3][i % 3]; };
  const auto head_of = [&](std::uint32_t i) { return vertex_at(next_corner(i)); };
  const std::vector<Vec3> flat = tabulate(
      mesh.triangles.size(), [&](std::size_t t) { return unit_normal(mesh, mesh.triangles[t]); });
  auto leaving = group_sorted(mesh.vertices.size(), count,
                              [&](std::uint32_t i, const auto& add) { add(vertex_at(i), i); });
  for_each_index(leaving.size(), 4096,
                 [&](std::size_t v) { std::ranges::sort(leaving[v], {}, head_of); });

  DisjointSets fans(count);
  for (std::uint32_t i = 0; i < count; ++i) {
    if (i % 16384 == 0) checkpoint();
    const auto others = leaving[head_of(i)];
    const auto twin = std::ranges::lower_bound(others, vertex_at(i), {}, head_of);
    if (twin != others.end() && dot(flat[i / 3], flat[*twin / 3]) >= least_cosine)
      fans.unite(i, next_corner(*twin));
  }

  CornerNormals result{{}, std::vector<Triangle>(mesh.triangles.size())};
  std::vector<std::uint32_t> numbers(count, no_index);
  std::vector<std::uint32_t> firsts;
  for (std::uint32_t i = 0; i < count; ++i) {
    std::uint32_t& number = numbers[fans.find(i)];
    if (number == no_index) {
      number = static_cast<std::uint32_t>(firsts.size());
      firsts.push_back(i / 3);
      result.normals.emplace_back();
    }
    result.corners[i / 3][i % 3] = number;
    const Vec3& apex = mesh.vertices[vertex_at(i)];
    const double angle = angle_between(mesh.vertices[head_of(i)] - apex,
                                       mesh.vertices[head_of(next_corner(i))] - apex);
    result.normals[number] = stepped(result.normals[number], angle, flat[i / 3]);
  }
  for (std::size_t i = 0; i < firsts.size(); ++i) {
    // The two sides of a blade can cancel, and a needle may have no normal in doubles.
    Vec3& normal = result.normals[i] = direction_of(result.normals[i]);
    if (normal == Vec3{}) normal = flat[firsts[i]];
    if (normal == Vec3{}) normal = {0, 0, 1};
  }
  return result;
}

}  // namespace polychain
