// Carries labels across a step that keeps most polygons as they are, and mends the others.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "kernel/geometry/point.h"
#include "kernel/support/jagged_array.h"

namespace polychain {

struct Polygons {
  std::vector<Vec3> points;
  JaggedArray<std::uint32_t> corners;
};

/// For each new polygon, the old one that it is, or else the nearest to its centre of those that
/// are gone; no_index if none is. It is quickest if those that stay keep their order.
/// \param drift About how far the surface has moved. Within that, the side that faces alike wins.
/// \pre The new polygons are convex.
[[nodiscard]] std::vector<std::uint32_t> nearest_polygons(const Polygons& before,
                                                          const Polygons& after, double drift);

[[nodiscard]] double distance_to_segment(const Vec3& point, const Vec3& from, const Vec3& to);

}  // namespace polychain
