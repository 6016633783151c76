// Settles the claims on a face by Booleans of 2D.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "ops/labels/paint/claims.h"

namespace polychain::paint {

/// The part of a face that has one label: what is on the left of the edges, seen from outside.
struct FacePart {
  std::uint32_t label;
  std::vector<ExactPoint> points{};  ///< In space.
  std::vector<Edge> edges{};
};

/// The parts of a face that go to other labels than that of the first claim. None is empty.
[[nodiscard]] std::vector<FacePart> overlay(Workspace& workspace, const Boundary& boundary,
                                            std::uint32_t face, const Frame& frame,
                                            std::span<const Claim> claims);

}  // namespace polychain::paint
