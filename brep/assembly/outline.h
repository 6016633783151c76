// The first step from fragments to faces: within each plane, the edges between fragments cancel.
#pragma once

#include <cstdint>
#include <vector>

#include "brep/triangulate/triangulate.h"
#include "bsp/facets/fragments.h"
#include "kernel/support/jagged_array.h"

namespace polychain {

/// A plane and a direction in one number: twice the first facet in that plane, plus one if the
/// direction is opposite to that facet's.
using OrientedPlane = std::uint32_t;

[[nodiscard]] inline OrientedPlane oriented_plane_of(const SceneList& scenes, std::uint32_t scene,
                                                     std::uint32_t facet, bool reversed) {
  const Scene::Facet& own = scenes[scene].facet(facet);
  return 2 * (scenes.first_facet(scene) + own.first_coplanar) + (own.flipped != reversed ? 1 : 0);
}

/// The outline of the boundary fragments within each oriented plane. A 2D solid has only one plane.
struct Outlines {
  struct Entry {
    OrientedPlane plane;
    bool is_one_fragment;  ///< Then its edges are in order, around a strictly convex polygon.
  };
  std::vector<Entry> entries;
  /// For each entry. Ends are numbered as in a PointPool of `implicit_points`.
  JaggedArray<Edge> edges;
  std::vector<ImplicitPoint> implicit_points;
};

/// Sums the directed edges of the fragments, as far as their construction shows that they cancel
/// or join, which is nearly always. The edges that are left may overlap or lack a length, and the
/// caller must cancel those after welding.
[[nodiscard]] Outlines outlines_of(const BoundaryFragments& fragments);

}  // namespace polychain
