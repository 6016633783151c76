#include "gc/box_columns.h"

#include <algorithm>
#include <cassert>
#include <limits>
#include <numeric>

#include "gc/workspace.h"
#include "kernel/parallel/parallel.h"
#include "kernel/simd/box_tests.h"

namespace polychain {

BoxColumns::BoxColumns(int dimension, std::size_t count,
                       const std::function<const IntervalBox&(std::size_t)>& box_of)
    : dimension_(dimension), cells_(count), sides_(2 * dimension_ * size()) {
  std::iota(cells_.begin(), cells_.end(), 0);
  for_each_index(size(), size() / 64 + 1, [&](std::size_t i) {
    std::size_t side = 0;
    for (const auto [low, high] : box_of(i).sides) {
      for (const double bound : {low, high})
        sides_[side++ * size() + i] = static_cast<float>(bound);
    }
  });
}

BoxColumns::BoxColumns(const BoxColumns& all, std::span<const std::uint32_t> numbers)
    : dimension_(all.dimension_), cells_(numbers.size()), sides_(2 * dimension_ * size()) {
  std::ranges::transform(numbers, cells_.begin(), [&](std::uint32_t i) { return all.cells_[i]; });
  auto next = sides_.begin();
  for (std::size_t side = 0; side < 2 * dimension_; ++side) {
    const std::span<const float> bounds = all.column(side);
    for (const std::uint32_t i : numbers) *next++ = bounds[i];
  }
}

BoxColumns BoxColumns::near(const BoxColumns& others) const {
  assert(others.size() > 0);
  std::vector<AxisTest> axes(dimension_);
  for (std::size_t axis = 0; axis < dimension_; ++axis) {
    axes[axis] = {lows(axis).data(), highs(axis).data(), std::ranges::min(others.lows(axis)),
                  std::ranges::max(others.highs(axis))};
  }
  std::vector<std::uint32_t> found(size());
  found.resize(boxes_meeting(axes, 0, size(), found.data()));
  return {*this, found};
}

std::span<const std::uint32_t> BoxColumns::meeting(const BoxColumns& others, std::size_t i,
                                                   std::span<std::uint32_t> room) const {
  assert(room.size() >= size());
  std::array<AxisTest, max_dimension> axes;
  for (std::size_t axis = 0; axis < dimension_; ++axis) {
    axes[axis] = {lows(axis).data(), highs(axis).data(), others.lows(axis)[i],
                  others.highs(axis)[i]};
  }
  return room.first(boxes_meeting(std::span(axes).first(dimension_), 0, size(), room.data()));
}

std::array<BoxColumns, 2> BoxColumns::halves() const {
  assert(size() > 0);
  std::vector<float> widest;
  std::vector<float> centres;
  float widest_spread = -1;
  for (std::size_t axis = 0; axis < dimension_; ++axis) {
    centres.resize(size());
    std::ranges::transform(lows(axis), highs(axis), centres.begin(), [](float low, float high) {
      constexpr float far = std::numeric_limits<float>::max() / 4;  // Boxes may be infinite.
      return std::clamp(low, -far, far) + std::clamp(high, -far, far);
    });
    const auto [least, greatest] = std::ranges::minmax(centres);
    if (greatest - least <= widest_spread) continue;
    widest_spread = greatest - least;
    widest.swap(centres);
  }
  std::vector<std::uint32_t> order(size());
  std::iota(order.begin(), order.end(), 0);
  const auto middle = order.begin() + std::ssize(order) / 2;
  std::ranges::nth_element(order, middle, {}, [&](std::uint32_t i) { return widest[i]; });
  return {BoxColumns(*this, {order.begin(), middle}), BoxColumns(*this, {middle, order.end()})};
}

}  // namespace polychain
