// Which parts of a face come from which operand.
#pragma once

#include <cstdint>
#include <span>

#include "brep/boundary.h"
#include "ops/labels/divide/overlay.h"
#include "ops/labels/paint/operands.h"

namespace polychain::paint {

/// \param facets All that the face may have come from, in the order of the operands.
[[nodiscard]] PaintedFace settle_claims(const Boundary& boundary, std::uint32_t face,
                                        const Operands& operands,
                                        std::span<const OperandFacet> facets);

}  // namespace polychain::paint
