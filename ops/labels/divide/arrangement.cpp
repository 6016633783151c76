// Operands that share a face mostly share edges and corners too. So equal points and edges are
// merged first, and then they are told by their numbers, without arithmetic.
//
//   sort the points by x and then y, and weld equal ones
//   sum the edges that have the same ends
//   for each two edges whose boxes meet in the window: note where each meets the other
//   sort the crossings in among the points, split the edges, and sum them again
//
// The order of the points is also their order along any line. Every decision is exact.
#include "ops/labels/divide/arrangement.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "kernel/geometry/box_sweep.h"

namespace polychain::paint {

ExactPoint crossing_of(std::span<const Integer> plane, const ExactPoint& from,
                       const ExactPoint& to) {
  thread_local std::array<Integer, 2> heights;
  for (int end = 0; end < 2; ++end) {
    heights[end] = 0;
    for (int i = 0; i < 4; ++i) add_product(heights[end], plane[i], (end == 0 ? from : to)[i]);
  }
  if (sgn(heights[0]) < 0) negate(heights);
  ExactPoint point;
  for (int i = 0; i < 4; ++i) {
    set_product(point[i], heights[0], to[i]);
    subtract_product(point[i], heights[1], from[i]);
  }
  return point;
}

FloatBox Arrangement::strip() const {
  FloatBox box = FloatBox::everything();
  box.low[axes_.x_axis] = window_.low[axes_.x_axis];
  for (const int axis : {axes_.x_axis, axes_.y_axis}) box.high[axis] = window_.high[axis];
  return box;
}

std::uint32_t Arrangement::add_point(Corner point) {
  points_.push_back(std::move(point));
  return static_cast<std::uint32_t>(points_.size() - 1);
}

std::uint32_t Arrangement::add_point(ExactPoint point) {
  return add_point(Corner{to_interval(point), std::move(point)});
}

int Arrangement::turn(std::uint32_t a, std::uint32_t b, std::uint32_t c) const {
  if (c == a || c == b) return 0;
  const auto flat = [&](std::uint32_t i) { return axes_(points_[i].approx); };
  if (const int sign = certain_turn(flat(a), flat(b), flat(c))) return sign;
  const int sign =
      polychain::turn(points_[a].exact, points_[b].exact, points_[c].exact, view_.axis);
  return view_.from_behind ? -sign : sign;
}

int Arrangement::compare(std::uint32_t a, std::uint32_t b) const {
  for (const int axis : {axes_.x_axis, axes_.y_axis}) {
    if (const int order = certain_order(points_[a].approx, points_[b].approx, axis)) return order;
    if (const int order = compare_coordinate(points_[a].exact, points_[b].exact, axis))
      return order;
  }
  return 0;
}

// Returns the new number of each point. The first `sorted` are distinct and in order already.
std::vector<std::uint32_t> Arrangement::weld(std::uint32_t sorted) {
  const auto precedes = [&](std::uint32_t a, std::uint32_t b) {
    return std::max(a, b) < sorted ? a < b : compare(a, b) < 0;
  };
  std::vector<std::uint32_t> order(points_.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin() + sorted, order.end(), precedes);
  std::inplace_merge(order.begin(), order.begin() + sorted, order.end(), precedes);
  std::vector<std::uint32_t> numbers(order.size());
  for (std::size_t k = 1; k < order.size(); ++k)
    numbers[order[k]] = numbers[order[k - 1]] + (precedes(order[k - 1], order[k]) ? 1 : 0);
  std::vector<Corner> distinct;
  distinct.reserve(order.size());
  for (const std::uint32_t i : order) {
    if (numbers[i] == distinct.size()) distinct.push_back(std::move(points_[i]));
  }
  points_ = std::move(distinct);
  return numbers;
}

void Arrangement::sum_pending() {
  for (auto& [edge, change] : pending_) {
    if (edge.from < edge.to) continue;
    std::swap(edge.from, edge.to);
    change.number = edge.from == edge.to ? 0 : -change.number;
  }
  const auto key = [](const LayerEdge& own) {
    return std::pair(std::uint64_t{own.edge.from} << 32 | own.edge.to, own.change.layer);
  };
  std::ranges::sort(pending_, {}, key);
  edges_.clear();
  changes_.clear();
  for (auto next = pending_.begin(); next != pending_.end();) {
    const Edge edge = next->edge;
    while (next != pending_.end() && next->edge == edge) {
      Winding sum{next->change.layer, 0};
      for (const auto own = key(*next); next != pending_.end() && key(*next) == own; ++next)
        sum.number += next->change.number;
      if (sum.number != 0) changes_.items.push_back(sum);
    }
    if (changes_.items.size() == changes_.starts.back()) continue;
    edges_.push_back(edge);
    changes_.close();
  }
  pending_.clear();
}

void Arrangement::intersect(std::uint32_t i, std::uint32_t j, std::vector<Split>& splits) {
  const auto [a, b] = edges_[i];
  const auto [c, d] = edges_[j];
  if (b <= c || d <= a) return;
  const int c_side = turn(a, b, c);
  const int d_side = turn(a, b, d);
  if (c_side * d_side > 0) return;
  const bool are_collinear = c_side == d_side;
  const int a_side = are_collinear ? 0 : turn(c, d, a);
  const int b_side = are_collinear ? 0 : turn(c, d, b);
  if (c_side == 0 && a < c) splits.push_back({i, c});
  if (d_side == 0 && d < b) splits.push_back({i, d});
  if (a_side == 0 && c < a) splits.push_back({j, a});
  if (b_side == 0 && b < d) splits.push_back({j, b});
  if (a_side * b_side >= 0 || c_side * d_side == 0) return;
  const ExactPlane line = plane_along(points_[c].exact, points_[d].exact, view_.axis);
  const std::uint32_t point = add_point(crossing_of(line, points_[a].exact, points_[b].exact));
  splits.insert(splits.end(), {{i, point}, {j, point}});
}

std::vector<Arrangement::Split> Arrangement::find_splits(std::size_t most) {
  std::vector<std::pair<std::uint32_t, FloatBox>> near;
  near.reserve(edges_.size());
  for (std::uint32_t i = 0; i < edges_.size(); ++i) {
    FloatBox box = FloatBox::around(2, [&](std::size_t end) {
      return points_[end == 0 ? edges_[i].from : edges_[i].to].approx;
    });
    box.intersect(window_);
    if (!box.is_empty()) near.emplace_back(i, box);
  }
  const Arena::Scope scope(Arena::scratch());
  BoxSweep sweep(near.size(), [&](std::size_t i) { return near[i].second; });
  std::vector<Split> splits;
  for (std::size_t place = 0; place < near.size() && splits.size() <= most; ++place) {
    if (place % 64 == 63) {
      checkpoint();
      constexpr std::size_t digits = 256;  // About what an exact point takes on the heap.
      charge_ = MemoryCharge(points_.size() * (sizeof(Corner) + digits) +
                             splits.size() * sizeof(LayerEdge));
    }
    for (const std::uint32_t other : sweep.later_neighbours(place))
      intersect(near[sweep.at(place)].first, near[other].first, splits);
  }
  return splits;
}

bool Arrangement::resolve(std::size_t most_splits) {
  std::vector<std::uint32_t> numbers = weld(0);
  for (auto& [edge, change] : pending_) edge = {numbers[edge.from], numbers[edge.to]};
  sum_pending();
  const auto given = static_cast<std::uint32_t>(points_.size());
  std::vector<Split> splits = find_splits(most_splits);
  if (splits.size() > most_splits) return false;
  if (splits.empty()) return true;
  numbers = weld(given);
  for (Split& split : splits) split.point = numbers[split.point];
  std::ranges::sort(splits);
  auto split = splits.begin();
  for (std::uint32_t i = 0; i < edges_.size(); ++i) {
    std::uint32_t from = numbers[edges_[i].from];
    const auto extend = [&](std::uint32_t to) {
      if (to == from) return;
      for (const Winding& change : changes_[i]) pending_.push_back({{from, to}, change});
      from = to;
    };
    for (; split != splits.end() && split->edge == i; ++split) extend(split->point);
    extend(numbers[edges_[i].to]);
  }
  sum_pending();
  return true;
}

}  // namespace polychain::paint
