// One mesh on its way to a solid. The members are the stages of repair, in their order.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>

#include <polychain/solid.h>

#include "kernel/geometry/filtered_points.h"
#include "kernel/surface/surface.h"
#include "shapes/repair/repairs.h"

namespace polychain {

struct MeshDraft {
  FilteredPoints points;
  JaggedArray<std::uint32_t> faces;
  std::size_t object = 0;  ///< Which object of the soup it belongs to.
  /// Its faces are one side of two-sided ones, so their orientation means nothing.
  bool is_two_sided = false;
  bool is_known_balanced = false;
  std::size_t open_edges = 0;  ///< After close_seams().
  std::string openings{};      ///< If there are any: how many, and where one is.
  double loose_area = 0;       ///< Of the scraps that were dropped.
  Repairs repairs{};

  /// Merges equal points, drops duplicate faces, welds seams and closes T-junctions, for as long as
  /// edges are open.
  void close_seams();
  void drop_stray_scraps();
  /// Fills the holes below `small_size`, and if asked to, all others or the planar ones.
  /// \param mesh_size What the message compares a hole with.
  /// \throws InputError if there is another.
  void fill_holes(double small_size, bool fills_all, bool fills_planar, double mesh_size);
  /// Orients the faces, and makes facets of them. That uses up the points. Those of a convex mesh
  /// are merged where they are coplanar, unless it `keeps_facets`. \throws InputError if the
  /// surface has only one side.
  [[nodiscard]] Solid to_solid(Surface::Fill fill, const Space& space, bool keeps_facets = false);
};

}  // namespace polychain
