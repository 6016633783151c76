// Settles the claims on a face by Booleans of 2D.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "ops/labels/divide/flat_solids.h"

namespace polychain::paint {

/// Where its region meets the face, that comes from an operand with this label.
struct Claim {
  std::uint32_t label;
  NodePtr region;
  FloatBox box;  ///< In the coordinates of space.
};

/// The part of a face that has one label: what is on the left of the edges, seen from outside.
struct FacePart {
  std::uint32_t label;
  std::vector<ExactPoint> points{};  ///< In space.
  std::vector<Edge> edges{};
};

/// The parts of a face that go to other labels than `ground`. The claim that wins comes last.
[[nodiscard]] std::vector<FacePart> boolean_parts(const Boundary& boundary, std::uint32_t face,
                                                  const FlatSolids& solids, std::uint32_t ground,
                                                  std::span<const Claim> claims);

}  // namespace polychain::paint
