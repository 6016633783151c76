#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "brep/triangulate/flat_point.h"

namespace polychain {

/// Ear clipping takes quadratic time. Up to this many vertices it is still faster than the sweep.
inline constexpr std::size_t max_clipped_loop = 48;

/// Adds triangles that tile a short loop, whose vertices `loop` lie at `points`. It uses the filter
/// alone, and returns false and adds nothing if that does not suffice, or if the loop is clockwise.
/// \pre The loop does not meet itself, and has from 3 to max_clipped_loop vertices.
[[nodiscard]] bool clip_ears(std::span<const std::uint32_t> loop, std::span<const FlatPoint> points,
                             std::vector<Triangle>& out);

}  // namespace polychain
