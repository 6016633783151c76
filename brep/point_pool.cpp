#include "brep/point_pool.h"

#include <algorithm>
#include <atomic>
#include <utility>

#include "kernel/concatenate.h"
#include "kernel/sort.h"

namespace polychain {

PointPool::PointPool(std::shared_ptr<const Skin> skin, std::vector<Site> sites)
    : skin_(std::move(skin)),
      scene_(*skin_->scene),
      first_site_(scene_.vertex_count()),
      sites_(std::move(sites)),
      exact_sites_(sites_.size()) {}

const ExactPoint& PointPool::point(std::uint32_t i) const {
  if (i < first_site_) return scene_.exact(i);
  return exact_sites_[i - first_site_].get([&] { return scene_.exact(sites_[i - first_site_]); });
}

bool PointPool::is_known_on(std::uint32_t i, const Plane& plane) const {
  return i < first_site_ ? scene_.is_known_on(i, plane)
                         : scene_.is_known_on(sites_[i - first_site_], plane);
}

bool PointPool::is_known_at(std::uint32_t i, std::uint32_t site) const {
  return site >= first_site_ &&
         std::ranges::all_of(sites_[site - first_site_].planes,
                             [&](const Plane* plane) { return is_known_on(i, *plane); });
}

bool PointPool::coincide(std::uint32_t a, std::uint32_t b) const {
  if (max_norm(ball(a).centre - ball(b).centre) > (ball(a).error + ball(b).error) * slack)
    return false;
  return is_known_at(std::min(a, b), std::max(a, b)) || compare_points(point(a), point(b)) == 0;
}

bool PointPool::are_known_collinear(std::uint32_t a, std::uint32_t b, std::uint32_t c) const {
  const std::uint32_t site = std::max({a, b, c});
  if (site < first_site_) return false;
  return std::ranges::count_if(sites_[site - first_site_].planes, [&](const Plane* plane) {
           return is_known_on(a, *plane) && is_known_on(b, *plane) && is_known_on(c, *plane);
         }) >= 2;
}

Welding weld(const PointPool& pool, std::span<const Edge> edges) {
  Welding welding{filled<std::uint32_t>(pool.size(), no_index), {}};
  for_each_index(edges.size(), 8192, [&](std::size_t i) {
    for (const std::uint32_t end : {edges[i].from, edges[i].to}) {
      std::atomic_ref(welding.chosen[end]).store(end, std::memory_order_relaxed);
    }
  });
  const auto entries =
      indices_where(pool.size(), [&](std::size_t i) { return welding.chosen[i] != no_index; });

  // Along a direction that no model favours, hardly any different points overlap.
  constexpr Vec3 direction{0.4301597090019468, 0.3247179572447460, 0.2451223337533072};
  std::vector<double> lows = filled<double>(entries.size());
  std::vector<double> highs = filled<double>(entries.size());
  for_each_index(entries.size(), 8192, [&](std::size_t i) {
    const Ball& ball = pool.ball(entries[i]);
    const double reach = 2 * ball.error + rounding * max_norm(ball.centre);
    lows[i] = dot(direction, ball.centre) - reach;
    highs[i] = dot(direction, ball.centre) + reach;
  });
  const std::vector<std::uint32_t> order = sorted_order(lows);
  std::vector<std::uint32_t> next_equal = filled<std::uint32_t>(order.size(), no_index);
  for_each_index(order.size(), 256, [&](std::size_t i) {
    for (std::size_t j = i + 1; j < order.size() && lows[order[j]] <= highs[order[i]]; ++j) {
      if (!pool.coincide(entries[order[i]], entries[order[j]])) continue;
      next_equal[i] = static_cast<std::uint32_t>(j);
      break;
    }
  });
  // The last of each run has the highest lower bound, so it tends to be the most accurate.
  for_each_index(order.size(), 8192, [&](std::size_t i) {
    std::size_t last = i;
    while (next_equal[last] != no_index) last = next_equal[last];
    if (last != i) welding.chosen[entries[order[i]]] = entries[order[last]];
  });
  welding.distinct =
      indices_where(pool.size(), [&](std::size_t i) { return welding.chosen[i] == i; });
  return welding;
}

}  // namespace polychain
