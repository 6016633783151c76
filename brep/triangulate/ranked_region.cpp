// The sweep's direction is slanted, so that ties hardly occur. The vertices are sorted by their
// heights in doubles, and only runs of heights that are closer than their errors are sorted
// exactly.
#include "brep/triangulate/ranked_region.h"

#include <algorithm>
#include <cassert>

#include "kernel/parallel/concatenate.h"
#include "kernel/parallel/sort.h"

namespace polychain {
namespace {

constexpr long slant = 3'281'063'055;  // The direction is (slant / 2^33, 1).

double sweep_height(const FlatPoint& p) { return p.y + slant * 0x1p-33 * p.x; }
double sweep_height_error(const FlatPoint& p) {
  return 2 * p.error + rounding * std::max(std::abs(p.x), std::abs(p.y));
}

}  // namespace

RankedRegion::RankedRegion(const PointSet& points, std::span<const Edge> edges, View view)
    : points_(points),
      view_(view),
      flatten_(view),
      grain_(points.is_thread_safe() ? 4096 : edges.size()),
      edges_(filled<Edge>(edges.size())) {
  const std::vector<std::uint32_t> order = order_of_starts(edges);
  const std::vector<std::uint32_t> firsts = indices_where(order.size(), [&](std::size_t i) {
    return i == 0 || edges[order[i]].from != edges[order[i - 1]].from;
  });
  numbers_ = filled<std::uint32_t>(firsts.size());
  flat_ = filled<FlatPoint>(firsts.size());
  for_each_index(firsts.size(), grain_, [&](std::uint32_t rank) {
    numbers_[rank] = edges[order[firsts[rank]]].from;
    flat_[rank] = flatten_(points.approx(numbers_[rank]));
    const std::size_t end = rank + 1 < firsts.size() ? firsts[rank + 1] : order.size();
    for (std::size_t i = firsts[rank]; i < end; ++i) edges_[order[i]].from = rank;
  });
  rank_ends(edges);
}

bool RankedRegion::is_lower(std::uint32_t a, std::uint32_t b) const {
  if (a == b) return false;
  const FlatPoint p = flatten_(points_.approx(a));
  const FlatPoint q = flatten_(points_.approx(b));
  const double gap = sweep_height(q) - sweep_height(p);
  if (std::abs(gap) > sweep_height_error(p) + sweep_height_error(q)) return gap > 0;
  const FlatPoint step = flatten_(points_.step(a, b));
  if (std::abs(sweep_height(step)) > sweep_height_error(step)) return sweep_height(step) > 0;
  const ExactPoint& u = points_.point(a);
  const ExactPoint& v = points_.point(b);
  const auto rise = [&](int axis) -> Integer { return v[axis] * u[3] - u[axis] * v[3]; };
  const int sign = sgn((rise(flatten_.y_axis) << 33) + slant * rise(flatten_.x_axis));
  return sign != 0 ? sign > 0 : sgn(rise(flatten_.x_axis)) > 0;
}

/// The indices of the edges, from the lowest start to the highest.
std::vector<std::uint32_t> RankedRegion::order_of_starts(std::span<const Edge> edges) const {
  std::vector<double> heights = filled<double>(edges.size());
  const auto errors = map_blocks(edges.size(), grain_, [&](std::size_t begin, std::size_t end) {
    double error = 0;
    for (std::size_t e = begin; e < end; ++e) {
      const FlatPoint start = flatten_(points_.approx(edges[e].from));
      heights[e] = sweep_height(start);
      error = std::max(error, sweep_height_error(start));
    }
    return error;
  });
  const double doubt = 2 * std::ranges::max(errors);
  std::vector<std::uint32_t> order = sorted_order(heights);
  const std::vector<std::uint32_t> close = indices_where(order.size() - 1, [&](std::size_t i) {
    return heights[order[i + 1]] - heights[order[i]] <= doubt;
  });
  for_each_index(close.size(), points_.is_thread_safe() ? 256 : grain_, [&](std::size_t first) {
    if (first > 0 && close[first - 1] + 1 == close[first]) return;
    std::size_t last = first;
    while (last + 1 < close.size() && close[last + 1] == close[last] + 1) ++last;
    std::sort(order.begin() + close[first], order.begin() + close[last] + 2,
              [&](auto a, auto b) { return is_lower(edges[a].from, edges[b].from); });
  });
  return order;
}

/// If the edges are chained up, each ends where the next starts, or where its walk did.
void RankedRegion::rank_ends(std::span<const Edge> edges) {
  const auto lower = [&](std::uint32_t a, std::uint32_t b) { return is_lower(a, b); };
  for_each_block(edges.size(), grain_, [&](std::size_t walk, std::size_t end) {
    for (std::size_t e = walk; e < end; ++e) {
      const std::uint32_t to = edges[e].to;
      if (e + 1 < edges.size() && edges[e + 1].from == to) {
        edges_[e].to = edges_[e + 1].from;
        continue;
      }
      edges_[e].to = edges[walk].from == to
                         ? edges_[walk].from
                         : std::ranges::lower_bound(numbers_, to, lower) - numbers_.begin();
      assert(edges_[e].to < numbers_.size() && numbers_[edges_[e].to] == to);
      walk = e + 1;
    }
  });
}

}  // namespace polychain
