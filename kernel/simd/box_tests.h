#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace polychain {

/// One axis of a test of many boxes against one range. Box i spans lows[i] to highs[i].
struct AxisTest {
  const float* lows;
  const float* highs;
  float range_low;
  float range_high;
};

/// Writes the numbers from `begin` to before `end` of the boxes that meet or touch the range on all
/// `axes` to `found`, in increasing order, and returns how many those are.
/// \pre `found` has room for end - begin numbers
std::size_t boxes_meeting(std::span<const AxisTest> axes, std::uint32_t begin, std::uint32_t end,
                          std::uint32_t* found);

}  // namespace polychain
