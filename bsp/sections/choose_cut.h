// Heuristics for dividing a part of a polygon. They affect speed and fragments, never the solid.
#pragma once

#include <cstddef>
#include <span>

#include "bsp/sections/operand_section.h"

namespace polychain {

/// A plane that divides the chords about evenly and crosses few of them, or null if none is found.
/// It may fail to cross the part. A new one goes into `lasting`.
/// \pre The operands have `count` chords in all, and that is not 0.
[[nodiscard]] const Plane* balancing_cut(std::span<const OperandSection> operands,
                                         std::size_t count, Arena& lasting);

/// The plane of a chord of the operand with the fewest, which is likely to settle that operand.
/// \pre Each operand has a chord.
[[nodiscard]] const Plane& chord_cut(std::span<const OperandSection> operands);

}  // namespace polychain
