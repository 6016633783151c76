#include "shapes/point_tree.h"

namespace polychain {

Extent extent_of(const FilteredPoints& points, std::span<const std::uint32_t> chosen,
                 double margin) {
  Extent box{points.centre(chosen[0]), points.centre(chosen[0])};
  for (const std::uint32_t point : chosen) {
    for (int axis = 0; axis < 3; ++axis) {
      box.low[axis] = std::min(box.low[axis], points.centre(point)[axis] - margin);
      box.high[axis] = std::max(box.high[axis], points.centre(point)[axis] + margin);
    }
  }
  return box;
}

PointTree::PointTree(const FilteredPoints& points, std::vector<std::uint32_t> chosen)
    : points_(points), order_(std::move(chosen)), axes_(order_.size()) {
  build(0, order_.size());
}

void PointTree::build(std::size_t begin, std::size_t end) {
  if (end - begin < 2) return;
  const std::span range = std::span(order_).subspan(begin, end - begin);
  const Extent box = extent_of(points_, range);
  const int axis = main_axis(box.high - box.low);
  const std::size_t middle = (begin + end) / 2;
  std::ranges::nth_element(range, range.begin() + (middle - begin), {},
                           [&](std::uint32_t point) { return points_.centre(point)[axis]; });
  axes_[middle] = static_cast<std::uint8_t>(axis);
  build(begin, middle);
  build(middle + 1, end);
}

std::vector<std::uint32_t> PointTree::all_in(const Extent& box) const {
  std::vector<std::uint32_t> found;
  any_in(box, [&](std::uint32_t point) {
    found.push_back(point);
    return false;
  });
  std::ranges::sort(found);
  return found;
}

}  // namespace polychain
