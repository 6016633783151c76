// One pass from the operands to the root finds what is known of each gate. One pass back finds the
// operands that can be reached through open gates. An Or is a negated And of its negated operands.
#include "bsp/sections/bit_formula.h"

#include <bit>
#include <cassert>

namespace polychain {

BitFormula::BitFormula(std::span<const Term> formula, std::size_t count) : operand_count_(count) {
  assert(!formula.empty() && formula.size() <= max_terms);
  struct Input {
    std::size_t bit;
    bool negated;
  };
  std::array<Input, max_terms> stack{};
  std::size_t size = 0;
  for (const Term& term : formula) {
    if (term.kind == Term::Kind::Operand) {
      stack[size++] = {term.value, term.negated};
      continue;
    }
    const bool is_or = term.kind == Term::Kind::Or;
    Gate gate{0, 0, term.kind == Term::Kind::Xor};
    size -= term.value;
    for (const Input& input : std::span(stack).subspan(size, term.value))
      (input.negated != is_or ? gate.negated : gate.plain) |= std::uint64_t{1} << input.bit;
    stack[size++] = {count + gate_count_, term.negated != is_or};
    gates_[gate_count_++] = gate;
  }
  assert(size == 1 && stack[0].bit + 1 == formula.size());
  is_negated_ = stack[0].negated;
}

BitFormula::Outcome BitFormula::evaluate(OperandBits bits, std::uint64_t rivals) const {
  if ((rivals & bits.may_differ & ~bits.open()) != 0) return {0, Role::None};
  std::size_t last = operand_count_ - 1;
  for (const Gate& gate : std::span(gates_).first(gate_count_)) {
    ++last;
    const std::uint64_t inputs = gate.plain | gate.negated;
    for (std::size_t side = 0; side < 2; ++side) {
      const std::uint64_t yes =
          (gate.plain & bits.present[side]) | (gate.negated & bits.absent[side]);
      const std::uint64_t no =
          (gate.plain & bits.absent[side]) | (gate.negated & bits.present[side]);
      bool is_true = yes == inputs;
      bool is_false = no != 0;
      if (gate.is_xor) {
        const bool is_known = (yes | no) == inputs;
        is_true = is_known && std::popcount(yes) % 2 == 1;
        is_false = is_known && !is_true;
      }
      bits.present[side] |= static_cast<std::uint64_t>(is_true) << last;
      bits.absent[side] |= static_cast<std::uint64_t>(is_false) << last;
    }
    const std::uint64_t alike =
        (bits.present[0] & bits.present[1]) | (bits.absent[0] & bits.absent[1]);
    bits.may_differ |= static_cast<std::uint64_t>((inputs & bits.may_differ) != 0) << last & ~alike;
  }
  const std::uint64_t root = std::uint64_t{1} << last;
  if ((bits.may_differ & root) == 0) return {0, Role::None};
  const std::uint64_t open = bits.open();
  std::uint64_t needed = (root | rivals) & open;
  for (std::size_t i = gate_count_; i-- > 0; --last)
    needed |= (gates_[i].plain | gates_[i].negated) & open & -((needed >> last) % 2);
  const bool is_behind = ((bits.present[0] & root) != 0) != is_negated_;
  return {needed & ((std::uint64_t{1} << operand_count_) - 1),
          is_behind ? Role::Forward : Role::Reversed};
}

}  // namespace polychain
