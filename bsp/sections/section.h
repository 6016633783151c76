// Finds the boundary in one polygon of a region, whatever passes through it. section.cpp describes
// the method.
#pragma once

#include <span>

#include "bsp/facets/winding.h"
#include "bsp/sections/sided_formula.h"

namespace polychain {

/// The pieces of one operand that may pass through a polygon, without those in its plane.
using NearPieces = std::span<const Piece* const>;

/// What is known of the operands of a region, next to one polygon in it. Each array has an entry
/// for each operand, but only those of the operands that the formula names are used.
struct Surroundings {
  std::span<const Operand> operands;
  /// Alike on both sides, unless the operand has a piece in the polygon's plane that may touch it.
  std::span<PresenceSet> presences;
  std::span<NearPieces> near;
  /// Unless the operand is convex. They may be moved into the polygon, and then refer to its
  /// corners.
  std::span<WindingAnchor> anchors;

  /// In this thread's scratch arena, with only the anchors set.
  [[nodiscard]] static Surroundings in(const Region& region);
};

/// Returns the role of a polygon. If that is Mixed, it has written the parts. The terms of the
/// formula are overwritten. \pre The polygon lies in the region, and passes through its interior.
/// \throws LimitError if the polygon must be split too often.
[[nodiscard]] Role settle_by_chords(const Scene& scene, const Polygon& polygon,
                                    const SidedFormula& formula, const Surroundings& around,
                                    FragmentWriter& fragments);

/// Keeps as boundary the parts of a region's splitter that have the solid on one side only.
/// \param pieces Those that lie in the splitter; no other part of it can be boundary.
/// \pre There is at least one piece, and each has its corners.
void settle_splitter(const Scene& scene, const Region& region, std::span<const Piece> pieces,
                     FragmentWriter& fragments);

/// Whether two coplanar pieces are not known to have disjoint interiors.
[[nodiscard]] bool may_overlap(const Scene& scene, const Piece& a, const Piece& b);

}  // namespace polychain
