#include "brep/mending/moves.h"

#include <algorithm>
#include <cassert>

#include "brep/mending/proximity.h"
#include "brep/mending/sheets.h"

namespace polychain {
namespace {

using MoveKind = Move::Kind;

/// The edge of a triangle that is opposite one of its vertices.
Edge edge_opposite(Triangle triangle, std::uint32_t v) {
  std::ranges::rotate(triangle, std::ranges::find(triangle, v));
  return {triangle[1], triangle[2]};
}

template <class T>
void make_distinct(std::vector<T>& items) {
  std::ranges::sort(items);
  items.erase(std::unique(items.begin(), items.end()), items.end());
}

std::optional<Move> flip_of(const EditableMesh& mesh, std::uint32_t a, std::uint32_t b) {
  const std::vector<std::uint32_t> sides = mesh.on_edge(a, b);
  if (sides.size() != 2) return std::nullopt;
  Edge left = edge_opposite(mesh.triangle(sides[0]), a);
  Edge right = edge_opposite(mesh.triangle(sides[1]), a);
  if (left.from != b) std::swap(left, right);
  const std::vector<Vec3>& p = mesh.vertices();
  const Foot foot = foot_between_lines(p[a], p[b], p[left.to], p[right.from]);
  if (!is_proper_fraction(foot.s) || !is_proper_fraction(foot.t)) return std::nullopt;
  return Move{MoveKind::Flip, foot.distance(), {a, b, left.to, right.from}};
}

/// How far the surface moves along a direction if the fan from v over `link` becomes that from w.
/// The greatest distance is at v, or where an old spoke crosses a new one.
std::optional<double> dissolution_distance(std::span<const Vec3> p, std::span<const Edge> link,
                                           std::uint32_t v, std::uint32_t w, double reach) {
  const auto is_kept = [&](const Edge& edge) { return edge.from != w && edge.to != w; };
  const auto normal_over = [&](const Edge& edge) {
    return area_normal({p[w], p[edge.from], p[edge.to]});
  };
  Vec3 up{};
  for (const Edge& edge : link) {
    if (is_kept(edge)) up = stepped(up, 1, direction_of(normal_over(edge)));
  }
  up = direction_of(up);
  const auto turning = [&](std::uint32_t a, std::uint32_t b, std::uint32_t c) {
    return dot(area_normal({p[a], p[b], p[c]}), up);
  };
  const auto along_up = [&](const Foot& foot, const Vec3& normal) {
    return foot.distance() * length_of(normal) / std::abs(dot(normal, up));
  };
  // An old triangle that is upright or turned over is passed over, so its whole width counts.
  double folded = 0;
  for (const Edge& edge : link) {
    const TrianglePoints old{p[v], p[edge.from], p[edge.to]};
    if (dot(direction_of(area_normal(old)), up) < 0.1) folded = std::max(folded, width_of(old));
  }
  if (folded > reach) return std::nullopt;
  std::optional<double> distance;
  for (const Edge& edge : link) {
    if (!is_kept(edge)) continue;
    const Vec3 normal = normal_over(edge);
    if (!(dot(normal, up) > 0.1 * length_of(normal))) return std::nullopt;
    const double outside = -1e-9 * dot(normal, up);
    if (std::min({turning(w, edge.from, v), turning(edge.from, edge.to, v),
                  turning(edge.to, w, v)}) < outside) {
      continue;
    }
    distance = along_up(foot_on_plane(p[v], {p[w], p[edge.from], p[edge.to]}), normal);
  }
  for (const Edge& fresh : link) {
    if (!distance || !(*distance <= reach)) return std::nullopt;
    for (const Edge& old : link) {
      const std::uint32_t a = old.from;
      const std::uint32_t b = fresh.from;
      if (a == w || b == w || a == b || turning(v, a, w) * turning(v, a, b) >= 0 ||
          turning(w, b, v) * turning(w, b, a) >= 0) {
        continue;
      }
      distance = std::max(*distance, along_up(foot_between_lines(p[v], p[a], p[w], p[b]),
                                              cross(p[a] - p[v], p[b] - p[w])));
    }
  }
  return *distance + folded <= reach ? std::optional(*distance + folded) : std::nullopt;
}

void dissolve(EditableMesh& mesh, std::uint32_t v, std::uint32_t w, double distance) {
  const std::vector<std::uint32_t> star = mesh.star(v);
  const double drift = mesh.remove(star) + distance;
  for (const std::uint32_t t : star) {
    const Edge edge = edge_opposite(mesh.triangle(t), v);
    mesh.add({w, edge.from, edge.to}, drift, mesh.wall(t));
  }
}

}  // namespace

bool make_move(EditableMesh& mesh, const Move& move) {
  const auto [a, b, c, d] = move.ids;
  switch (move.kind) {
    case MoveKind::Merge:
      mesh.merge(a, b);
      break;
    case MoveKind::SplitEdge:
      mesh.split_edge(a, b, c);
      break;
    case MoveKind::SplitTriangle:
      mesh.split_triangle(a, b);
      break;
    case MoveKind::JoinEdges: {
      const std::uint32_t v = mesh.add_vertex(move.point);
      mesh.split_edge(a, b, v);
      mesh.split_edge(c, d, v);
      break;
    }
    case MoveKind::Flip: {
      const std::vector<std::uint32_t> old = mesh.on_edge(a, b);
      const double drift = mesh.remove(old) + move.distance;
      mesh.add({c, a, d}, drift, mesh.wall(old[0]));
      mesh.add({d, b, c}, drift, mesh.wall(old[0]));
      break;
    }
    case MoveKind::Dissolve:
      dissolve(mesh, a, b, move.distance);
      break;
    case MoveKind::Nudge:
      mesh.merge(a, mesh.add_vertex(move.point));
      break;
    case MoveKind::Flatten:
      return flatten(mesh, a, b);
  }
  return true;
}

std::vector<Move> snaps_between(const EditableMesh& mesh, std::uint32_t s, std::uint32_t t,
                                double reach) {
  const std::vector<Vec3>& p = mesh.vertices();
  std::vector<std::uint32_t> vertices;
  std::vector<Edge> edges;
  for (const Triangle& triangle : {mesh.triangle(s), mesh.triangle(t)}) {
    for (int from = 2, to = 0; to < 3; from = to++) {
      const auto [low, high] = std::minmax(triangle[from], triangle[to]);
      vertices.push_back(triangle[to]);
      edges.push_back({low, high});
    }
  }
  make_distinct(vertices);
  make_distinct(edges);

  std::vector<Move> moves;
  const auto offer = [&](const Move& move) {
    if (move.distance <= reach) moves.push_back(move);
  };
  for (const std::uint32_t v : vertices) {
    for (const std::uint32_t w : vertices) {
      if (v != w) offer({MoveKind::Merge, length_of(p[v] - p[w]), {w, v}});
    }
    for (const auto& [a, b] : edges) {
      if (v == a || v == b) continue;
      const Foot foot = foot_on_line(p[v], p[a], p[b]);
      if (is_proper_fraction(foot.s)) offer({MoveKind::SplitEdge, foot.distance(), {a, b, v}});
    }
    for (const std::uint32_t triangle : {s, t}) {
      if (has_vertex(mesh.triangle(triangle), v)) continue;
      const Foot foot = foot_on_plane(p[v], mesh.points(triangle));
      if (foot.s > 0 && foot.t > 0 && foot.s + foot.t < 1) {
        offer({MoveKind::SplitTriangle, foot.distance(), {triangle, v}});
      }
    }
  }
  for (std::size_t i = 0; i < edges.size(); ++i) {
    const auto [a, b] = edges[i];
    if (const auto flip = flip_of(mesh, a, b)) offer(*flip);
    for (const auto& [c, d] : std::span(edges).first(i)) {
      if (a == c || a == d || b == c || b == d) continue;
      const Foot foot = foot_between_lines(p[a], p[b], p[c], p[d]);
      if (!is_proper_fraction(foot.s) || !is_proper_fraction(foot.t)) continue;
      const Vec3 middle = stepped(point_on_line(p[a], p[b], foot.s), -0.5, foot.offset);
      offer({MoveKind::JoinEdges, foot.distance(), {a, b, c, d}, middle});
    }
  }
  return moves;
}

void add_dissolutions(const EditableMesh& mesh, std::uint32_t v, double reach,
                      std::vector<Move>& moves) {
  constexpr std::size_t max_degree = 24;  // The time is cubic in it.
  std::vector<Edge> link;
  for (const std::uint32_t t : mesh.star(v)) link.push_back(edge_opposite(mesh.triangle(t), v));
  if (link.size() > max_degree) return;
  std::ranges::sort(link);
  if (std::ranges::adjacent_find(link, {}, &Edge::from) != link.end()) return;
  for (const Edge& edge : link) {
    if (const auto distance = dissolution_distance(mesh.vertices(), link, v, edge.from, reach)) {
      moves.push_back({MoveKind::Dissolve, *distance, {v, edge.from}});
    }
  }
}

}  // namespace polychain
