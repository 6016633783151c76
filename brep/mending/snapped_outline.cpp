// Snap rounding without a grid, after Milenkovic, "Verifiable Implementations of Geometric
// Algorithms Using Finite Precision Arithmetic", 1988. Each round does the first of these that
// changes anything:
//   1. merge vertices that are close
//   2. split edges at the vertices that are close to them
//   3. split edges that cross, at an end of one of them if that is close, or else at a new vertex
// Merges reduce the number of vertices, and the splits of step 2 the sum of squared lengths. A snap
// that soundness does not need is left out once it would take a point beyond the radius. The last
// round finds nothing to do, by exact predicates in both readings.
#include "brep/mending/snapped_outline.h"

#include <algorithm>
#include <cassert>
#include <utility>

#include "brep/crossings/pair_tree.h"
#include "brep/mending/proximity.h"
#include "kernel/support/job.h"

namespace polychain {

SnappedOutline::SnappedOutline(const std::vector<Vec3>& vertices, AddVertex add_vertex,
                               Precision precision, int axis, std::span<const Edge> edges,
                               std::span<const std::int64_t> weights)
    : vertices_(vertices),
      add_vertex_(std::move(add_vertex)),
      axis_(axis),
      binary_(vertices, precision, Reading::Binary),
      decimal_(vertices, precision, Reading::Decimal) {
  for (std::size_t i = 0; i < edges.size(); ++i)
    add(edges[i], {weights.empty() ? 1 : weights[i], 0});
}

void SnappedOutline::add(const Edge& edge, Segment segment) {
  if (edge.from == edge.to) return;
  const auto place =
      segments_.try_emplace({std::min(edge.from, edge.to), std::max(edge.from, edge.to)}).first;
  place->second.count += edge.from < edge.to ? segment.count : -segment.count;
  place->second.drift = std::max(place->second.drift, segment.drift);
  edge_drift_ = std::max(edge_drift_, segment.drift);
  if (place->second.count == 0) segments_.erase(place);
}

bool SnappedOutline::precedes(std::uint32_t a, std::uint32_t b) const {
  const int x = (axis_ + 1) % 3;
  const int y = (axis_ + 2) % 3;
  return std::pair(vertices_[a][x], vertices_[a][y]) < std::pair(vertices_[b][x], vertices_[b][y]);
}

bool SnappedOutline::snap(double radius) {
  constexpr int max_rounds = 48;
  for (int round = 0; round < max_rounds; ++round) {
    checkpoint();
    std::vector<Edge> edges;
    edges.reserve(segments_.size());
    for (const auto& [edge, segment] : segments_) edges.push_back(edge);
    const std::vector<IndexPair> pairs = close_edge_pairs(vertices_, edges, radius, axis_);
    merges_.clear();
    splits_.clear();
    for (const auto& [i, j] : pairs) {
      for (const std::uint32_t v : {edges[i].from, edges[i].to}) examine(v, edges[j], radius);
      for (const std::uint32_t v : {edges[j].from, edges[j].to}) examine(v, edges[i], radius);
    }
    if (apply_merges(radius) || apply_splits()) continue;
    for (const auto& [i, j] : pairs) {
      if (cross(edges[i], edges[j])) request_crossing(edges[i], edges[j], radius);
    }
    if (!apply_splits()) return true;
  }
  return false;
}

void SnappedOutline::examine(std::uint32_t v, const Edge& edge, double radius) {
  const auto [a, b] = edge;
  const auto blurred = [&](std::uint32_t i) { return IntervalPoint{vertices_[i], radius + tiny}; };
  if (certain_turn(blurred(a), blurred(b), blurred(v), axis_) != 0) return;
  const auto request_merge = [&](std::uint32_t p, std::uint32_t q) {
    const bool coincide = !precedes(p, q) && !precedes(q, p);
    const Vec3 step = vertices_[p] - vertices_[q];
    // The length of a tiny step underflows, but its largest coordinate does not.
    const double distance = coincide ? 0 : std::max(length_of(step), max_norm(step));
    if (p != q && distance <= radius) {
      merges_.push_back({{std::max(p, q), std::max(p, q)}, distance, std::min(p, q)});
    }
  };
  request_merge(v, a);
  request_merge(v, b);
  if (v == a || v == b) return;
  const Foot foot = foot_on_line(vertices_[v], vertices_[a], vertices_[b]);
  const bool is_close = dot(vertices_[a] - vertices_[v], vertices_[b] - vertices_[v]) < 0 &&
                        segments_.at(edge).drift + foot.distance() <= radius;
  const bool is_between = precedes(a, v) ? precedes(v, b) : precedes(b, v);
  if (is_close ||
      (is_between && (binary_.turn(a, b, v, axis_) == 0 || decimal_.turn(a, b, v, axis_) == 0))) {
    splits_.push_back({edge, std::isnan(foot.s) ? 0 : foot.s, v});
  }
}

bool SnappedOutline::cross(const Edge& e, const Edge& f) const {
  if (e.from == f.from || e.from == f.to || e.to == f.from || e.to == f.to) return false;
  const auto cross_in = [&](const StoredPoints& points) {
    const auto straddles = [&](const Edge& line, const Edge& other) {
      return points.turn(line.from, line.to, other.from, axis_) *
                 points.turn(line.from, line.to, other.to, axis_) <
             0;
    };
    return straddles(e, f) && straddles(f, e);
  };
  return cross_in(binary_) || cross_in(decimal_);
}

void SnappedOutline::request_crossing(const Edge& e, const Edge& f, double radius) {
  const auto foot_on = [&](const Edge& edge, std::uint32_t v) {
    return foot_on_line(vertices_[v], vertices_[edge.from], vertices_[edge.to]);
  };
  Request best{};
  double least = infinity;
  for (const auto& [edge, other] : {std::pair(e, f), std::pair(f, e)}) {
    for (const std::uint32_t v : {other.from, other.to}) {
      const Foot foot = foot_on(edge, v);
      if (!is_proper_fraction(foot.s) || foot.distance() >= least) continue;
      best = {edge, foot.s, v};
      least = foot.distance();
    }
  }
  if (least <= radius) return splits_.push_back(best);
  const auto seen = [&](std::uint32_t v) {
    Vec3 point = vertices_[v];
    point[axis_] = 0;
    return point;
  };
  const Foot foot = foot_between_lines(seen(e.from), seen(e.to), seen(f.from), seen(f.to));
  const auto clamped = [](double s) { return s > 0 ? std::min(s, 1.0) : 0; };
  const std::uint32_t v =
      add_vertex_(point_on_line(vertices_[e.from], vertices_[e.to], clamped(foot.s)));
  splits_.push_back({e, clamped(foot.s), v});
  splits_.push_back({f, clamped(foot.t), v});
}

bool SnappedOutline::apply_merges(double radius) {
  std::ranges::sort(merges_, {}, [](const Request& r) { return std::pair(r.place, r); });
  std::unordered_map<std::uint32_t, std::uint32_t> names;  // A target has its own.
  for (const auto& [edge, distance, target] : merges_) {
    const std::uint32_t v = edge.from;
    if (names.contains(v) || (names.contains(target) && names[target] != target)) continue;
    const double moved = moved_[v] + length_of(vertices_[v] - vertices_[target]);
    if (distance > 0 && moved > radius) continue;
    names[v] = names[target] = target;
    moved_[target] = std::max(moved_[target], moved);
    vertex_drift_ = std::max(vertex_drift_, moved);
    steps_.push_back({edge, target});
  }
  if (names.empty()) return false;
  const auto name_of = [&](std::uint32_t v) { return names.contains(v) ? names[v] : v; };
  for (const auto& [edge, segment] : std::exchange(segments_, {})) {
    add({name_of(edge.from), name_of(edge.to)}, segment);
  }
  return true;
}

bool SnappedOutline::apply_splits() {
  std::ranges::sort(splits_, {},
                    [](const Request& r) { return std::tie(r.edge, r.place, r.vertex); });
  splits_.erase(std::unique(splits_.begin(), splits_.end()), splits_.end());
  for (std::size_t begin = 0, end = 0; begin < splits_.size(); begin = end) {
    const Edge whole = splits_[begin].edge;
    double distance = 0;
    for (; end < splits_.size() && splits_[end].edge == whole; ++end) {
      const Vec3 on_edge = point_on_line(vertices_[whole.from], vertices_[whole.to],
                                         std::clamp(splits_[end].place, 0.0, 1.0));
      distance = std::max(distance, length_of(vertices_[splits_[end].vertex] - on_edge));
    }
    // One step at a time, so that a mesh around the outline can take the very same steps.
    for (std::size_t i = begin; i < end; ++i) {
      const std::uint32_t from = i == begin ? whole.from : splits_[i - 1].vertex;
      const Edge rest{std::min(from, whole.to), std::max(from, whole.to)};
      const auto found = segments_.extract(rest);
      if (found.empty()) break;
      const Segment segment{found.mapped().count,
                            found.mapped().drift + (i == begin ? distance : 0)};
      add({rest.from, splits_[i].vertex}, segment);
      add({splits_[i].vertex, rest.to}, segment);
      steps_.push_back({rest, splits_[i].vertex});
    }
  }
  return !std::exchange(splits_, {}).empty();
}

std::vector<Edge> SnappedOutline::edges() const {
  std::vector<Edge> all;
  for (const auto& [edge, segment] : segments_) {
    all.insert(all.end(), std::abs(segment.count),
               segment.count > 0 ? edge : Edge{edge.to, edge.from});
  }
  return all;
}

// A sweep from left to right. The winding number below an edge is that above the next one down.
std::vector<SnappedOutline::Rising> SnappedOutline::sweep() const {
  std::vector<Rising> sorted;
  sorted.reserve(segments_.size());
  for (const auto& [edge, segment] : segments_) {
    sorted.push_back(precedes(edge.from, edge.to)
                         ? Rising{edge, 0, segment.count}
                         : Rising{{edge.to, edge.from}, 0, -segment.count});
  }
  const auto is_below = [&](const Rising& old, const Rising& fresh) {
    const auto [from, to] = fresh.edge;
    return binary_.turn(old.edge.from, old.edge.to, old.edge.from == from ? to : from, axis_) > 0;
  };
  std::ranges::sort(sorted, [&](const Rising& a, const Rising& b) {
    return a.edge.from == b.edge.from ? is_below(a, b) : precedes(a.edge.from, b.edge.from);
  });
  std::vector<Rising> line;
  for (Rising& fresh : sorted) {
    std::erase_if(line, [&](const Rising& old) { return !precedes(fresh.edge.from, old.edge.to); });
    const auto place =
        std::ranges::partition_point(line, [&](const Rising& old) { return is_below(old, fresh); });
    fresh.below = place == line.begin() ? 0 : place[-1].above;
    fresh.above += fresh.below;
    line.insert(place, fresh);
  }
  return sorted;
}

std::vector<Edge> SnappedOutline::border(int level) const {
  assert(level != 0);
  const auto is_inside = [&](std::int64_t winding) {
    return level > 0 ? winding >= level : winding <= level;
  };
  std::vector<Edge> edges;
  for (const auto& [edge, below, above] : sweep()) {
    if (is_inside(above) == is_inside(below)) continue;
    edges.push_back(is_inside(above) ? edge : Edge{edge.to, edge.from});
  }
  return edges;
}

std::map<std::int64_t, std::vector<Edge>> SnappedOutline::regions() const {
  std::map<std::int64_t, std::vector<Edge>> edges;
  for (const auto& [edge, below, above] : sweep()) {
    edges[above].push_back(edge);
    edges[below].push_back({edge.to, edge.from});
  }
  edges.erase(0);
  return edges;
}

}  // namespace polychain
