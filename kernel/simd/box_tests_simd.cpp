// Each lane tests one box, and the numbers of those that pass are packed together without a branch.
#include "kernel/simd/box_tests.h"

#define HWY_TARGET_INCLUDE "kernel/simd/box_tests_simd.cpp"
#include "kernel/simd/each_target.h"

HWY_BEFORE_NAMESPACE();
namespace polychain::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

/// Tests one vector of boxes, from `first` on, but for the first `skipped` of them.
template <class Floats>
HWY_INLINE std::size_t test_lanes(Floats floats, std::span<const AxisTest> axes,
                                  std::uint32_t first, std::size_t skipped, std::uint32_t* found) {
  auto meets = hn::Not(hn::FirstN(floats, skipped));
  for (const AxisTest& axis : axes) {
    const auto lows = hn::LoadU(floats, axis.lows + first);
    const auto highs = hn::LoadU(floats, axis.highs + first);
    meets = hn::And(meets, hn::And(hn::Le(lows, hn::Set(floats, axis.range_high)),
                                   hn::Le(hn::Set(floats, axis.range_low), highs)));
  }
  const hn::RebindToUnsigned<Floats> numbers;
  const auto all = hn::Add(hn::Set(numbers, first), hn::Iota(numbers, 0));
  const auto wanted = hn::RebindMask(numbers, meets);
  // Without a skip there is room for a whole vector, which is quicker to write.
  return skipped == 0 ? hn::CompressStore(all, wanted, numbers, found)
                      : hn::CompressBlendedStore(all, wanted, numbers, found);
}

std::size_t test_boxes(std::span<const AxisTest> axes, std::uint32_t begin, std::uint32_t end,
                       std::uint32_t* found) {
  const hn::ScalableTag<float> full;
  const std::size_t lanes = hn::Lanes(full);
  std::size_t count = 0;
  if (end < begin + lanes) {
    const hn::CappedTag<float, 1> single;
    for (; begin < end; ++begin) count += test_lanes(single, axes, begin, 0, found + count);
  }
  for (; begin + lanes <= end; begin += lanes)
    count += test_lanes(full, axes, begin, 0, found + count);
  // The last vector overlaps the one before it.
  if (begin < end) count += test_lanes(full, axes, end - lanes, begin + lanes - end, found + count);
  return count;
}

}  // namespace
}  // namespace polychain::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace polychain {

std::size_t boxes_meeting(std::span<const AxisTest> axes, std::uint32_t begin, std::uint32_t end,
                          std::uint32_t* found) {
  return POLYCHAIN_DISPATCH(test_boxes)(axes, begin, end, found);
}

}  // namespace polychain
#endif
