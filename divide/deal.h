// Dealing pieces to the sides of a cut by their boxes alone.
#pragma once

#include <array>
#include <functional>
#include <span>

#include "divide/region.h"

namespace polychain {

/// +1 if the box is certainly above the plane, -1 if below, otherwise 0.
[[nodiscard]] inline int certain_side(const Bounds& box, const Plane& plane) {
  if (plane.kind() != Plane::Kind::Axis) return box.certain_side(plane.approximation);
  return static_cast<int>(box.low[plane.axis()] >= plane.position()) -
         static_cast<int>(box.high[plane.axis()] <= plane.position());
}

/// The pieces of one operand on one side, as they are dealt.
struct Pile {
  Piece* pieces = nullptr;
  std::size_t size = 0;
  Bounds box = Bounds::empty();

  void add(const Piece& piece) {
    pieces[size++] = piece;
    box.add(piece.box);
  }
};

/// An operand's piles, below and above, with room for the pieces that are left to deal.
struct Deal {
  std::array<Pile, 2> piles;
  std::span<std::reference_wrapper<const Piece>> undecided;
};

/// Deals the pieces whose boxes miss the plane, into this thread's scratch arena.
[[nodiscard]] Deal deal_by_boxes(std::span<const Piece> pieces, const Plane& plane);

/// The same in parallel, for each operand whose own box meets the plane. The others get nothing.
[[nodiscard]] std::span<const Deal> deal_by_boxes(std::span<const Operand> operands,
                                                  const Plane& plane);

}  // namespace polychain
