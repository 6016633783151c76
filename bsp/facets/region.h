// The state that the BSP build passes from a node to its children. See search.cpp for the
// method.
#pragma once

#include <cassert>
#include <cstdint>
#include <span>

#include "bsp/formula.h"
#include "bsp/scene/polygon.h"

namespace polychain {

/// A subtree with fewer pieces than this is not worth a task of its own.
inline constexpr std::size_t pieces_per_task = 96;

/// A mesh that is the only operand of a region is tested for self-intersection once it has at most
/// this many pieces there.
inline constexpr std::size_t most_tested_pieces = 2048;

/// The part of a facet that lies in a region, and not merely on its border.
struct Piece {
  /// How close the splitters so far have come to the facet. Clear: all missed its box. Near: one
  /// may have met its box, but left the facet whole. Split: the piece is only a part of the facet.
  enum Contact : std::uint32_t { Clear, Near, Split };

  /// The outcome of SelfIntersectionTest. The parts of a piece inherit it.
  enum Proof : std::uint32_t { Untested, Proven, Unproven };

  FloatBox box;
  const Corner* corners;  ///< Null until some step needs those of an unsplit facet.
  std::uint32_t facet;
  std::uint32_t size : 28;
  std::uint32_t contact : 2;
  std::uint32_t proof : 2;

  [[nodiscard]] static Piece whole(const Scene& scene, std::uint32_t facet) {
    const FacetVertices vertices = scene.vertices(facet);
    const auto approx_at = [&](std::size_t i) -> const IntervalPoint& {
      return scene.approx(vertices[i]);
    };
    return {FloatBox::around(vertices.size(), approx_at), nullptr, facet, 0, Clear, Untested};
  }
  [[nodiscard]] static Piece part(const Polygon& part, std::uint32_t proof) {
    assert(part.size >= 2);
    return {part.box(), part.corners, part.facet, part.size, Split, proof};
  }
  /// This piece, after a splitter has come near it without splitting it. `polygon` has its corners.
  [[nodiscard]] Piece approached(const Polygon& polygon) const {
    return {box, polygon.corners, facet, polygon.size, is_split() ? Split : Near, proof};
  }

  [[nodiscard]] bool is_unproven() const { return proof == Unproven; }
  [[nodiscard]] bool is_split() const { return contact == Split; }
  [[nodiscard]] Polygon polygon(const Clipper& clipper) const {
    return corners != nullptr ? Polygon{corners, size, facet} : clipper.whole(facet);
  }
};

/// An instance that has pieces in a region, and that the region's formula still depends on.
struct Operand {
  std::span<const Piece> pieces;
  FloatBox box;
  std::uint32_t instance;
  std::int32_t winding;  ///< At the region's reference point. Unused for convex instances.
};

/// The half-spaces that bound a region: a linked list of the splitters from its node up to the
/// root.
struct Path {
  const Plane* plane;
  int side;
  const Path* before;
};

/// A point of a region at which the operands' winding numbers are known. It is either exactly
/// `approx.centre`, or a weighted mean of three corners of a polygon on the region's border.
struct ReferencePoint {
  IntervalPoint approx;
  Polygon polygon;  ///< Without corners if the point is `approx.centre`.
  std::array<double, 3> weights;
};

/// The convex part of space that belongs to a node, and all that is still open inside it. It always
/// has an interior.
struct Region {
  std::span<const Term> formula;  ///< Over `operands`, which it names in their order.
  std::span<const Operand> operands;
  std::size_t piece_count;
  const Path* path;
  /// Null if all operands are convex, and during refinement, which needs no winding numbers.
  const ReferencePoint* reference;
  int depth;
};

/// A plane to split a region on, and the piece that it comes from, if any.
struct Splitter {
  const Plane* plane;
  const Piece* piece;
};

}  // namespace polychain
