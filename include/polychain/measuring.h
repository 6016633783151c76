// Ray casts, the distance between solids, and moments of inertia. Each function evaluates its
// solids at once. A solid keeps the search tree that its first ray or distance has built.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include <polychain/number.h>
#include <polychain/solid.h>

namespace polychain {

/// Each number is the double nearest to the exact value.
struct RayHit {
  double distance = 0;  ///< From the origin, whatever the length of the direction.
  std::array<double, 3> point{};
  /// Outward, and of unit length. On an edge or a vertex, that of the face most square to the ray.
  std::array<double, 3> normal{};
};

/// The first point of the boundary of a 3D solid on a ray, or nothing. The decision is exact: a ray
/// that only touches an edge or runs along a face hits, and one that starts on the boundary does so
/// at distance 0. A ray from inside hits where it leaves.
/// \throws DimensionError outside 3D; UnboundedError; InputError if the direction is zero;
/// LimitError for an origin beyond 1e30.
[[nodiscard]] std::optional<RayHit> cast_ray(const Solid& solid, const Point& origin,
                                             const Point& direction);
/// The same for many rays, in parallel. A single origin or a single direction serves all of them.
/// \throws InputError also if the two counts differ otherwise.
[[nodiscard]] std::vector<std::optional<RayHit>> cast_rays(const Solid& solid,
                                                           std::span<const Point> origins,
                                                           std::span<const Point> directions);
/// The same for doubles, which mean their shortest decimals.
/// \throws InputError also for NaN or infinity.
[[nodiscard]] std::vector<std::optional<RayHit>> cast_rays(
    const Solid& solid, std::span<const std::array<double, 3>> origins,
    std::span<const std::array<double, 3>> directions);

struct Distance {
  double value = 0;  ///< The double nearest to the root of `squared`.
  Number squared;
  Point point_a;  ///< A point of the first solid that is so far from `point_b`, of the second.
  Point point_b;
};

/// The least Euclidean distance between points of two solids of any dimension, bounded or not, or
/// nothing if one is empty. It is zero if they touch or overlap, or if one holds the other.
/// \throws DimensionError; SpaceError.
[[nodiscard]] std::optional<Distance> distance(const Solid& a, const Solid& b);

/// The inertia tensor of a 3D solid of density 1 about its centroid: the integrals of y^2 + z^2 and
/// the like on the diagonal, and those of -x y and the like beside it. Before they are rounded to
/// doubles, the entries are off by less than 1e-18 times the least principal moment. An exact zero
/// stays zero.
/// \throws DimensionError outside 3D; UnboundedError; InputError if the solid is empty.
[[nodiscard]] std::array<std::array<double, 3>, 3> inertia_tensor(const Solid& solid);

}  // namespace polychain
