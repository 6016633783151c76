#include "ops/evaluate.h"

#include <fmt/core.h>

#include <polychain/error.h>

#include "brep/boundary_surface.h"
#include "divide/divide_by_facets.h"
#include "ops/flatten.h"

namespace polychain {
namespace {

const std::shared_ptr<const Boundary>& assembled(const Node& node, const Evaluation& evaluation) {
  return node.results().boundary.get([&] { return std::make_shared<Boundary>(evaluation.skin); });
}

Evaluation evaluate_by_facets(Workspace& workspace, int dimension, FlatExpression flat) {
  std::vector<Leaf> leaves;
  leaves.reserve(flat.operands.size());
  for (Term& term : flat.formula) {
    if (term.kind != Term::Kind::Operand) continue;
    const Node& node = *flat.operands[term.value].node;
    const auto* surface = std::get_if<std::shared_ptr<const Surface>>(&node.content());
    if (surface == nullptr) {
      // A boundary encloses the solid, or else its complement.
      const Evaluation& evaluation = evaluate(workspace, node);
      surface =
          &node.results().surface.get([&] { return surface_of(*assembled(node, evaluation)); });
      term.negated = term.negated == evaluation.is_bounded;
    }
    leaves.push_back({*surface, std::move(flat.operands[term.value].placement)});
  }
  Evaluation evaluation;
  workspace.use([&] {
    Division division =
        divide_by_facets(workspace.table(dimension), flat.formula, std::move(leaves));
    workspace.count_proofs(division.regions);
    evaluation = {workspace.adopt(dimension, std::move(division.cells), division.is_disjoint),
                  std::move(division.skin), division.is_bounded};
  });
  return evaluation;
}

}  // namespace

const Evaluation& evaluate(Workspace& workspace, const Node& node) {
  return node.results().evaluation.get(
      [&] { return evaluate_by_facets(workspace, node.dimension(), flatten(node)); });
}

const std::shared_ptr<const Boundary>& boundary_of(Workspace& workspace, const Node& node) {
  if (node.dimension() != 2 && node.dimension() != 3) {
    throw DimensionError(
        fmt::format("a boundary needs 2 or 3 dimensions, not {}", node.dimension()));
  }
  const Evaluation& evaluation = evaluate(workspace, node);
  if (!evaluation.is_bounded) throw UnboundedError("the solid is unbounded");
  return assembled(node, evaluation);
}

}  // namespace polychain
