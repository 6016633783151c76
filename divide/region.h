// What a division carries from a region to its two halves.
#pragma once

#include <cstdint>
#include <span>

#include "divide/formula.h"
#include "divide/polygon.h"

namespace polychain {

/// The part of a facet that lies in a region, and not merely on its border.
struct Piece {
  /// How close the cuts so far have come to the facet.
  enum Contact : std::uint32_t { Clear, Near, Cut };

  Bounds box;
  const Corner* corners;  ///< Null until some step needs those of an uncut facet.
  std::uint32_t facet;
  std::uint32_t size : 30;
  std::uint32_t contact : 2;

  [[nodiscard]] bool is_cut() const { return contact == Cut; }
  [[nodiscard]] Polygon polygon(const Cutter& cutter) const {
    return corners != nullptr ? Polygon{corners, size, facet} : cutter.whole(facet);
  }
};

/// A leaf that has pieces in a region, and that the region's formula still depends on.
struct Operand {
  std::span<const Piece> pieces;
  Bounds box;
  std::uint32_t leaf;
  std::int32_t winding;  ///< At the region's probe. Convex leaves do not need one.
};

/// The cuts that lead to a region, the latest first.
struct Path {
  const Plane* plane;
  int side;
  const Path* before;
};

/// A point of a region at which the winding numbers are known: these very doubles, or a weighted
/// mean of corners of a polygon on the region's border.
struct Probe {
  Ball ball;
  Polygon polygon;  ///< No corners, for the former.
  std::array<double, 3> weights;
};

/// A convex cell with an interior, and all that is undecided inside it.
struct Region {
  std::span<const Term> formula;  ///< Over `operands`, which it names in their order.
  std::span<const Operand> operands;
  std::size_t piece_count;
  const Path* path;
  const Probe* probe;  ///< Null once all operands are convex, or the region is skinned.
  int depth;
  /// Whether one Simple operand is left, whose pieces are in the skin. Only cells are still sought.
  bool is_skinned = false;
};

/// A plane to split a region on, and the piece that it comes from, if any.
struct Cut {
  const Plane* plane;
  const Piece* piece;
};

}  // namespace polychain
