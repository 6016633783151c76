// A convex operand is present at a point that lies behind all its chords in the parent part, or at
// the start, behind all its pieces in the region.
//
// Any other operand is given by its winding numbers. They come from an anchor in the region to
// the whole polygon by a trace in space (winding.h), and from each part to its halves by a trace in
// the plane, which counts the chords that it crosses. A trace through the common end of two chords
// counts that end as lying to its right, for both chords alike.
#include "bsp/sections/operand_section.h"

#include <algorithm>
#include <cassert>
#include <optional>

namespace polychain {

/// A point that is made exact at most once. In a sliver, every test may need that.
class PresenceTest::TestPoint {
 public:
  TestPoint(const Scene& scene, const ReferencePoint& reference)
      : point(reference), scene_(scene) {}

  [[nodiscard]] const ExactPoint& exactly() const {
    return exact_ ? *exact_ : exact_.emplace(exact(scene_, point));
  }
  [[nodiscard]] int side_of(const Plane& plane) const {
    const int side = plane.approximation.certain_side(point.approx);
    return side != 0 ? side : dot_sign(scene_.exact(plane), exactly());
  }

  const ReferencePoint& point;

 private:
  const Scene& scene_;
  mutable std::optional<ExactPoint> exact_;
};

Presence PresenceTest::presence(const OperandSection& section) const {
  if (section.fill == Surface::Fill::Convex) return convex_presence(section);
  const auto [behind, in_front] = sample(section).windings;
  return (encloses(section.fill, behind) ? present_behind : 0) |
         (encloses(section.fill, in_front) ? present_in_front : 0);
}

Presence PresenceTest::convex_presence(const OperandSection& section) const {
  assert(section.chords.empty());
  const ReferencePoint inside = somewhere_in(section.part, 0);
  const TestPoint point(scene_, inside);
  if (section.parent != nullptr) {
    const auto is_behind = [&](const PieceChord* chord) {
      return point.side_of(*chord->plane) == chord->inner_side;
    };
    return std::ranges::all_of(section.parent->chords, is_behind) ? section.parent->open
                                                                  : present_nowhere;
  }
  const std::uint32_t own = section.part.facet;
  Presence presence = present_around;
  for (const Piece& piece : section.operand->pieces) {
    const Plane& plane = scene_.plane(piece.facet);
    const int inner = scene_.inner_side(piece.facet);
    if (&plane == &scene_.plane(own)) {
      presence = inner == scene_.inner_side(own) ? present_behind : present_in_front;
    } else if (point.side_of(plane) != inner) {
      return present_nowhere;
    }
  }
  return presence;
}

const WindingSample& PresenceTest::sample(const OperandSection& section) const {
  if (section.is_sampled) return section.sample;
  WindingSample& own = section.sample;
  // The points that are not in general position lie on finitely many lines, so this ends, nearly
  // always at the first attempt.
  for (std::uint64_t attempt = 0; !section.is_sampled; ++attempt) {
    own.point = somewhere_in(section.part, attempt);
    if (section.parent != nullptr) {
      section.is_sampled = carry(*section.parent, own);
      continue;
    }
    const TestPoint point(scene_, own.point);
    const auto holds_point = [&](const PieceChord* chord) {
      return point.side_of(*chord->plane) == 0;
    };
    if (std::ranges::any_of(section.chords, holds_point)) continue;
    if (const auto windings =
            windings_beside(scene_, *section.operand, *section.anchor, own.point)) {
      own.windings = *windings;
      section.is_sampled = true;
      // The next polygon is likely to be near this one, and a short trace is cheap.
      if (!section.has_facet) *section.anchor = {own.point, own.windings[0]};
    }
  }
  return own;
}

/// Writes the winding numbers at the point of `to`. False if that is not in general position.
bool PresenceTest::carry(const OperandSection& from, WindingSample& to) const {
  const WindingSample& start = sample(from);
  to.windings = start.windings;
  const TestPoint first(scene_, start.point);
  const TestPoint last(scene_, to.point);
  for (const PieceChord* chord : from.chords) {
    const int side = last.side_of(*chord->plane);
    if (side == 0) return false;
    if (side == first.side_of(*chord->plane)) continue;
    if (scene_.dimension() == 3 &&
        is_left_of(first, last, *chord, 0) == is_left_of(first, last, *chord, 1)) {
      continue;
    }
    if ((chord->sides & present_behind) != 0) to.windings[0] += side * chord->inner_side;
    if ((chord->sides & present_in_front) != 0) to.windings[1] += side * chord->inner_side;
  }
  return true;
}

bool PresenceTest::is_left_of(const TestPoint& from, const TestPoint& to, const PieceChord& chord,
                              std::size_t end) const {
  const int axis = main_axis(scene_.plane(to.point.polygon.facet).approximation.normal);
  if (const int sign =
          certain_turn(from.point.approx, to.point.approx, chord.ends[end].approx, axis))
    return sign > 0;
  const ExactPoint& first = from.exactly();
  const ExactPoint& second = to.exactly();
  return turn(first, second, scene_.exact(splitter_.end_of(chord, end)), axis) > 0;
}

}  // namespace polychain
