// Point location by the parity of a ray along +x, for the solids that have a boundary.
#pragma once

#include <polychain/queries.h>

#include "brep/boundary.h"
#include "kernel/chain/chain.h"
#include "kernel/geometry/box_tree.h"

namespace polychain {

/// A tree over the triangles of a 3D boundary, or the edges of a 2D one. The chain keeps it.
/// Solids that share a chain may each assemble a boundary, but always with the same numbering.
/// \pre The boundary is that of the chain.
[[nodiscard]] const BoxTree& tree_over(const Boundary& boundary, const Chain& chain);

/// The corners of an item of that tree. An edge has its end twice.
[[nodiscard]] Triangle corners_of_item(const Boundary& boundary, std::size_t item);

/// \pre `tree` is that of the boundary, and the point has the boundary's dimension.
[[nodiscard]] Location locate(const Boundary& boundary, const BoxTree& tree, const Point& point);

}  // namespace polychain
