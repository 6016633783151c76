// The vector kernel of SegmentSearch: one segment against sixteen boxes at a time.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace polychain {

struct alignas(64) BoxGroup {
  static constexpr std::uint32_t size = 16;

  std::array<std::array<float, size>, 3> low;
  std::array<std::array<float, size>, 3> high;
  std::array<double, 3> origin;  ///< The boxes are measured from here.
};

/// The points within a margin of start + t step, for t from 0 to 1.
struct ThickSegment {
  std::array<double, 3> start;
  float margin;
  std::array<float, 3> inverse_step;  ///< Finite.
};

/// Pairs of numbers, in two arrays.
struct SegmentsAndBoxes {
  std::uint32_t* segments;
  std::uint32_t* boxes;
};

/// Tests `count` pairs of a segment and a group. For each box i of group g that the segment meets,
/// it writes the segment and 16 g + i to `out`, in order. Returns how many it wrote.
/// \pre `out` has room for 16 times `count`.
std::size_t boxes_on_segments(const BoxGroup* groups, const ThickSegment* segments,
                              SegmentsAndBoxes pairs, std::size_t count, SegmentsAndBoxes out);

}  // namespace polychain
