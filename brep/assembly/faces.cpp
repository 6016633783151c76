// A plane whose edges are one convex loop is a face at once. Any other is triangulated, and the
// sweep also tells which connected part each edge bounds, and which loop of a part is the outer
// one. So holes are assigned to their faces without point-in-polygon tests.
#include "brep/assembly/faces.h"

#include <algorithm>
#include <cassert>

namespace polychain {
namespace {

/// Whether chained edges are one loop that the filter proves strictly convex.
bool is_certainly_convex(const PointSet& points, std::span<const Edge> edges, View view) {
  const int left = view.from_behind ? -1 : 1;
  const Edge* before = &edges.back();
  for (const Edge& edge : edges) {
    if (before->to != edge.from || (edge.to == edges.front().from) != (&edge == &edges.back())) {
      return false;
    }
    const int turn = certain_turn(points.approx(before->from), points.approx(edge.from),
                                  points.approx(edge.to), view.axis);
    if (turn != left) return false;
    before = &edge;
  }
  return true;
}

}  // namespace

void chain_up(std::vector<Edge>& edges) {
  // Walks greedily, and closes a walk as soon as it comes back to any of its points.
  thread_local std::vector<Edge> sorted;
  thread_local std::vector<Edge> path;
  // These two describe a point, at the index in `sorted` of the first edge from it.
  thread_local std::vector<std::uint32_t> taken;  // How many edges from it are used.
  thread_local std::vector<std::uint32_t> place;  // Where the path left it.
  sorted = edges;
  std::ranges::sort(sorted);
  taken.assign(sorted.size(), 0);
  place.assign(sorted.size(), no_index);
  const auto first_from = [&](std::uint32_t point) -> std::size_t {
    return std::ranges::lower_bound(sorted, point, {}, &Edge::from) - sorted.begin();
  };
  const auto can_leave = [&](std::size_t first) {
    return first + taken[first] < sorted.size() &&
           sorted[first + taken[first]].from == sorted[first].from;
  };
  thread_local std::vector<std::size_t> firsts;
  edges.clear();
  for (std::size_t start = 0; start < sorted.size(); ++start) {
    if (start > 0 && sorted[start - 1].from == sorted[start].from) continue;
    for (std::size_t at = start; can_leave(at);) {
      place[at] = static_cast<std::uint32_t>(path.size());
      firsts.push_back(at);
      path.push_back(sorted[at + taken[at]++]);
      at = first_from(path.back().to);
      assert(at < sorted.size() && sorted[at].from == path.back().to);
      const std::uint32_t closed = place[at];
      if (closed == no_index) continue;
      edges.insert(edges.end(), path.begin() + closed, path.end());
      for (const std::size_t first : std::span(firsts).subspan(closed)) place[first] = no_index;
      path.resize(closed);
      firsts.resize(closed);
    }
  }
  assert(path.empty());
}

void FaceList::add_convex(OrientedPlane plane, std::span<const std::uint32_t> loop) {
  assert(loop.size() >= 3);
  faces.push_back({plane, static_cast<std::uint32_t>(loops.size()), 1, true});
  loops.push_back(loop);
  triangulate_convex(loop, triangles.items);
  triangles.close();
}

void FaceList::add_copy(const Boundary& boundary, std::uint32_t face) {
  const Face& old = boundary.faces()[face];
  faces.push_back(old);
  faces.back().first_loop = static_cast<std::uint32_t>(loops.size());
  for (std::uint32_t i = 0; i < old.loop_count; ++i)
    loops.push_back(boundary.loops()[old.first_loop + i]);
  triangles.push_back(boundary.triangles()[face]);
}

void FaceList::add(OrientedPlane plane, const PointSet& points, std::span<const Edge> edges,
                   View view) {
  if (edges.empty()) return;
  const auto add_loop = [&](std::span<const Edge> walk) {
    if (walk.size() == 1) return;  // A lone point.
    for (const Edge& edge : walk) loops.items.push_back(edge.from);
    loops.close();
  };
  if (is_certainly_convex(points, edges, view)) {
    faces.push_back({plane, static_cast<std::uint32_t>(loops.size()), 1, true});
    add_loop(edges);
    triangulate_convex(loops[loops.size() - 1], triangles.items);
    return triangles.close();
  }

  const Tiling tiling = triangulate(points, edges, view);
  const std::size_t parts = tiling.outer_edges.size();
  const auto by_part = [&]<class T>(std::span<const T> items, const auto& part_of) {
    return group<T>(parts, [&](const auto& put) {
      for (std::size_t i = 0; i < items.size(); ++i) put(part_of[i], items[i]);
    });
  };
  const auto part_edges = by_part(edges, tiling.part_of_edge);
  const auto part_triangles = by_part(std::span(tiling.triangles), tiling.part_of_triangle);
  std::vector<Edge> walks;
  for (std::size_t part = 0; part < parts; ++part) {
    // Around a connected interior, there is only one way to make loops that repeat no point.
    walks.assign(part_edges[part].begin(), part_edges[part].end());
    if (parts > 1) chain_up(walks);
    const auto first_loop = static_cast<std::uint32_t>(loops.size());
    const Edge& outer = edges[tiling.outer_edges[part]];
    for (const bool wants_outer : {true, false}) {
      for_each_walk(walks, [&](std::span<const Edge> walk) {
        if ((std::ranges::find(walk, outer) != walk.end()) == wants_outer) add_loop(walk);
      });
    }
    faces.push_back(
        {plane, first_loop, static_cast<std::uint32_t>(loops.size() - first_loop), false});
    triangles.push_back(part_triangles[part]);
  }
}

}  // namespace polychain
