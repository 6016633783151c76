// Most planes have one loop, which is convex or short, and needs no sweep. Any other plane is
// swept, and the sweep also tells which connected part each edge bounds, and which loop of a part
// is the outer one. So holes are assigned to their faces without point-in-polygon tests.
#include "brep/assembly/faces.h"

#include <algorithm>
#include <cassert>

#include "brep/triangulate/ear_clipping.h"
#include "kernel/support/arena.h"

namespace polychain {
namespace {

bool is_certainly_convex(std::span<const FlatPoint> loop) {
  const FlatPoint* before = &loop[loop.size() - 2];
  const FlatPoint* corner = &loop.back();
  for (const FlatPoint& after : loop) {
    if (certain_turn(*before, *corner, after) <= 0) return false;
    before = corner;
    corner = &after;
  }
  return true;
}

/// Adds a walk as a face without holes, if the filter shows that to be easy.
bool add_plain_face(OrientedPlane plane, const PointSet& points, std::span<const Edge> walk,
                    Flattening flatten, FaceList& list) {
  if (walk.size() < 3) return false;
  Arena& scratch = Arena::scratch();
  const Arena::Scope scope(scratch);
  const std::span loop(scratch.allocate<std::uint32_t>(walk.size()), walk.size());
  const std::span flat(scratch.allocate<FlatPoint>(walk.size()), walk.size());
  for (std::size_t i = 0; i < walk.size(); ++i) {
    loop[i] = walk[i].from;
    flat[i] = flatten(points.approx(loop[i]));
  }
  if (is_certainly_convex(flat)) {
    list.add_convex(plane, loop);
    return true;
  }
  if (walk.size() > max_clipped_loop || !clip_ears(loop, flat, list.triangles.items)) return false;
  list.faces.push_back({plane, static_cast<std::uint32_t>(list.loops.size()), 1, false});
  list.loops.push_back(loop);
  list.triangles.close();
  return true;
}

/// Adds each walk as a face, or else nothing. If all are counter-clockwise, there are no holes.
bool add_plain_faces(OrientedPlane plane, const PointSet& points, std::span<const Edge> edges,
                     View view, FaceList& list) {
  const std::size_t faces = list.faces.size();
  const std::size_t loops = list.loops.size();
  bool is_plain = true;
  for_each_walk(edges, [&](std::span<const Edge> walk) {
    is_plain = is_plain && add_plain_face(plane, points, walk, Flattening(view), list);
  });
  if (is_plain) return true;
  const auto truncate = [](auto& lists, std::size_t size) {
    lists.starts.resize(size + 1);
    lists.items.resize(lists.starts.back());
  };
  list.faces.resize(faces);
  truncate(list.triangles, faces);
  truncate(list.loops, loops);
  return false;
}

/// Adds a face from its chained edges, of which `outer` is on the outer loop.
void add_swept_face(OrientedPlane plane, std::span<const Edge> edges, const Edge& outer,
                    std::span<const Triangle> triangles, FaceList& list) {
  const auto first_loop = static_cast<std::uint32_t>(list.loops.size());
  for (const bool wants_outer : {true, false}) {
    for_each_walk(edges, [&](std::span<const Edge> walk) {
      if (walk.size() == 1) return;  // A lone point.
      if ((std::ranges::find(walk, outer) != walk.end()) != wants_outer) return;
      for (const Edge& edge : walk) list.loops.items.push_back(edge.from);
      list.loops.close();
    });
  }
  list.faces.push_back(
      {plane, first_loop, static_cast<std::uint32_t>(list.loops.size() - first_loop), false});
  list.triangles.push_back(triangles);
}

}  // namespace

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
  if (add_plain_faces(plane, points, edges, view, *this)) return;
  const Tiling tiling = triangulate(points, edges, view);
  const std::size_t parts = tiling.outer_edges.size();
  if (parts == 1)
    return add_swept_face(plane, edges, edges[tiling.outer_edges[0]], tiling.triangles, *this);

  const auto by_part = [&]<class T>(std::span<const T> items, const auto& part_of) {
    return group<T>(parts, [&](const auto& put) {
      for (std::size_t i = 0; i < items.size(); ++i) put(part_of[i], items[i]);
    });
  };
  const auto part_edges = by_part(edges, tiling.part_of_edge);
  const auto part_triangles = by_part(std::span(tiling.triangles), tiling.part_of_triangle);
  EdgeChainer chainer;
  std::vector<Edge> walks;
  for (std::size_t part = 0; part < parts; ++part) {
    // Around a connected interior, there is only one way to make loops that repeat no point.
    walks.clear();
    chainer.chain(part_edges[part], walks);
    add_swept_face(plane, walks, edges[tiling.outer_edges[part]], part_triangles[part], *this);
  }
}

}  // namespace polychain
