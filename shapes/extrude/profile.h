#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include <polychain/solid.h>

#include "kernel/geometry/filtered_points.h"
#include "shapes/loops.h"

namespace polychain {

/// A bounded 2D solid as extrusions and offsets need it.
struct Profile {
  FilteredPoints points;
  /// With the solid on their left. They touch at most at vertices.
  JaggedArray<std::uint32_t> loops;
  std::vector<bool> is_hole;  ///< By loop.
  /// Strictly convex, counter-clockwise polygons that tile the solid.
  JaggedArray<std::uint32_t> tiles;

  [[nodiscard]] bool is_empty() const { return tiles.empty(); }
  [[nodiscard]] bool is_convex() const { return tiles.size() == 1; }
};

/// A convex surface is read directly, under any transforms. Other solids are evaluated.
/// \throws UnboundedError
[[nodiscard]] Profile profile_of(const Solid& solid);

/// Splits the edge that starts at loops.items[i] into parts[i] equal parts. The tiles are
/// unchanged.
/// \throws LimitError
[[nodiscard]] Profile subdivided(Profile profile, std::span<const int> parts);

/// Adds the tiles as facets that face down, on the profile's own vertex numbers.
void add_base(JaggedArray<std::uint32_t>& facets, const Profile& profile);
/// Adds them facing up, on a copy of the points that starts at `first_vertex`.
void add_top(JaggedArray<std::uint32_t>& facets, const Profile& profile,
             std::uint32_t first_vertex);

}  // namespace polychain
