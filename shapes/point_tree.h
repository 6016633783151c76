#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "kernel/filtered_points.h"

namespace polychain {

/// An axis-parallel box in doubles.
struct Extent {
  Vec3 low;
  Vec3 high;

  [[nodiscard]] bool contains(const Vec3& p) const {
    return low[0] <= p[0] && p[0] <= high[0] && low[1] <= p[1] && p[1] <= high[1] &&
           low[2] <= p[2] && p[2] <= high[2];
  }
};

/// The box around the centres of some points, grown by `margin`.
/// \pre `chosen` is not empty.
[[nodiscard]] Extent extent_of(const FilteredPoints& points, std::span<const std::uint32_t> chosen,
                               double margin = 0);

/// A k-d tree over the centres of some points.
class PointTree {
 public:
  PointTree(const FilteredPoints& points, std::vector<std::uint32_t> chosen);

  /// Whether `test(point)` holds for a point in the box. The order of the calls is unspecified.
  template <class Test>
  bool any_in(const Extent& box, const Test& test) const {
    return any_in(box, test, 0, order_.size());
  }

  /// The points in the box, in ascending order.
  [[nodiscard]] std::vector<std::uint32_t> all_in(const Extent& box) const;

 private:
  void build(std::size_t begin, std::size_t end);

  template <class Test>
  bool any_in(const Extent& box, const Test& test, std::size_t begin, std::size_t end) const {
    if (begin == end) return false;
    const std::size_t middle = (begin + end) / 2;
    const Vec3& p = points_.centre(order_[middle]);
    const int axis = axes_[middle];
    return (box.contains(p) && test(order_[middle])) ||
           (box.low[axis] <= p[axis] && any_in(box, test, begin, middle)) ||
           (box.high[axis] >= p[axis] && any_in(box, test, middle + 1, end));
  }

  const FilteredPoints& points_;
  std::vector<std::uint32_t> order_;  // The middle of each range divides the rest of it.
  std::vector<std::uint8_t> axes_;
};

}  // namespace polychain
