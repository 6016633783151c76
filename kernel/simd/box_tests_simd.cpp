// Each lane tests one box, and the numbers of those that pass are packed together without a branch.
#include "kernel/simd/box_tests.h"

#define HWY_TARGET_INCLUDE "kernel/simd/box_tests_simd.cpp"
#include "kernel/simd/each_target.h"

HWY_BEFORE_NAMESPACE();
namespace polychain::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

/// Tests one vector of boxes, from `first` on. It may write to a whole vector at `found`.
template <class Floats>
HWY_INLINE std::size_t test_lanes(Floats floats, std::span<const AxisTest> axes,
                                  std::uint32_t first, std::uint32_t* found) {
  auto meets = hn::FirstN(floats, hn::Lanes(floats));
  for (const AxisTest& axis : axes) {
    const auto lows = hn::LoadU(floats, axis.lows + first);
    const auto highs = hn::LoadU(floats, axis.highs + first);
    meets = hn::And(meets, hn::And(hn::Le(lows, hn::Set(floats, axis.range_high)),
                                   hn::Le(hn::Set(floats, axis.range_low), highs)));
  }
  const hn::RebindToUnsigned<Floats> numbers;
  return hn::CompressStore(hn::Add(hn::Set(numbers, first), hn::Iota(numbers, 0)),
                           hn::RebindMask(numbers, meets), numbers, found);
}

std::size_t test_boxes(std::span<const AxisTest> axes, std::uint32_t begin, std::uint32_t end,
                       std::uint32_t* found) {
  const hn::ScalableTag<float> full;
  const hn::CappedTag<float, 1> single;
  std::size_t count = 0;
  for (; begin + hn::Lanes(full) <= end; begin += hn::Lanes(full)) {
    count += test_lanes(full, axes, begin, found + count);
  }
  for (; begin < end; ++begin) count += test_lanes(single, axes, begin, found + count);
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
