// Constant folding as in bsp/formula.cpp, over sets of presences in place of truths. An operator
// maps two sets to the set of all results. That can show a polygon to be no boundary while operands
// are still open: inside a union, say, whatever is subtracted from it.
#include "bsp/sections/sided_formula.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cassert>

namespace polychain {
namespace {

using SidedKind = SidedTerm::Kind;
using SetOperator = std::array<std::array<PresenceSet, 16>, 16>;

template <class Operator>
constexpr SetOperator over_sets(const Operator& apply) {
  SetOperator table{};
  for (unsigned i = 0; i < 16 * 16 * 4 * 4; ++i) {
    const unsigned a = i % 16, b = i / 16 % 16, p = i / 256 % 4, q = i / 1024;
    if ((a & only(p)) != 0 && (b & only(q)) != 0) table[a][b] |= only(apply(p, q));
  }
  return table;
}

/// And, Or and Xor.
constexpr std::array set_operators{over_sets(std::bit_and()), over_sets(std::bit_or()),
                                   over_sets(std::bit_xor())};

PresenceSet complement_if(bool negated, PresenceSet set) {
  return set_operators[2][only(negated ? present_around : present_nowhere)][set];
}

bool is_single(PresenceSet set) { return (set & (set - 1)) == 0; }

SidedTerm constant_term(PresenceSet set) {
  return {SidedKind::Constant, false, static_cast<std::uint32_t>(std::countr_zero(set))};
}

/// Of a term that is no operator, before its negation.
PresenceSet presences_of(const SidedTerm& term, std::span<const PresenceSet> operands) {
  if (term.kind == SidedKind::Constant) return only(term.value);
  const PresenceSet set = operands[term.value];
  if (term.kind == SidedKind::Operand) return set;
  return ((set & alike_on_both_sides) != 0 ? only(present_around) : 0) |
         ((set & ~alike_on_both_sides) != 0 ? only(present_nowhere) : 0);
}

}  // namespace

void write(FragmentWriter& fragments, const Polygon& part, Role role) {
  if (role == Role::None) return fragments.lose(part.facet);
  if (role != Role::Mixed) fragments.keep(part, role == Role::Reversed);
}

void write(FragmentWriter& fragments, const Piece& piece, Role role, bool may_be_isolated) {
  if (role == Role::None) return fragments.status().lose({&piece, 1});
  if (role != Role::Mixed) fragments.keep(piece, role == Role::Reversed, may_be_isolated);
}

std::span<const SidedTerm> sided(std::span<const Term> formula) {
  static_assert(static_cast<int>(SidedKind::Xor) == static_cast<int>(Term::Kind::Xor));
  auto* terms = Arena::scratch().allocate<SidedTerm>(formula.size());
  std::ranges::transform(formula, terms, [](const Term& term) {
    return SidedTerm{static_cast<SidedKind>(term.kind), term.negated, term.value};
  });
  return {terms, formula.size()};
}

SidedFormula simplify(std::span<const SidedTerm> formula, std::span<const PresenceSet> operands) {
  /// A finished subformula. One with a single presence has written no terms.
  struct Subformula {
    std::uint32_t start;
    PresenceSet presences;
  };
  Arena& scratch = Arena::scratch();
  auto* out = scratch.allocate<SidedTerm>(formula.size());
  Subformula* const stack = scratch.allocate<Subformula>(formula.size());
  Subformula* top = stack;
  std::uint32_t size = 0;
  for (const SidedTerm& term : formula) {
    if (term.kind == SidedKind::Operand || term.kind > SidedKind::Xor) {
      const PresenceSet set = complement_if(term.negated, presences_of(term, operands));
      *top++ = {size, set};
      out[size] = term;
      size += is_single(set) ? 0 : 1;
      continue;
    }
    top -= term.value;
    const std::uint32_t start = term.value == 0 ? size : top->start;
    const SetOperator& apply = set_operators[static_cast<std::size_t>(term.kind) - 1];
    const PresenceSet neutral =
        only(term.kind == SidedKind::And ? present_around : present_nowhere);
    PresenceSet constant = neutral;
    PresenceSet set = neutral;
    std::uint32_t count = 0;
    for (const Subformula& part : std::span(top, term.value)) {
      if (part.presences == neutral) continue;
      set = apply[set][part.presences];
      if (is_single(part.presences)) {
        constant = apply[constant][part.presences];
      } else {
        ++count;
      }
    }
    if (is_single(set)) {
      size = start;
    } else if (constant == neutral && count == 1) {
      out[size - 1].negated ^= term.negated;
    } else {
      if (constant != neutral) out[size++] = constant_term(constant), ++count;
      out[size++] = {term.kind, term.negated, count};
    }
    *top++ = {start, complement_if(term.negated, set)};
  }
  assert(top == stack + 1);
  if (size == 0) out[size++] = constant_term(stack->presences);
  return {{out, size}, stack->presences};
}

std::span<const std::uint32_t> renumber(std::span<SidedTerm> formula, std::size_t count) {
  auto* numbers = Arena::scratch().allocate<std::uint32_t>(2 * count);
  std::fill_n(numbers, count, no_index);
  std::uint32_t* old = numbers + count;
  std::uint32_t used = 0;
  for (SidedTerm& term : formula) {
    if (!term.names_operand()) continue;
    if (numbers[term.value] == no_index) old[used] = term.value, numbers[term.value] = used++;
    term.value = numbers[term.value];
  }
  return {old, used};
}

}  // namespace polychain
