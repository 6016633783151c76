// A formula on both sides of a plane at once. A point of the plane is boundary if the formula is
// true on one side of it only.
#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "bsp/facets/fragments.h"
#include "bsp/formula.h"

namespace polychain {

/// Where a solid lies next to a point of a polygon: one bit for each side of its facet.
using Presence = std::uint8_t;
inline constexpr Presence present_nowhere = 0;
inline constexpr Presence present_behind = 1;
inline constexpr Presence present_in_front = 2;
inline constexpr Presence present_around = 3;

/// The presences that a solid may have at the points of a polygon: bit p stands for presence p.
using PresenceSet = std::uint8_t;
[[nodiscard]] constexpr PresenceSet only(Presence presence) { return 1U << presence; }
/// Of a solid that has no facet in the polygon's plane.
inline constexpr PresenceSet alike_on_both_sides = only(present_nowhere) | only(present_around);
inline constexpr PresenceSet any_presence = 15;

/// What a polygon contributes to the boundary.
enum class Role : std::uint8_t {
  None,      ///< The solid is on both sides, or on neither.
  Forward,   ///< The solid is behind its facet only.
  Reversed,  ///< The solid is in front of its facet only.
  Mixed,     ///< Its parts have been written one by one.
};

/// Writes a part of a polygon, or a piece, as its role demands.
void write(FragmentWriter& fragments, const Polygon& part, Role role);
void write(FragmentWriter& fragments, const Piece& piece, Role role, bool may_be_isolated = false);

/// Whether parts of a polygon that all have this role may be written as one. Segments may not:
/// three may cross in one point, which must then be a vertex.
[[nodiscard]] inline bool may_rejoin(const Polygon& polygon, Role role) {
  return polygon.size > 2 || role == Role::None;
}

/// Like a Term, with two more kinds.
struct SidedTerm {
  enum class Kind : std::uint8_t {
    Operand,
    And,
    Or,
    Xor,
    Alike,     ///< True on both sides where operand `value` is alike on both, and else on neither.
    Constant,  ///< The presence `value`.
  };

  Kind kind;
  bool negated;
  std::uint32_t value;

  [[nodiscard]] bool names_operand() const { return kind == Kind::Operand || kind == Kind::Alike; }
};

/// What is left of a formula on a polygon. Its terms are in the scratch arena.
struct SidedFormula {
  std::span<SidedTerm> terms;  ///< In postfix order. There is at least one.
  PresenceSet presences;       ///< Of the whole formula.

  /// The role of the polygon, if it is the same all over.
  [[nodiscard]] std::optional<Role> role() const {
    if ((presences & ~alike_on_both_sides) == 0) return Role::None;
    if (presences == only(present_behind)) return Role::Forward;
    if (presences == only(present_in_front)) return Role::Reversed;
    return std::nullopt;
  }
};

/// The same terms, in the scratch arena.
[[nodiscard]] std::span<const SidedTerm> sided(std::span<const Term> formula);

/// Substitutes the operands that have only one presence, and drops those that then cease to matter.
[[nodiscard]] SidedFormula simplify(std::span<const SidedTerm> formula,
                                    std::span<const PresenceSet> operands);

/// Numbers the operands of a formula from 0, and returns their old numbers, which are below
/// `count`.
[[nodiscard]] std::span<const std::uint32_t> renumber(std::span<SidedTerm> formula,
                                                      std::size_t count);

}  // namespace polychain
