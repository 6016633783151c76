// Each lane repeats ApproximatePlane::certain_side() for one corner, operation by operation, so the
// same error bound holds.
#include <algorithm>

#include "kernel/simd/corner_tests.h"

#define HWY_TARGET_INCLUDE "kernel/simd/corner_tests_simd.cpp"
#include "kernel/simd/each_target.h"

HWY_BEFORE_NAMESPACE();
namespace polychain::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

using Doubles = hn::CappedTag<double, CornerBlock::size>;
constexpr Doubles doubles;

/// The lanes from `first` on whose corners are certainly on one side: +1 is above, and -1 below.
template <int side>
HWY_INLINE hn::Mask<Doubles> lanes_on_side(const ApproximatePlane& plane, const CornerBlock& block,
                                           std::size_t first) {
  const auto x = hn::LoadU(doubles, &block.centres[0][first]);
  const auto y = hn::LoadU(doubles, &block.centres[1][first]);
  const auto z = hn::LoadU(doubles, &block.centres[2][first]);
  const auto value = hn::Set(doubles, plane.normal[0]) * x + hn::Set(doubles, plane.normal[1]) * y +
                     hn::Set(doubles, plane.normal[2]) * z + hn::Set(doubles, plane.offset);
  const auto error = hn::LoadU(doubles, &block.errors[first]) +
                     hn::Set(doubles, plane.normal_error) * (hn::Abs(x) + hn::Abs(y) + hn::Abs(z)) +
                     hn::Set(doubles, plane.offset_error);
  return side > 0 ? hn::Gt(value, error) : hn::Lt(value, hn::Neg(error));
}

HWY_INLINE bool are_all_above(const ApproximatePlane& plane, std::span<const CornerBlock> corners) {
  for (const CornerBlock& block : corners) {
    for (std::size_t first = 0; first < CornerBlock::size; first += hn::Lanes(doubles)) {
      if (!hn::AllTrue(doubles, lanes_on_side<+1>(plane, block, first))) return false;
    }
  }
  return true;
}

bool find_separating_plane(std::span<const ApproximatePlane> planes,
                           std::span<const CornerBlock> corners) {
  for (const ApproximatePlane& plane : planes) {
    if (are_all_above(plane, corners)) return true;
  }
  return false;
}

bool find_inner_corner(std::span<const ApproximatePlane> planes,
                       std::span<const CornerBlock> corners) {
  for (const CornerBlock& block : corners) {
    for (std::size_t first = 0; first < CornerBlock::size; first += hn::Lanes(doubles)) {
      auto inner = hn::FirstN(doubles, hn::Lanes(doubles));
      for (const ApproximatePlane& plane : planes) {
        inner = hn::And(inner, lanes_on_side<-1>(plane, block, first));
        if (hn::AllFalse(doubles, inner)) break;
      }
      if (!hn::AllFalse(doubles, inner)) return true;
    }
  }
  return false;
}

}  // namespace
}  // namespace polychain::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace polychain {

std::span<const CornerBlock> blocks_of(std::span<const IntervalPoint> points, Arena& arena) {
  const std::size_t count = (points.size() + CornerBlock::size - 1) / CornerBlock::size;
  const std::span blocks(arena.allocate<CornerBlock>(count), count);
  for (std::size_t i = 0; i < blocks.size() * CornerBlock::size; ++i) {
    const IntervalPoint& point = points[std::min(i, points.size() - 1)];
    CornerBlock& block = blocks[i / CornerBlock::size];
    const std::size_t lane = i % CornerBlock::size;
    for (int axis = 0; axis < 3; ++axis) block.centres[axis][lane] = point.centre[axis];
    block.errors[lane] = point.error;
  }
  return blocks;
}

bool has_separating_plane(std::span<const ApproximatePlane> planes,
                          std::span<const CornerBlock> corners) {
  return POLYCHAIN_DISPATCH(find_separating_plane)(planes, corners);
}

bool has_inner_corner(std::span<const ApproximatePlane> planes,
                      std::span<const CornerBlock> corners) {
  return POLYCHAIN_DISPATCH(find_inner_corner)(planes, corners);
}

}  // namespace polychain
#endif
