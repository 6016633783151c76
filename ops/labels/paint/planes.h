// Sorts the faces of a result, and the facets of its operands, by their planes.
#pragma once

#include <cstdint>

#include "brep/boundary.h"
#include "ops/labels/paint/operands.h"

namespace polychain::paint {

/// Each face is in one group, together with every facet that it may have come from. A group may
/// hold several planes, if doubles cannot tell them apart.
struct PlaneGroups {
  JaggedArray<std::uint32_t> faces;
  JaggedArray<OperandFacet> facets;  ///< For each group, in the order of the operands.
};

/// `range` holds the boundary.
[[nodiscard]] PlaneGroups group_by_planes(const Boundary& boundary, const Operands& operands,
                                          const FloatBox& range);

}  // namespace polychain::paint
