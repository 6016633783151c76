// A vertex is its surface's exact vertex, placed in double-doubles, and a plane is spanned by such
// vertices. The meeting of three planes takes one step of iterative refinement: their values at its
// approximation are computed precisely, and doubles suffice for the small step that makes them
// zero.
//
// Neighbouring points share maps, vertices and planes, so each thread remembers the latest.
#include "brep/assembly/points/precise_points.h"

#include <algorithm>
#include <atomic>
#include <bit>
#include <vector>

namespace polychain {
namespace {

struct PreciseKey {
  std::uint64_t serial;
  const void* owner;
  std::uint64_t index;

  friend bool operator==(const PreciseKey&, const PreciseKey&) = default;
};

/// `compute()`, through a direct-mapped cache that this thread has for this place in the code.
template <int Bits, class Compute>
auto remembered(const PreciseKey& key, const Compute& compute) {
  struct Entry {
    PreciseKey key;
    decltype(compute()) value;
  };
  thread_local std::vector<Entry> entries(std::size_t{1} << Bits);
  const std::uint64_t hash =
      std::bit_cast<std::uintptr_t>(key.owner) + key.index + (key.index >> 32);
  Entry& entry = entries[hash * 0x9e37'79b9'7f4a'7c15 >> (64 - Bits)];
  if (entry.key != key) entry = {key, compute()};
  return entry.value;
}

using PreciseRow = std::array<DoubleDouble, 4>;

DoubleDouble precise_dot(const DoubleDouble* a, const PrecisePoint& b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/// The plane through `a` along two directions.
PreciseRow spanned_row(const PrecisePoint& a, const PrecisePoint& u, const PrecisePoint& v) {
  PreciseRow row{u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]};
  row[3] = -precise_dot(row.data(), a);
  return row;
}

PrecisePoint precise_step(const PrecisePoint& from, const PrecisePoint& to) {
  return {to[0] - from[0], to[1] - from[1], to[2] - from[2]};
}

PreciseRow row_along(const PrecisePoint& a, const PrecisePoint& b, int axis) {
  PrecisePoint direction{};
  direction[axis] = {1};
  return spanned_row(a, precise_step(a, b), direction);
}

PreciseRow to_precise_row(const ExactPlane& plane) {
  const Integer& largest = *std::max_element(plane.begin(), plane.end() - 1, [](auto& a, auto& b) {
    return mpz_cmpabs(a.get_mpz_t(), b.get_mpz_t()) < 0;
  });
  PreciseRow row;
  for (std::size_t i = 0; i < 4; ++i) row[i] = DoubleDouble::quotient(plane[i], largest);
  return row;
}

/// A plane in doubles, with `origin` moved to zero.
ApproximatePlane seen_from(const PreciseRow& row, const PrecisePoint& origin) {
  const DoubleDouble value = precise_dot(row.data(), origin) + row[3];
  const Vec3 normal{row[0].high, row[1].high, row[2].high};
  const double error = row[0].error + row[1].error + row[2].error;
  const double scale = 1 / ((sum_norm(normal) + error) * slack);
  const double offset = value.high * scale;
  return {{normal[0] * scale, normal[1] * scale, normal[2] * scale},
          offset,
          (error * scale + rounding) * slack,
          (value.error * scale + rounding * std::abs(offset)) * slack + tiny};
}

}  // namespace

PrecisePoint to_precise(const ExactPoint& point) {
  return {DoubleDouble::quotient(point[0], point[3]), DoubleDouble::quotient(point[1], point[3]),
          DoubleDouble::quotient(point[2], point[3])};
}

PrecisePoints::PrecisePoints() {
  static std::atomic<std::uint64_t> count = 0;
  serial_ = ++count;
}

PrecisePoint PrecisePoints::placed(const Affine& map, const PrecisePoint& point) const {
  const auto rows = remembered<5>({serial_, &map, 0}, [&] {
    std::array<PreciseRow, 3> entries{};
    const int d = map.dimension();
    for (int i = 0; i < d; ++i) {
      for (int j = 0; j <= d; ++j)
        entries[i][j == d ? 3 : j] = DoubleDouble::quotient(map.at(i, j), map.denominator());
    }
    return entries;
  });
  PrecisePoint result;
  for (int i = 0; i < 3; ++i) result[i] = precise_dot(rows[i].data(), point) + rows[i][3];
  return result;
}

PrecisePoint PrecisePoints::vertex(const Scene& scene, std::uint32_t vertex) const {
  return remembered<9>({serial_, &scene, vertex}, [&] {
    const auto instances = scene.instances();
    const auto own =
        std::ranges::upper_bound(instances, vertex, {}, &Scene::PlacedInstance::first_vertex) - 1;
    const PrecisePoint point = to_precise(own->surface->vertex(vertex - own->first_vertex));
    const auto& placement = scene.source(own - instances.begin()).placement;
    return placement ? placed(*placement, point) : point;
  });
}

PreciseRow PrecisePoints::row_of(const Scene& scene, const Plane& plane) const {
  if (plane.kind() == Plane::Kind::Axis) {
    PreciseRow row{};
    row[plane.axis()] = {1};
    row[3] = {-plane.position()};
    return row;
  }
  return remembered<9>({serial_, &scene, plane.key}, [&] {
    if (plane.kind() == Plane::Kind::Edge)
      return row_along(vertex(scene, plane.first()), vertex(scene, plane.second()), plane.axis());
    if (scene.instances().empty()) return to_precise_row(scene.exact(plane));
    const FacetVertices corners = scene.vertices(plane.first());
    const PrecisePoint a = vertex(scene, corners[0]);
    const PrecisePoint b = vertex(scene, corners[(corners.size() + 1) / 3]);
    if (corners.size() == 2) return row_along(a, b, 2);
    const PrecisePoint c = vertex(scene, corners[2 * corners.size() / 3]);
    return spanned_row(a, precise_step(a, b), precise_step(a, c));
  });
}

PrecisePoint PrecisePoints::meeting(const Scene& scene, const ImplicitPoint& implicit) const {
  return remembered<7>({serial_, &implicit, 0}, [&] {
    const Vec3& centre = implicit.approx.centre;
    PrecisePoint point{{{centre[0]}, {centre[1]}, {centre[2]}}};
    const auto near = [&](const Plane* plane) {
      return seen_from(row_of(plane->owner != nullptr ? *plane->owner : scene, *plane), point);
    };
    const IntervalPoint step =
        meet(near(implicit.planes[0]), near(implicit.planes[1]), near(implicit.planes[2]));
    for (int i = 0; i < 3; ++i) point[i] = DoubleDouble::sum(centre[i], step.centre[i], step.error);
    return point;
  });
}

}  // namespace polychain
