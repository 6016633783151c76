#pragma once

#include <vector>

#include "gc/cell_algebra.h"

namespace polychain {

/// The union of cells that are alive, as cells with disjoint interiors. In 2D and 3D this is quick
/// for cells that came from a BSP tree, and leaves most of those that overlap nothing as they are.
[[nodiscard]] Cells disjoint_cells(const CellAlgebra& algebra, const Cells& cells);

/// A cell, or what is left of it around a convex cavity.
struct HollowCell {
  CellPtr outer;
  CellPtr cavity{};  ///< Lies within `outer`. May be null.
};

/// The same, but the cavities are not subtracted, which would take a cell for each of their facets.
/// If the given cells have corners, so have all of these.
[[nodiscard]] std::vector<HollowCell> disjoint_hollow_cells(const CellAlgebra& algebra,
                                                            const Cells& cells);

}  // namespace polychain
