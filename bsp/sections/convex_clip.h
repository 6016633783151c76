// Finds the boundary in a piece that only a few facets of convex operands pass through. This is the
// commonest case, and needs neither chords nor winding numbers.
#pragma once

#include <cstdint>

#include "bsp/sections/bit_formula.h"
#include "bsp/sections/piece_contacts.h"

namespace polychain {

/// Clips one piece of a small region.
class ConvexClipper {
 public:
  /// `crossing` are the pieces that may pass through the one whose row this is. For `rivals`, see
  /// BitFormula::evaluate().
  ConvexClipper(const Scene& scene, const Clipper& clipper, const PieceContacts& contacts,
                const BitFormula& formula, const TableRow& row, PieceSet crossing,
                std::uint64_t rivals, FragmentWriter& fragments)
      : scene_(scene),
        clipper_(clipper),
        contacts_(contacts),
        formula_(formula),
        crossing_(crossing),
        undecided_(~(row.near | row.inside)),
        rivals_(rivals),
        fragments_(fragments) {}

  /// Returns the role of a part of the piece. If that is Mixed, it has written the parts.
  /// \pre `outcome` is that of `bits`, and needs convex operands only.
  [[nodiscard]] Role clip(const Polygon& polygon, const OperandBits& bits,
                          const BitFormula::Outcome& outcome) const {
    return outcome.needed == 0 ? outcome.role : clip_by_next(polygon, bits, outcome.needed);
  }

 private:
  [[nodiscard]] Role clip_by_next(const Polygon& polygon, const OperandBits& bits,
                                  std::uint64_t needed) const;
  [[nodiscard]] Role clip_by(std::uint32_t operand, const Polygon& polygon,
                             const OperandBits& bits) const;
  [[nodiscard]] bool is_certainly_outside(const Polygon& polygon, PieceSet pieces) const;
  [[nodiscard]] bool lies_behind(const Polygon& core, PieceSet pieces) const;

  const Scene& scene_;
  const Clipper& clipper_;
  const PieceContacts& contacts_;
  const BitFormula& formula_;
  PieceSet crossing_;
  PieceSet undecided_;  // Pieces that miss this one, though their planes may not.
  std::uint64_t rivals_;
  FragmentWriter& fragments_;
};

}  // namespace polychain
