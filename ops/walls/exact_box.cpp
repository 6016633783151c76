#include "ops/walls/exact_box.h"

#include <algorithm>
#include <cassert>

#include "kernel/parallel/parallel.h"

namespace polychain {
namespace {

IntervalBox::Interval interval_around(const IntervalPoint& a, const IntervalPoint& b, int axis) {
  const auto [low, high] = std::minmax(a.centre[axis], b.centre[axis]);
  const double margin = 2 * (a.error + b.error) + rounding * (std::abs(low) + std::abs(high));
  return {low - margin, high + margin};
}

}  // namespace

ExactBox::ExactBox(std::span<const ExactPoint> points) {
  assert(!points.empty());
  for (int axis = 0; axis < 3; ++axis) {
    const auto [low, high] = std::ranges::minmax_element(
        points, [&](const auto& a, const auto& b) { return compare_coordinate(a, b, axis) < 0; });
    low_[axis] = &*low;
    high_[axis] = &*high;
  }
}

bool ExactBox::overlaps(const ExactBox& other, int axis) const {
  return compare_coordinate(*low_[axis], *other.high_[axis], axis) < 0 &&
         compare_coordinate(*other.low_[axis], *high_[axis], axis) < 0;
}

IntervalBox ExactBox::box() const {
  IntervalBox box = IntervalBox::everything(3);
  for (int axis = 0; axis < 3; ++axis)
    box.sides[axis] = interval_around(to_interval(*low_[axis]), to_interval(*high_[axis]), axis);
  return box;
}

Vec3 ExactBox::centre() const {
  Vec3 centre;
  for (int axis = 0; axis < 3; ++axis) {
    const ExactPoint& low = *low_[axis];
    const ExactPoint& high = *high_[axis];
    centre[axis] = nearest<double>(low[axis] * high[3] + high[axis] * low[3], 2 * low[3] * high[3]);
  }
  return centre;
}

IntervalBox box_around(const IntervalPoint& a, const IntervalPoint& b) {
  return {{interval_around(a, b, 0), interval_around(a, b, 1), interval_around(a, b, 2)}};
}

std::vector<std::vector<std::uint32_t>> overlapping(std::span<const ExactBox> these,
                                                    std::span<const ExactBox> those,
                                                    int ignored_axis) {
  std::vector<std::vector<std::uint32_t>> found(these.size());
  if (these.empty() || those.empty()) return found;
  const BoxTree tree(3, those.size(), [&](std::size_t i) { return those[i].box(); });
  for_each_index(these.size(), 64, [&](std::size_t i) {
    found[i] = tree.near(these[i].box());
    std::erase_if(found[i], [&](std::uint32_t j) {
      return std::ranges::any_of(std::array{0, 1, 2}, [&](int axis) {
        return axis != ignored_axis && !these[i].overlaps(those[j], axis);
      });
    });
  });
  return found;
}

}  // namespace polychain
