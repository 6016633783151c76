#include "shapes/bodies/faced_surface.h"

#include <cassert>
#include <unordered_map>
#include <utility>

#include "brep/rounding/rounding.h"
#include "ops/expression/access.h"

namespace polychain {

FacedSurface faced_surface(const std::shared_ptr<const Boundary>& boundary) {
  assert(boundary->dimension() == 3);
  FacedSurface surface;
  surface.vertices = rounded_vertices(*boundary, Precision::Double);
  surface.geometry = {
      [boundary](std::uint32_t vertex) -> const ExactPoint& { return boundary->point(vertex); },
      [boundary](std::uint32_t face) { return boundary->plane_of(boundary->faces()[face]); }};
  for (const Face& face : boundary->faces()) {
    for (std::uint32_t i = 0; i < face.loop_count; ++i) {
      const auto loop = boundary->loops()[face.first_loop + i];
      if (loop.size() > 2) surface.faces.rings.push_back(loop);
    }
    surface.faces.close();
  }
  surface.triangles = boundary->triangles();
  surface.sides = link_sides(surface.faces, surface.vertices.size(), surface.geometry);
  return surface;
}

Solid solid_within(const FacedSurface& surface, std::span<const std::uint32_t> faces,
                   const Space& space) {
  std::unordered_map<std::uint32_t, std::uint32_t> numbers;
  std::vector<ExactPoint> points;
  JaggedArray<std::uint32_t> facets;
  for (const std::uint32_t face : faces) {
    checkpoint();
    for (const Triangle& triangle : surface.triangles[face]) {
      for (const std::uint32_t vertex : triangle) {
        const auto [entry, is_new] = numbers.try_emplace(vertex, points.size());
        if (is_new) make_primitive(points.emplace_back(surface.geometry.point(vertex)));
        facets.items.push_back(entry->second);
      }
      facets.close();
    }
  }
  return solid_from(
      std::make_shared<Surface>(3, Surface::Fill::Simple, std::move(points), std::move(facets)),
      space);
}

}  // namespace polychain
