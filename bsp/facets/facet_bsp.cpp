// An evaluation places the instances (bsp/scene/) and finds the boundary (search.h). Most results
// are only ever asked for that, so the cells wait until something needs them (bsp/cells/).
#include "bsp/facets/facet_bsp.h"

#include <algorithm>
#include <cassert>

#include "bsp/cells/bsp_cells.h"
#include "bsp/facets/search.h"

namespace polychain {
namespace {

/// Puts the instances in the order in which the formula names them, and drops the others.
std::vector<Instance> in_order_of_use(Formula& formula, std::vector<Instance> instances) {
  std::vector<Instance> used;
  used.reserve(instances.size());
  for (Term& term : formula) {
    if (term.kind != Term::Kind::Operand) continue;
    used.push_back(std::move(instances[term.value]));
    term.value = static_cast<std::uint32_t>(used.size() - 1);
  }
  return used;
}

/// Whether the outside of a convex instance may be all that is left of a formula in some region.
bool may_have_convex_cavity(const Scene& scene, std::span<const Term> formula) {
  // For each subformula, whether it has a convex operand as it is, and whether it has one negated.
  std::vector<std::array<bool, 2>> stack;
  for (const Term& term : formula) {
    std::array has{term.kind == Term::Kind::Operand && scene.instances()[term.value].convex, false};
    for (std::uint32_t i = 0; term.kind != Term::Kind::Operand && i < term.value; ++i) {
      has = {has[0] || stack.back()[0], has[1] || stack.back()[1]};
      stack.pop_back();
    }
    if (term.kind == Term::Kind::Xor) has.fill(has[0] || has[1]);
    if (term.negated) std::swap(has[0], has[1]);
    stack.push_back(has);
  }
  return !stack.empty() && stack.back()[1];
}

}  // namespace

BspResult evaluate_by_facets(HyperplaneTable& table, Counters& counters,
                             std::span<const Term> formula, std::vector<Instance> instances,
                             Overlap overlap) {
  assert(table.dimension() == 2 || table.dimension() == 3);
  std::vector<Truth> truths;
  truths.reserve(instances.size());
  for (const Instance& instance : instances) {
    assert(instance.surface->dimension() == table.dimension());
    truths.push_back(instance.surface->facets().empty() ? Truth::False : Truth::Open);
  }
  Formula open(formula.size());
  const Simplified simplified = simplify(formula, truths, open.data());
  open.resize(simplified.size);

  // Far away, every operand is false.
  std::ranges::fill(truths, Truth::False);
  const Truth far_away = simplify(formula, truths, Formula(formula.size()).data()).truth;

  const auto fragments = std::make_shared<BoundaryFragments>();
  fragments->scenes.push_back(
      std::make_shared<Scene>(table.dimension(), in_order_of_use(open, std::move(instances))));
  const Scene& scene = fragments->scenes.front();
  FacetStatus status(scene.facet_count());
  FragmentWriter writer(*fragments, status);
  {
    const Arena::Scope scope(Arena::scratch());
    find_boundary(scene, whole_space(scene, open, far_away), fragments->planes, writer);
  }
  writer.finish(far_away == Truth::True);

  const bool is_disjoint = overlap == Overlap::Forbidden || !may_have_convex_cavity(scene, open);
  return {
      std::make_unique<BspCells>(table, counters, fragments, std::move(open), far_away, overlap),
      fragments, far_away == Truth::False, is_disjoint};
}

}  // namespace polychain
