// Carries winding numbers from one reference point to the next, by counting the facets in between.
#pragma once

#include <array>
#include <optional>
#include <span>

#include "bsp/facets/region.h"
#include "kernel/surface/fill_rule.h"

namespace polychain {

/// A pseudo-random point in the relative interior of a polygon, different for each `attempt`.
[[nodiscard]] ReferencePoint somewhere_in(const Polygon& polygon, std::uint64_t attempt);

[[nodiscard]] ExactPoint exact(const Scene& scene, const ReferencePoint& reference);

/// A reference point outside `box`, where the winding numbers of everything inside the box are
/// zero.
[[nodiscard]] ReferencePoint reference_outside(const FloatBox& box, int dimension);

/// The side of a plane that a reference point is on: +1 or -1, never 0. Ties are broken as if the
/// point were moved by (e, e^2, e^3) for an infinitesimal e.
[[nodiscard]] int side_of(const Scene& scene, const ReferencePoint& reference, const Plane& plane);

/// Finds a reference point for the half of a region that does not hold the region's own, and writes
/// each operand's winding number there. The new point lies in `coplanar`, a polygon in the
/// splitter, and counts as being just beyond it.
/// \pre The region has a reference point, and `windings` has an entry for each operand.
[[nodiscard]] ReferencePoint reference_on(const Scene& scene, const Region& region,
                                          const Polygon& coplanar,
                                          std::span<std::int32_t> windings);

/// A point of a region, and the winding number of one operand there.
struct WindingAnchor {
  ReferencePoint point;
  std::int32_t winding;
};

/// An operand's winding numbers just behind and just in front of a point, which lies in a polygon
/// inside the same region as the anchor. Nothing if that point is not in general position.
[[nodiscard]] std::optional<std::array<std::int32_t, 2>> windings_beside(
    const Scene& scene, const Operand& operand, const WindingAnchor& anchor,
    const ReferencePoint& point);

/// Like reference_on(), for a splitter that holds no piece. `target` is a polygon in the other
/// half. Fails if that half is too thin for a point in doubles to be found in it.
[[nodiscard]] std::optional<ReferencePoint> reference_beyond(const Scene& scene,
                                                             const Region& region,
                                                             const Plane& splitter,
                                                             const Polygon& target,
                                                             std::span<std::int32_t> windings);

}  // namespace polychain
