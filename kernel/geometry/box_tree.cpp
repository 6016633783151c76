// A bounding-volume hierarchy, built from the top by median splits: each node halves its items
// along the axis on which their centres spread most. The tree is therefore balanced, and needs no
// pointers: a node's range of `order_` follows from the path to it. Each node's box holds those of
// all its items.
#include "kernel/geometry/box_tree.h"

#include <algorithm>
#include <bit>
#include <cassert>
#include <numeric>

#include "kernel/parallel/parallel.h"

namespace polychain {
namespace {

using Interval = IntervalBox::Interval;

constexpr std::size_t items_per_task = 4096;

void widen(Interval& interval, const Interval& other) {
  interval = {std::min(interval.low, other.low), std::max(interval.high, other.high)};
}

/// The centre of an interval, clamped so that it is finite for an infinite one too.
double middle(const Interval& interval) {
  constexpr double far = 1e300;
  return std::clamp(interval.low, -far, far) / 2 + std::clamp(interval.high, -far, far) / 2;
}

bool touches(const Interval* box, const IntervalBox& range) {
  return std::ranges::all_of(range.sides, [&](const Interval& side) {
    const Interval& other = *box++;
    return other.low <= side.high && side.low <= other.high;
  });
}

}  // namespace

void IntervalBox::add(const IntervalBox& other) {
  for (std::size_t axis = 0; axis < sides.size(); ++axis) widen(sides[axis], other.sides[axis]);
}

BoxTree::BoxTree(int dimension, std::size_t count,
                 const std::function<IntervalBox(std::size_t)>& box_of)
    : dimension_(dimension),
      items_(count * dimension_),
      nodes_(2 * std::bit_ceil(count / Subtree::leaf_size + 1) * dimension_, {infinity, -infinity}),
      order_(count) {
  for_each_index(count, count / 64 + 1, [&](std::size_t i) {
    const IntervalBox box = box_of(i);
    assert(box.sides.size() == dimension_);
    std::ranges::copy(box.sides, &items_[i * dimension_]);
  });
  std::iota(order_.begin(), order_.end(), 0);
  build(root());
}

void BoxTree::build(const Subtree& subtree) {
  const auto [node, begin, end] = subtree;
  std::size_t widest = 0;
  double widest_spread = 0;
  for (std::size_t axis = 0; axis < dimension_; ++axis) {
    Interval middles{infinity, -infinity};
    for (std::size_t i = begin; i < end; ++i) {
      const Interval& side = items_[order_[i] * dimension_ + axis];
      widen(nodes_[node * dimension_ + axis], side);
      widen(middles, {middle(side), middle(side)});
    }
    if (middles.high - middles.low <= widest_spread) continue;
    widest = axis;
    widest_spread = middles.high - middles.low;
  }
  if (subtree.is_leaf()) return;
  const std::array halves = subtree.halves();
  std::ranges::nth_element(
      order_.begin() + begin, order_.begin() + halves[0].end, order_.begin() + end, {},
      [&](std::uint32_t i) { return middle(items_[i * dimension_ + widest]); });
  for_each_index(2, end - begin < items_per_task ? 2 : 1, [&](std::size_t i) { build(halves[i]); });
}

std::vector<std::uint32_t> BoxTree::near(const IntervalBox& range) const {
  assert(range.sides.size() == dimension_);
  std::vector<std::uint32_t> found;
  search(root(), range, found);
  std::ranges::sort(found);
  return found;
}

void BoxTree::search(const Subtree& subtree, const IntervalBox& range,
                     std::vector<std::uint32_t>& found) const {
  if (!touches(box(subtree).data(), range)) return;
  if (!subtree.is_leaf()) {
    for (const Subtree& half : subtree.halves()) search(half, range, found);
    return;
  }
  for (const std::uint32_t item : items(subtree)) {
    if (touches(box(item).data(), range)) found.push_back(item);
  }
}

}  // namespace polychain
