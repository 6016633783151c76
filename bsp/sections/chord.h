// Chords: the segments in which pieces meet a polygon. In 2D, where polygons are segments, they are
// points, held as chords with two equal ends.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>

#include "bsp/sections/sided_formula.h"

namespace polychain {

/// A chord has a length, unless in 2D, and passes through the interior of its polygon.
struct PieceChord {
  /// Each is the meeting of the polygon's plane, `plane`, and its own `edge`.
  std::array<Corner, 2> ends;
  const Plane* plane;      ///< Of the facet.
  std::uint32_t facet;     ///< Of the piece that it comes from.
  std::int8_t inner_side;  ///< The side of `plane` that the facet's instance lies on.
  /// The sides of the polygon on which the instance's winding number steps at the chord: those that
  /// the piece reaches into.
  Presence sides;
};

/// Splits chords in the plane of one facet.
class ChordSplitter {
 public:
  ChordSplitter(const Scene& scene, std::uint32_t facet, Arena& lasting)
      : scene_(scene), plane_(scene.plane(facet)), clipper_(scene, lasting) {}

  [[nodiscard]] ImplicitPoint end_of(const PieceChord& chord, std::size_t i) const {
    return {chord.ends[i].approx, {&plane_, chord.plane, chord.ends[i].edge}, chord.ends[i].vertex};
  }

  /// For each end, +1 if it is above the plane, -1 if below, 0 if on it.
  [[nodiscard]] std::array<int, 2> sides_of(const PieceChord& chord, const Plane& plane) const {
    if (chord.plane == &plane) return {0, 0};
    const auto side_of_end = [&](std::size_t i) {
      if (chord.ends[i].edge == &plane) return 0;
      const int side = plane.approximation.certain_side(chord.ends[i].approx);
      return side != 0 ? side : scene_.exact_side(end_of(chord, i), plane);
    };
    return {side_of_end(0), side_of_end(1)};
  }

  /// \pre The ends lie strictly on opposite sides of the plane.
  [[nodiscard]] Corner crossing(const PieceChord& chord, const Plane& plane) const {
    const auto& [a, b] = chord.ends;
    return {clipper_.crossing(a.approx, b.approx, plane_, *chord.plane, plane), &plane, no_index};
  }

 protected:
  const Scene& scene_;
  const Plane& plane_;
  Clipper clipper_;
};

/// Finds the chords of pieces in one polygon. It uses this thread's scratch arena.
class ChordFinder : ChordSplitter {
 public:
  ChordFinder(const Scene& scene, const Polygon& polygon, Arena& lasting);

  /// Writes the chord of a piece, and returns whether it has one. Unless its instance `has_facet`
  /// in the polygon's plane, both sides of the polygon are alike. Then only the pieces that reach
  /// in front of it count, and they stand for both sides.
  /// \pre The piece does not lie in that plane.
  [[nodiscard]] bool find(const Piece& piece, bool has_facet, PieceChord& chord) const;

 private:
  [[nodiscard]] bool find_in_plane(const Polygon& source, bool has_facet, PieceChord& chord) const;
  [[nodiscard]] bool trim(PieceChord& chord) const;

  Polygon polygon_;
  std::int8_t* inner_sides_;  // In 3D, for each edge, the polygon's side of that edge's plane.
};

}  // namespace polychain
