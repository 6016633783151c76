#include "bsp/local/contour.h"

#include <algorithm>
#include <atomic>

#include "bsp/self_intersection/star.h"
#include "kernel/geometry/plane_filter.h"
#include "kernel/parallel/concatenate.h"
#include "kernel/support/disjoint_sets.h"
#include "kernel/surface/prefetch.h"

namespace polychain {
namespace {

/// Towards the viewer, in integers.
constexpr Vec3 view{290'219'977, -437'585'453, 851'079'533};

/// The sign of the dot product of a facet's normal with the view.
int facing_of(const Surface& surface, std::span<const std::uint32_t> corners) {
  const auto points = surface.approximations();
  const PlaneFilter filter(points[corners[0]], points[corners[1]], points[corners[2]]);
  if (const int sign = filter.certain_direction({view, 0})) return sign;
  const ExactPlane plane = plane_through(surface.vertex(corners[0]), surface.vertex(corners[1]),
                                         surface.vertex(corners[2]));
  return sgn(plane[0] * Integer(view[0]) + plane[1] * Integer(view[1]) +
             plane[2] * Integer(view[2]));
}

struct ContourEdge {
  std::array<std::uint32_t, 2> ends;
  std::uint32_t facet;
};

/// Each is directed as in its front facet, so each end is also the start of one.
std::vector<ContourEdge> contour_edges(const Surface& surface,
                                       std::span<const std::uint8_t> is_front) {
  return concatenate(map_blocks(is_front.size(), 4096, [&](std::uint32_t begin, std::uint32_t end) {
    std::vector<ContourEdge> edges;
    for (std::uint32_t facet = begin; facet < end; ++facet) {
      if (is_front[facet] == 0) continue;
      const auto corners = surface.facets()[facet];
      const auto neighbours = surface.neighbours(facet);
      for (std::size_t i = 0; i < corners.size(); ++i) {
        if (is_front[neighbours[i]] == 0)
          edges.push_back({{corners[i], corners[(i + 1) % corners.size()]}, facet});
      }
    }
    return edges;
  }));
}

}  // namespace

std::optional<Contour> contour_of(const Scene& scene) {
  const Surface& surface = *scene.instances().front().surface;
  Contour contour;
  std::atomic<bool> has_parallel = false;
  contour.is_front = tabulate(surface.facets().size(), [&](std::size_t facet) -> std::uint8_t {
    prefetch_ahead(surface, facet);
    const int facing = facing_of(surface, surface.facets()[facet]);
    if (facing == 0) has_parallel = true;
    return (facing + 1) / 2;
  });
  if (has_parallel) return std::nullopt;

  const std::vector<ContourEdge> edges = contour_edges(surface, contour.is_front);
  std::vector<std::uint32_t> edge_from = filled<std::uint32_t>(surface.vertex_count());
  for (std::uint32_t i = 0; i < edges.size(); ++i) edge_from[edges[i].ends[0]] = i;
  contour.is_disc = filled<std::uint8_t>(surface.vertex_count());
  for_each_index(edges.size(), 128, [&](std::size_t i) {
    const std::uint32_t vertex = edges[i].ends[0];
    if (edge_from[vertex] == i && is_certainly_disc(scene, edges[i].facet, vertex))
      contour.is_disc[vertex] = 1;
  });
  DisjointSets parts(edges.size());
  for (std::uint32_t i = 0; i < edges.size(); ++i) {
    for (const std::uint32_t vertex : edges[i].ends) {
      if (contour.is_disc[vertex] != 0) parts.unite(i, edge_from[vertex]);
    }
  }
  for (std::uint32_t i = 0; i < edges.size(); ++i) {
    if (parts.find(i) == i) contour.samples.push_back(edges[i].facet);
  }
  return contour;
}

}  // namespace polychain
