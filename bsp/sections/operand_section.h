// What one operand looks like in a convex part of a polygon, and its presence where it has no
// chord.
#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "bsp/facets/winding.h"
#include "bsp/sections/chord.h"

namespace polychain {

/// A point of a part, on the plane of none of an operand's chords, and the operand's winding
/// numbers just behind it and just in front.
struct WindingSample {
  ReferencePoint point;
  std::array<std::int32_t, 2> windings;
};

/// An operand within a convex part of a polygon. It lives in the scratch arena.
struct OperandSection {
  const Operand* operand;
  WindingAnchor* anchor;         ///< At the start, unless the operand is convex.
  const OperandSection* parent;  ///< In the part that this one is a half of. Null at the start.
  Polygon part;
  std::span<const PieceChord* const> chords;
  Surface::Fill fill;
  bool has_facet;  ///< Whether the operand may have a facet in the part.
  Presence open;   ///< The sides on which it has chords.
  Presence known;  ///< Its presence on the other sides.
  mutable bool is_sampled;
  mutable WindingSample sample;

  [[nodiscard]] PresenceSet presences() const {
    if (!has_facet && open != present_nowhere) return alike_on_both_sides;
    return open == present_around ? any_presence : only(known) | only(known | open);
  }
};

/// Tells where operands are present, by testing one point of a part.
class PresenceTest {
 public:
  PresenceTest(const Scene& scene, const ChordSplitter& splitter)
      : scene_(scene), splitter_(splitter) {}

  /// The presence of an operand, which holds all over its part on the sides that are not open.
  /// \pre If the operand is convex, it has no chords there.
  [[nodiscard]] Presence presence(const OperandSection& section) const;
  /// Computed on first use, from the samples of the parents.
  /// \pre The operand is not convex.
  const WindingSample& sample(const OperandSection& section) const;

 private:
  class TestPoint;

  [[nodiscard]] Presence convex_presence(const OperandSection& section) const;
  [[nodiscard]] bool carry(const OperandSection& from, WindingSample& to) const;
  [[nodiscard]] bool is_left_of(const TestPoint& from, const TestPoint& to, const PieceChord& chord,
                                std::size_t end) const;

  const Scene& scene_;
  const ChordSplitter& splitter_;
};

}  // namespace polychain
