// Which parts of a face come from which operand.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "ops/labels/paint/frame.h"
#include "ops/labels/paint/operands.h"

namespace polychain::paint {

/// A 2D solid in the frame of a face. Where it meets the face, that comes from an operand with this
/// label. Beyond the face it means nothing.
struct Claim {
  std::uint32_t label;
  NodePtr region;  ///< Null for the first claim, which gets what the others leave.
  FloatBox box;    ///< In the coordinates of space.
};

/// The claims on a face, with the one that wins last. If just one is left, it has the whole face.
/// \param facets All that the face may have come from, in the order of the operands.
[[nodiscard]] std::vector<Claim> claims_on(const Boundary& boundary, const Face& face,
                                           const Frame& frame, const Operands& operands,
                                           std::span<const OperandFacet> facets);

}  // namespace polychain::paint
