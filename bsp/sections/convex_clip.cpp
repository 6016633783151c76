// Within a region, a convex operand is what lies behind the planes of its pieces. The operands are
// applied one after another. Each is clipped out of the polygon plane by plane, which leaves a core
// inside it and some parts outside, and each of those goes on to the next operand that still
// matters there. If they all end with the same role, the polygon stays whole.
#include "bsp/sections/convex_clip.h"

#include <algorithm>
#include <bit>

namespace polychain {

Role ConvexClipper::clip_by_next(const Polygon& polygon, const OperandBits& bits,
                                 std::uint64_t needed) const {
  // A part often lies outside one plane of an operand, and splitting it by the others is in vain.
  OperandBits rest = bits;
  std::uint64_t left = needed;
  for (; left != 0; left &= left - 1) {
    const auto next = static_cast<std::uint32_t>(std::countr_zero(left));
    if (!is_certainly_outside(polygon, contacts_.of_operand[next] & crossing_)) break;
    rest = rest.given(next, false);
  }
  if (left == needed)
    return clip_by(static_cast<std::uint32_t>(std::countr_zero(left)), polygon, bits);
  const BitFormula::Outcome outcome = formula_.evaluate(rest, rivals_);
  const std::uint64_t next = outcome.needed & -outcome.needed;
  if (next == 0 || next != (left & -left)) return clip(polygon, rest, outcome);
  return clip_by(static_cast<std::uint32_t>(std::countr_zero(next)), polygon, rest);
}

Role ConvexClipper::clip_by(std::uint32_t operand, const Polygon& polygon,
                            const OperandBits& bits) const {
  struct Part {
    Polygon polygon;
    Role role;
    Part* next;
  };
  const OperandBits outside = bits.given(operand, false);
  const auto miss = [&] { return clip(polygon, outside, formula_.evaluate(outside, rivals_)); };
  const PieceSet members = contacts_.of_operand[operand];
  Arena& scratch = Arena::scratch();
  const Arena::Scope scope(scratch);
  Part* parts = nullptr;
  Polygon core = polygon;
  for (const std::size_t i : members& crossing_) {
    const auto [plane, inner] = contacts_.planes[i];
    const Sides halves = clipper_.split(core, *plane);
    core = halves.on_side(inner);
    if (core.size == 0) return miss();
    if (halves.is_split()) parts = scratch.keep(Part{halves.on_side(-inner), {}, parts});
  }
  if (!lies_behind(core, members & undecided_)) return miss();

  const OperandBits inside = bits.given(operand, true);
  const Role role = clip(core, inside, formula_.evaluate(inside, rivals_));
  if (parts == nullptr) return role;
  const BitFormula::Outcome outcome = formula_.evaluate(outside, rivals_);
  bool alike = may_rejoin(polygon, role);
  for (Part* part = parts; part != nullptr; part = part->next) {
    part->role = clip(part->polygon, outside, outcome);
    alike = alike && part->role == role;
  }
  if (alike) return role;
  write(fragments_, core, role);
  for (const Part* part = parts; part != nullptr; part = part->next)
    write(fragments_, part->polygon, part->role);
  return Role::Mixed;
}

bool ConvexClipper::is_certainly_outside(const Polygon& polygon, PieceSet pieces) const {
  for (const std::size_t i : pieces) {
    const InwardPlane& bound = contacts_.planes[i];
    const auto is_outside = [&](const Corner& corner) {
      const ApproximatePlane& plane = bound.plane->approximation;
      return -bound.inner_side * plane.value_at(corner.approx) > plane.error_at(corner.approx);
    };
    if (std::ranges::all_of(polygon.all(), is_outside)) return true;
  }
  return false;
}

/// No facet of the operand passes through the core, so one corner decides, unless it lies on one of
/// the planes.
bool ConvexClipper::lies_behind(const Polygon& core, PieceSet pieces) const {
  for (std::size_t corner = 0; corner < core.size; ++corner) {
    bool touches = false;
    for (const std::size_t i : pieces) {
      const int side = side_of(scene_, core, corner, *contacts_.planes[i].plane);
      if (side == -contacts_.planes[i].inner_side) return false;
      touches = touches || side == 0;
    }
    if (!touches) break;
  }
  return true;
}

}  // namespace polychain
