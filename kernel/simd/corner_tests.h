// Filtered side tests of many corners at once.
#pragma once

#include <array>
#include <cstddef>
#include <span>

#include "kernel/geometry/point.h"
#include "kernel/support/arena.h"

namespace polychain {

/// As many IntervalPoints as the widest vector holds, with an array for each of their numbers.
struct CornerBlock {
  static constexpr std::size_t size = 8;
  std::array<std::array<double, size>, 3> centres;
  std::array<double, size> errors;
};

/// The last point is repeated to fill the last block.
[[nodiscard]] std::span<const CornerBlock> blocks_of(std::span<const IntervalPoint> points,
                                                     Arena& arena);

// Both tests are ApproximatePlane::certain_side(), so false proves nothing.

/// Whether one of the planes has all corners above it.
[[nodiscard]] bool has_separating_plane(std::span<const ApproximatePlane> planes,
                                        std::span<const CornerBlock> corners);
/// Whether one of the corners is below all planes.
[[nodiscard]] bool has_inner_corner(std::span<const ApproximatePlane> planes,
                                    std::span<const CornerBlock> corners);

}  // namespace polychain
