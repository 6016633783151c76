// Assembles the canonical boundary from the fragments of a BSP build.
//
// The fragments are convex polygons that tile the boundary, but they show every split: a face comes
// in many parts, they meet in T-junctions, and one point may have several constructions. The
// assembly treats the boundary as a signed sum. Within one oriented plane, add up the directed
// edges of all fragments: an edge between two of them occurs once in each direction and cancels,
// and what remains is the outline of the maximal faces in that plane.
//
//   for each oriented plane:
//     sum the edges of its fragments                          (assembly/outline.h)
//   weld the ends of edges that are the same point            (assembly/points/distinct_points.h)
//   split each edge at the points strictly inside it          (assembly/points/junctions.h)
//   for each oriented plane:
//     cancel opposite edges, and chain the rest into walks    (assembly/walks.h)
//   mark as corners the points at which some walk turns       (assembly/assembly.h)
//   for each oriented plane:
//     drop the other points from its walks
//     triangulate, and make a face of each connected part     (assembly/faces.h)
//   number the corners as vertices
//
// An isolated facet is a finished face already, and is written straight into the result. A 2D solid
// has one plane, and its fragments are the directed edges themselves.
//
// Invariants:
//   - At each point of a plane, as many edges start as end, so they always form closed walks.
//   - After welding, different numbers are different points.
//   - A corner of one face stays in every loop through it, so no T-junction comes back.
//   - Every decision is exact, and parallel blocks are joined in order, so the result does not
//     depend on the number of threads.
#include "brep/boundary.h"

#include <algorithm>
#include <atomic>
#include <cassert>
#include <iterator>
#include <utility>

#include "brep/assembly/assembly.h"
#include "kernel/parallel/concatenate.h"

namespace polychain {
namespace {

constexpr std::size_t isolated_per_task = 1024;

/// The sizes of the arrays of a FaceList, or a place in each of them.
struct FaceCounts {
  std::size_t faces = 0;
  std::size_t loops = 0;
  std::size_t corners = 0;
  std::size_t triangles = 0;

  FaceCounts operator+(const FaceCounts& other) const {
    return {faces + other.faces, loops + other.loops, corners + other.corners,
            triangles + other.triangles};
  }
};

/// Flags the vertices of the isolated facets, and returns the counts for each task's facets.
std::vector<FaceCounts> survey_isolated(const BoundaryFragments& fragments,
                                        std::span<std::uint8_t> is_vertex) {
  const SceneList& scenes = fragments.scenes;
  return map_blocks(fragments.isolated.size(), isolated_per_task, [&](auto begin, auto end) {
    std::size_t corners = 0;
    for (const IsolatedFacet own : std::span(fragments.isolated).subspan(begin, end - begin)) {
      const FacetVertices vertices = scenes[own.scene].vertices(own.facet);
      std::uint8_t* const flags = is_vertex.data() + scenes.first_vertex(own.scene);
      for (std::size_t i = 0; i < vertices.size(); ++i)
        std::atomic_ref(flags[vertices[i]]).store(1, std::memory_order_relaxed);
      corners += vertices.size();
    }
    return FaceCounts{end - begin, end - begin, corners, corners - 2 * (end - begin)};
  });
}

/// Writes faces into their place in a list of its final size, and turns points into vertices.
class FaceWriter {
 public:
  FaceWriter(FaceList& all, FaceCounts place, std::span<const std::uint32_t> vertex_of)
      : all_(all), at_(place), vertex_of_(vertex_of) {}

  void write(const SceneList& scenes, IsolatedFacet facet) {
    const FacetVertices vertices = scenes[facet.scene].vertices(facet.facet);
    const std::uint32_t* const vertex_of = &vertex_of_[scenes.first_vertex(facet.scene)];
    const std::span loop(&all_.loops.items[at_.corners], vertices.size());
    for (std::size_t i = 0; i < loop.size(); ++i)
      loop[facet.reversed ? loop.size() - 1 - i : i] = vertex_of[vertices[i]];
    triangulate_convex(loop, &all_.triangles.items[at_.triangles]);
    all_.faces[at_.faces] = {oriented_plane_of(scenes, facet.scene, facet.facet, facet.reversed),
                             static_cast<std::uint32_t>(at_.loops), 1, true};
    at_ = at_ + FaceCounts{1, 1, loop.size(), loop.size() - 2};
    all_.loops.starts[at_.loops] = at_.corners;
    all_.triangles.starts[at_.faces] = at_.triangles;
  }

  void write(const FaceList& list) {
    for (std::size_t i = 0; i < list.faces.size(); ++i) {
      Face& face = all_.faces[at_.faces + i] = list.faces[i];
      face.first_loop += at_.loops;
      all_.triangles.starts[at_.faces + i + 1] = at_.triangles + list.triangles.starts[i + 1];
    }
    for (std::size_t i = 1; i <= list.loops.size(); ++i)
      all_.loops.starts[at_.loops + i] = at_.corners + list.loops.starts[i];
    for_each_index(list.loops.items.size(), 16384, [&](std::size_t i) {
      all_.loops.items[at_.corners + i] = vertex_of_[list.loops.items[i]];
    });
    for_each_index(list.triangles.items.size(), 16384, [&](std::size_t i) {
      const auto [a, b, c] = list.triangles.items[i];
      all_.triangles.items[at_.triangles + i] = {vertex_of_[a], vertex_of_[b], vertex_of_[c]};
    });
  }

