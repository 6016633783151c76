// A small formula on both sides of a polygon, as bit masks. It answers the same question as
// simplify() in sided_formula.h, with a few instructions for each operator and none for an operand.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>

#include "bsp/sections/sided_formula.h"

namespace polychain {

/// What is known of some operands all over a polygon. Bit k of each mask is for operand k.
struct OperandBits {
  std::array<std::uint64_t, 2> present{};  ///< Behind the polygon, and in front of it.
  std::array<std::uint64_t, 2> absent{};
  std::uint64_t may_differ = 0;  ///< Between the two sides.

  /// The operands that are not known on both sides.
  [[nodiscard]] std::uint64_t open() const {
    return ~((present[0] | absent[0]) & (present[1] | absent[1]));
  }

  /// These bits, for a part of the polygon that is inside or outside a convex operand.
  [[nodiscard]] OperandBits given(std::uint32_t operand, bool is_inside) const {
    const std::uint64_t bit = std::uint64_t{1} << operand;
    if (is_inside) {
      return {
          {present[0] | (bit & ~absent[0]), present[1] | (bit & ~absent[1])}, absent, may_differ};
    }
    return {present, {absent[0] | bit, absent[1] | bit}, may_differ & ~bit};
  }
};

class BitFormula {
 public:
  static constexpr std::size_t max_terms = 64;

  struct Outcome {
    /// The open operands that still matter. If there are none, the polygon has one role all over.
    std::uint64_t needed;
    Role role;
  };

  /// \pre The formula has at most max_terms terms, and names each of `count` operands.
  BitFormula(std::span<const Term> formula, std::size_t count);

  /// \param rivals Operands that take precedence: where one of them lies on one side only, the role
  /// is None.
  [[nodiscard]] Outcome evaluate(OperandBits bits, std::uint64_t rivals) const;

 private:
  /// An And or a Xor of operands and of earlier gates, whose bits follow those of the operands.
  struct Gate {
    std::uint64_t plain;
    std::uint64_t negated;
    bool is_xor;
  };

  std::array<Gate, max_terms> gates_;
  std::size_t operand_count_;
  std::size_t gate_count_ = 0;
  bool is_negated_;
};

}  // namespace polychain
