#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "gc/cell_algebra.h"

namespace polychain {

/// Cells of 2D or 3D with their corners, and with their hyperplanes numbered from 0 in the order of
/// first use. Unlike the table's ids, those numbers are dense and do not depend on timing.
struct NumberedFacets {
  explicit NumberedFacets(std::vector<const CornerGraph*> graphs);
  /// Nothing if a cell has no corners.
  [[nodiscard]] static std::optional<NumberedFacets> of(const CellAlgebra& algebra,
                                                        const Cells& cells);

  std::vector<const CornerGraph*> corners;  ///< For each cell.
  /// For each facet of each cell: twice its plane's number, plus one if the cell lies above it.
  JaggedArray<std::uint32_t> half_spaces;
  std::vector<CornerGraph::Facet> planes;  ///< The half-space below each.
};

}  // namespace polychain