 private:
  FaceList& all_;
  FaceCounts at_;
  std::span<const std::uint32_t> vertex_of_;
};

/// The isolated facets, for which `counts` come from survey_isolated(), and then the lists.
FaceList all_faces(const BoundaryFragments& fragments, std::vector<FaceCounts> counts,
                   std::vector<FaceList> lists, std::span<const std::uint32_t> vertex_of) {
  const std::size_t first_list = counts.size();
  for (const FaceList& list : lists) {
    counts.push_back({list.faces.size(), list.loops.size(), list.loops.items.size(),
                      list.triangles.items.size()});
  }
  FaceCounts total;
  for (FaceCounts& place : counts) total = total + std::exchange(place, total);
  FaceList all;
  for_each_index(3, total.faces < 16 * isolated_per_task ? 3 : 1, [&](std::size_t array) {
    if (array == 0) all.faces = filled<Face>(total.faces);
    if (array == 1) all.loops = blank_jagged_array<std::uint32_t>(total.loops, total.corners);
    if (array == 2) all.triangles = blank_jagged_array<Triangle>(total.faces, total.triangles);
  });
  for_each_index(counts.size(), total.corners < 8192 ? counts.size() : 2, [&](std::size_t task) {
    FaceWriter writer(all, counts[task], vertex_of);
    if (task >= first_list) return writer.write(std::exchange(lists[task - first_list], {}));
    const std::size_t end = std::min((task + 1) * isolated_per_task, fragments.isolated.size());
    for (std::size_t i = task * isolated_per_task; i < end; ++i)
      writer.write(fragments.scenes, fragments.isolated[i]);
  });
  return all;
}

}  // namespace

Boundary::Boundary(const std::shared_ptr<const BoundaryFragments>& fragments)
    : dimension_(fragments->scenes.front().dimension()) {
  Outlines outlines = outlines_of(*fragments);
  pool_ = std::make_shared<PointPool>(fragments, std::move(outlines.implicit_points));
  std::vector<std::uint8_t> is_vertex(pool_->size());
  std::vector<FaceCounts> isolated = survey_isolated(*fragments, is_vertex);
  std::vector<FaceList> lists = faces_of(*pool_, std::move(outlines), is_vertex);

  points_ = indices_where(is_vertex.size(), [&](std::size_t i) { return is_vertex[i] != 0; });
  std::vector<std::uint32_t> vertex_of = filled<std::uint32_t>(is_vertex.size());
  for_each_index(points_.size(), 16384, [&](std::uint32_t v) { vertex_of[points_[v]] = v; });
  FaceList all = all_faces(*fragments, std::move(isolated), std::move(lists), vertex_of);
  faces_ = std::move(all.faces);
  loops_ = std::move(all.loops);
  triangles_ = std::move(all.triangles);
}

Boundary Boundary::with_faces(FaceList faces, std::vector<AddedVertex> added) const {
  Boundary result = *this;
  std::ranges::move(added, std::back_inserter(result.added_));
  result.faces_ = std::move(faces.faces);
  result.loops_ = std::move(faces.loops);
  result.triangles_ = std::move(faces.triangles);
  return result;
}

const IntervalPoint& Boundary::approx(std::uint32_t vertex) const {
  if (vertex >= points_.size()) return added_[vertex - points_.size()].approx;
  return pool_->approx(points_[vertex]);
}

const ExactPoint& Boundary::point(std::uint32_t vertex) const {
  if (vertex >= points_.size()) return added_[vertex - points_.size()].exact;
  return pool_->point(points_[vertex]);
}

PrecisePoint Boundary::precise(std::uint32_t vertex) const {
  if (vertex >= points_.size()) return to_precise(added_[vertex - points_.size()].exact);
  return pool_->precise(points_[vertex]);
}

bool Boundary::is_double(std::uint32_t vertex) const {
  return vertex < points_.size() && pool_->is_double(points_[vertex]);
}

std::vector<ExactPoint> Boundary::reduced_points() const {
  std::vector<ExactPoint> points(vertex_count());
  for_each_index(points.size(), 256, [&](std::uint32_t v) {
    points[v] = point(v);
    make_primitive(points[v]);
  });
  return points;
}

ExactPlane Boundary::plane_of(const Face& face) const {
  if (dimension_ == 2) return {0, 0, 1, 0};
  const auto [scene, facet] = pool_->scenes().facet(face.plane / 2);
  ExactPlane plane = scene.exact(scene.plane(facet));
  if (face.plane % 2 == 1) negate(plane);
  return plane;
}

Vec3 Boundary::normal_of(const Face& face) const {
  return normal_of_plane(pool_->scenes(), face.plane);
}

}  // namespace polychain
