#include "divide/remnant.h"

#include <algorithm>
#include <utility>

#include "kernel/parallel.h"

namespace polychain {
namespace {

/// The part of the territory inside the remnant, except that `flipped` faces the other way.
HalfSpaces system_of(const HyperplaneTable& table, const Territory& territory,
                     const Remnant& remnant, std::optional<Component> flipped) {
  HalfSpaces system = half_spaces_of(table, remnant.rows);
  for (std::size_t i = 0; i < system.size(); ++i) {
    if (remnant.rows[i] == flipped) system[i] = system[i].opposite();
  }
  system.insert(system.end(), territory.bounds.begin(), territory.bounds.end());
  return system;
}

/// Brings a remnant up to date with the last cuts. Its two points spare most of the LPs.
Truth update(const Examiner& examiner, const Territory& territory, std::span<const Component> cuts,
             const Remnant& before, Remnant& remnant) {
  const auto added = std::span(territory.bounds).last(cuts.size());
  for (std::size_t i = 0; i < cuts.size(); ++i) {
    if (std::ranges::count(before.rows, cuts[i].opposite()) > 0) {
      ++examiner.counters().settled_by_flags;
      return Truth::False;
    }
    if (added[i].opposite().surely_holds(*before.envelope)) {
      ++examiner.counters().settled_by_proofs;
      return Truth::False;
    }
  }
  remnant = before;
  for (const Component cut : cuts) std::erase(remnant.rows, cut);

  const auto is_kept = [&](const Coordinates& p) { return !p.empty() && surely_hold(added, p); };
  if (!is_kept(remnant.inside)) {
    Finding finding = examiner.judge().examine(system_of(examiner.table(), territory, remnant, {}),
                                               before.inside);
    examiner.judge().count_settled(finding);
    if (!finding.has_interior) return Truth::False;
    remnant.inside = std::move(finding.witness);
  }
  if (is_kept(remnant.outside)) return Truth::Open;
  for (; !remnant.rows.empty(); remnant.rows.pop_back()) {
    Finding finding = examine_beyond(examiner, territory, remnant, remnant.rows.back());
    if (!finding.has_interior) continue;
    remnant.outside = std::move(finding.witness);
    return Truth::Open;
  }
  return Truth::True;
}

}  // namespace

Territory confined(const Examiner& examiner, const Territory& whole,
                   std::span<const Component> cuts) {
  Territory part{whole.bounds, Truth::Open, Formula(whole.formula.size()), {}};
  for (const Component cut : cuts) part.bounds.push_back(half_space_of(examiner.table(), cut));
  std::vector<Remnant> remnants(whole.remnants.size());
  std::vector<Truth> truths(remnants.size());
  for_each_index(remnants.size(), 64, [&](std::size_t i) {
    truths[i] = update(examiner, part, cuts, whole.remnants[i], remnants[i]);
  });
  const Simplified simplified = simplify(whole.formula, truths, part.formula.data());
  part.truth = simplified.truth;
  part.formula.resize(simplified.size);
  for (Term& term : part.formula) {
    if (term.kind != Term::Kind::Operand) continue;
    part.remnants.push_back(std::move(remnants[term.value]));
    term.value = static_cast<std::uint32_t>(part.remnants.size() - 1);
  }
  return part;
}

bool reaches_into(const Examiner& examiner, const Territory& territory, const Remnant& remnant,
                  HalfSpace half_space) {
  return half_space.surely_holds(remnant.inside) ||
         examiner.judge()
             .examine(system_of(examiner.table(), territory, remnant, {}), half_space,
                      remnant.inside)
             .has_interior;
}

Finding examine_beyond(const Examiner& examiner, const Territory& territory, const Remnant& remnant,
                       Component row) {
  return examiner.judge().examine(system_of(examiner.table(), territory, remnant, row),
                                  remnant.inside);
}

}  // namespace polychain
