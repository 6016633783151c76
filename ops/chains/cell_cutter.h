#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "gc/cell_algebra.h"

namespace polychain {

/// Intersects, splits and subtracts cells that are alive, and settles each product at once. The
/// results, and their order, do not depend on timing. Valid as long as its algebra.
class CellCutter {
 public:
  /// With `teaches`, a cell that lies beyond a facet of a tool gets an N component for that.
  CellCutter(const CellAlgebra& algebra, bool teaches) : algebra_(algebra), teaches_(teaches) {}

  [[nodiscard]] const CellAlgebra& algebra() const { return algebra_; }

  /// The facets of a cell.
  [[nodiscard]] std::vector<Component> facets(Cell& cell) const;
  /// A point well inside a cell, in doubles and not proven. It may be empty.
  [[nodiscard]] Coordinates inner_point(Cell& cell) const;

  /// The parts of a cell inside and outside a half-space. A part without interior is null, and the
  /// other is then the cell itself.
  [[nodiscard]] std::array<CellPtr, 2> split(const CellPtr& cell, Component half_space) const;
  /// The intersection, or null if that has no interior.
  [[nodiscard]] CellPtr overlap(const CellPtr& cell, const CellPtr& tool) const;
  /// The facets of a part of a cell that are not facets of the cell.
  [[nodiscard]] std::vector<Component> new_facets(Cell& cell, Cell& part) const;
  /// Adds the rest of a cell to `out`, as one cell for each of a part's new_facets().
  void peel(Cell& cell, std::span<const Component> new_facets, Cells& out) const;

  /// Removes the tool from each of the cells. Returns the number of cells that this makes.
  std::size_t subtract(Cells& cells, const CellPtr& tool) const;
  /// Adds the tool to disjoint cells, and keeps them disjoint. Returns likewise.
  std::size_t unite(Cells& cells, const CellPtr& tool) const;

 private:
  [[nodiscard]] CellPtr overlap_by_corners(const CellPtr& cell, const CornerGraph& corners,
                                           std::span<const Component> open) const;
  [[nodiscard]] CellPtr overlap_by_lp(Cell& cell, std::span<const Component> open) const;
  /// Notes that a product is empty, as the cell lies beyond one facet of the tool.
  [[nodiscard]] CellPtr separated_by(Cell& cell, Component facet) const;
  [[nodiscard]] CornerGraph::Facet facet_for(Component half_space) const;

  const CellAlgebra& algebra_;
  bool teaches_;
};

/// The cell that has these corners.
[[nodiscard]] CellPtr cell_of(std::unique_ptr<CornerGraph> graph);

/// Like CellAlgebra::cell_within(), but it tries the corners first. They prove an interior more
/// cheaply than an LP, for a cell that will need them anyway.
[[nodiscard]] CellPtr cell_with_corners(const CellAlgebra& algebra,
                                        std::vector<Component> half_spaces);

/// The half-space x[axis] <= position.
[[nodiscard]] Component half_space_below(HyperplaneTable& table, int axis, double position);

}  // namespace polychain
