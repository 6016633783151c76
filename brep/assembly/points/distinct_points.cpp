// Welding projects each point's error box onto one line, and sorts the intervals. Equal points have
// overlapping intervals, so only those pairs are compared, and exactly. There is no tolerance.
#include "brep/assembly/points/distinct_points.h"

#include <algorithm>
#include <atomic>

#include "brep/assembly/points/generic_direction.h"
#include "kernel/geometry/morton.h"
#include "kernel/parallel/concatenate.h"
#include "kernel/parallel/sort.h"

namespace polychain {
namespace {

std::vector<std::uint32_t> ends_of(std::span<const Edge> edges, std::size_t pool_size) {
  std::vector<std::uint8_t> is_end(pool_size);
  for_each_index(edges.size(), 16384, [&](std::size_t i) {
    for (const std::uint32_t end : {edges[i].from, edges[i].to})
      std::atomic_ref(is_end[end]).store(1, std::memory_order_relaxed);
  });
  return indices_where(pool_size, [&](std::size_t i) { return is_end[i] != 0; });
}

/// For each of `entries`, the index of the one that stands for all that are the same point.
std::vector<std::uint32_t> representatives(const PointPool& pool,
                                           std::span<const std::uint32_t> entries) {
  std::vector<double> highs = filled<double>(entries.size());
  const std::vector<double> lows = tabulate(entries.size(), [&](std::size_t i) {
    const IntervalPoint& approx = pool.approx(entries[i]);
    const double reach = 2 * approx.error + rounding * max_norm(approx.centre);
    highs[i] = dot(generic_direction, approx.centre) + reach;
    return dot(generic_direction, approx.centre) - reach;
  });
  const std::vector<std::uint32_t> order = sorted_order(lows);
  std::vector<std::uint32_t> next_equal = filled<std::uint32_t>(order.size());
  for_each_index(order.size(), 256, [&](std::size_t i) {
    const std::uint32_t own = order[i];
    next_equal[own] = own;
    for (std::size_t j = i + 1; j < order.size() && lows[order[j]] <= highs[own]; ++j) {
      if (!pool.coincide(entries[own], entries[order[j]])) continue;
      next_equal[own] = order[j];
      break;
    }
  });
  // The last of each run has the highest lower bound, so it tends to be the most accurate.
  return tabulate(order.size(), [&](std::uint32_t last) {
    while (next_equal[last] != last) last = next_equal[last];
    return last;
  });
}

/// Sorts entries of the pool in Morton order, and returns their box. Many that share a cube of the
/// grid are sorted again in a grid of their own, up to `refinements` times.
FloatBox sort_in_space(const PointPool& pool, std::span<std::uint32_t> entries, int refinements) {
  const auto box_of = [&](std::size_t begin, std::size_t end) {
    return FloatBox::around(end - begin,
                            [&](std::size_t i) { return pool.approx(entries[begin + i]); });
  };
  FloatBox box = FloatBox::empty();
  for (const FloatBox& part : map_blocks(entries.size(), 8192, box_of)) box.add(part);
  const MortonGrid grid(box);
  const auto code_of = [&](std::uint32_t entry) {
    return static_cast<double>(grid.code_of(pool.approx(entry).centre));
  };
  std::vector<std::uint32_t> order =
      sorted_order(tabulate(entries.size(), [&](std::size_t i) { return code_of(entries[i]); }));
  for_each_index(order.size(), 16384, [&](std::size_t i) { order[i] = entries[order[i]]; });
  std::ranges::copy(order, entries.begin());

  constexpr std::size_t crowd = 256;
  for (std::size_t i = 0; refinements > 0 && i + crowd < order.size(); i += crowd) {
    if (code_of(order[i]) != code_of(order[i + crowd])) continue;
    const auto run = std::ranges::equal_range(order, code_of(order[i]), {}, code_of);
    const std::size_t first = run.begin() - order.begin();
    sort_in_space(pool, entries.subspan(first, run.size()), refinements - 1);
    i = first + run.size() - crowd;
  }
  return box;
}

}  // namespace

DistinctPoints::DistinctPoints(const PointPool& pool, std::span<Edge> edges) : pool_(pool) {
  if (edges.empty()) return;
  const std::vector<std::uint32_t> ends = ends_of(edges, pool.size());
  const std::vector<std::uint32_t> chosen = representatives(pool, ends);
  entries_ = indices_where(ends.size(), [&](std::size_t i) { return chosen[i] == i; });
  for_each_index(size(), 16384, [&](std::size_t i) { entries_[i] = ends[entries_[i]]; });
  box_ = sort_in_space(pool, entries_, 2);

  std::vector<std::uint32_t> number_of = filled<std::uint32_t>(pool.size());
  approximations_ = tabulate(size(), [&](std::uint32_t i) {
    number_of[entries_[i]] = i;
    return pool.approx(entries_[i]);
  });
  for_each_index(ends.size(), 16384, [&](std::size_t i) {
    if (chosen[i] != i) number_of[ends[i]] = number_of[ends[chosen[i]]];
  });
  for_each_index(edges.size(), 16384, [&](std::size_t i) {
    edges[i] = {number_of[edges[i].from], number_of[edges[i].to]};
  });
}

}  // namespace polychain
