// Divides a face between the operands that claim parts of it.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "ops/labels/paint/conditions.h"

namespace polychain::paint {

struct CandidateFacet {
  std::uint32_t operand;
  std::uint32_t label;
  std::uint32_t facet;
  int facing;

  friend auto operator<=>(const CandidateFacet&, const CandidateFacet&) = default;
};

/// The facets of one operand that have one label, and may lie in the face's plane.
struct Candidate {
  std::uint32_t operand;
  std::uint32_t label;
  std::span<CandidateFacet> facets;
  FloatBox box = FloatBox::empty();
  std::vector<Edge> edges{};  ///< Theirs, counter-clockwise from outside, once it is confirmed.
  Condition condition{};

  [[nodiscard]] bool fails() const { return condition.truth == Truth::False; }
};

/// A point goes to the last candidate that has it, and the first gets what the others leave.
/// \pre Their facets lie in the plane, and they have several labels.
[[nodiscard]] PaintedFace divide(const Boundary& boundary, std::uint32_t face, const Frame& frame,
                                 const Operands& operands, Conditions& conditions,
                                 std::span<const Candidate> candidates);

}  // namespace polychain::paint
