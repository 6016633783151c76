// A vertex in the plane counts as lying on the far side of the section. Then each facet that the
// section meets is entered and left once, and gives one edge.
#include "ops/query/slicer.h"

#include <algorithm>
#include <iterator>
#include <map>
#include <optional>
#include <utility>

#include "kernel/surface/convex_hull.h"

namespace polychain {

std::vector<Edge> without_opposites(std::vector<Edge> edges) {
  std::vector<Edge> backward;
  backward.reserve(edges.size());
  for (const auto& [from, to] : edges) backward.push_back({to, from});
  std::ranges::sort(edges);
  std::ranges::sort(backward);
  std::vector<Edge> rest;
  std::ranges::set_difference(edges, backward, std::back_inserter(rest));
  return rest;
}

SurfacePtr enclosed(const Instance& part, std::vector<ExactPoint> points,
                    JaggedArray<std::uint32_t> edges) {
  const Surface::Fill fill = part.surface->fill();
  if (fill == Surface::Fill::Convex) return convex_hull(2, std::move(points));
  return std::make_shared<Surface>(2, std::max(fill, Surface::Fill::NonZero), std::move(points),
                                   std::move(edges));
}

Slicer::Slicer(const Instance& part) : part_(part), sides_(part.surface->vertex_count()) {
  require_rounding_to_nearest();
  std::optional<ApproximateAffine> map;
  if (part.placement) map.emplace(*part.placement);
  for (std::uint32_t v = 0; v < sides_.size(); ++v) {
    const IntervalPoint& own = part.surface->approximations()[v];
    const auto [centre, error] = map ? (*map)(own) : own;
    const bool is_clear = std::abs(centre[2]) > error;
    sides_[v] = static_cast<std::int8_t>(is_clear ? (centre[2] > 0 ? 1 : -1) : sgn(placed(v)[2]));
  }
}

bool Slicer::has_facet_in_plane() const {
  const JaggedArray<std::uint32_t>& facets = part_.surface->facets();
  for (std::size_t f = 0; f < facets.size(); ++f) {
    if (std::ranges::all_of(facets[f], [&](std::uint32_t v) { return sides_[v] == 0; }))
      return true;
  }
  return false;
}

SurfacePtr Slicer::limit_section(int side) const {
  std::vector<ExactPoint> vertices;
  std::map<Edge, std::uint32_t> numbers;
  const auto crossing = [&](std::uint32_t beyond, std::uint32_t other) {
    const Edge key{sides_[other] == 0 ? other : beyond, other};
    const auto [entry, is_new] = numbers.try_emplace(key, vertices.size());
    if (is_new) vertices.push_back(meet_plane(beyond, other));
    return entry->second;
  };
  JaggedArray<std::uint32_t> edges;
  const JaggedArray<std::uint32_t>& facets = part_.surface->facets();
  for (std::size_t f = 0; f < facets.size(); ++f) {
    const auto corners = facets[f];
    std::uint32_t entry = no_index;
    std::uint32_t exit = no_index;
    for (std::size_t i = 0; i < corners.size(); ++i) {
      const std::uint32_t from = corners[i];
      const std::uint32_t to = corners[i + 1 < corners.size() ? i + 1 : 0];
      if (sides_[from] != side && sides_[to] == side) entry = crossing(to, from);
      if (sides_[from] == side && sides_[to] != side) exit = crossing(from, to);
    }
    // The sign of the winding number counts under some fill rules.
    if ((side < 0) != part_.is_mirrored()) std::swap(entry, exit);
    if (entry != exit) edges.push_back({exit, entry});
  }
  return enclosed(part_, std::move(vertices), std::move(edges));
}

ExactPoint Slicer::placed(std::uint32_t vertex) const {
  const ExactPoint& point = part_.surface->vertex(vertex);
  return part_.placement ? image(*part_.placement, point) : point;
}

ExactPoint Slicer::meet_plane(std::uint32_t from, std::uint32_t to) const {
  ExactPoint point = placed(to);
  if (sides_[to] != 0) {
    const ExactPoint a = placed(from);
    const ExactPoint b = point;
    for (int i = 0; i < 4; ++i) point[i] = a[2] * b[i] - b[2] * a[i];
    if (sgn(point[3]) < 0) negate(point);
  }
  make_primitive(point);
  return point;
}

}  // namespace polychain
