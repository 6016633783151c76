// The slab test of Kay and Kajiya, "Ray Tracing Complex Scenes", 1986: on each axis a box limits
// the segment's parameter to a range, and the segment meets the box if those ranges overlap.
#include "brep/assembly/points/segment_boxes.h"

#define HWY_TARGET_INCLUDE "brep/assembly/points/segment_boxes_simd.cpp"
#include "kernel/simd/each_target.h"

HWY_BEFORE_NAMESPACE();
namespace polychain::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

std::size_t test_groups(const BoxGroup* groups, const ThickSegment* segments,
                        SegmentsAndBoxes pairs, std::size_t count, SegmentsAndBoxes out) {
  const hn::CappedTag<float, BoxGroup::size> floats;
  const hn::RebindToUnsigned<decltype(floats)> numbers;
  std::size_t found = 0;
  for (std::size_t i = 0; i < count; ++i) {
    const std::uint32_t segment_number = pairs.segments[i];
    const std::uint32_t group_number = pairs.boxes[i];
    const ThickSegment& segment = segments[segment_number];
    const BoxGroup& group = groups[group_number];
    const auto margin = hn::Set(floats, segment.margin);
    std::array<float, 3> start;
    for (int axis = 0; axis < 3; ++axis)
      start[axis] = static_cast<float>(segment.start[axis] - group.origin[axis]);
    for (std::uint32_t first = 0; first < BoxGroup::size; first += hn::Lanes(floats)) {
      auto entry = hn::Zero(floats);
      auto exit = hn::Set(floats, 1);
      for (int axis = 0; axis < 3; ++axis) {
        const auto inverse = hn::Set(floats, segment.inverse_step[axis]);
        const auto start_low = hn::Sub(hn::Set(floats, start[axis]), margin);
        const auto start_high = hn::Add(hn::Set(floats, start[axis]), margin);
        const auto at_low =
            hn::Mul(inverse, hn::Sub(hn::Load(floats, &group.low[axis][first]), start_high));
        const auto at_high =
            hn::Mul(inverse, hn::Sub(hn::Load(floats, &group.high[axis][first]), start_low));
        entry = hn::Max(entry, hn::Min(at_low, at_high));
        exit = hn::Min(exit, hn::Max(at_low, at_high));
      }
      const auto meets = hn::RebindMask(numbers, hn::Le(entry, exit));
      const auto boxes =
          hn::Add(hn::Set(numbers, BoxGroup::size * group_number + first), hn::Iota(numbers, 0));
      hn::StoreU(hn::Set(numbers, segment_number), numbers, out.segments + found);
      hn::StoreU(hn::Compress(boxes, meets), numbers, out.boxes + found);
      found += hn::CountTrue(numbers, meets);
    }
  }
  return found;
}

}  // namespace
}  // namespace polychain::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace polychain {

std::size_t boxes_on_segments(const BoxGroup* groups, const ThickSegment* segments,
                              SegmentsAndBoxes pairs, std::size_t count, SegmentsAndBoxes out) {
  return POLYCHAIN_DISPATCH(test_groups)(groups, segments, pairs, count, out);
}

}  // namespace polychain
#endif
