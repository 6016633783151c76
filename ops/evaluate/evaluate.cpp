// An evaluation has four steps:
//   1. culled() drops the operands that lie outside the box of the result.
//   2. evaluate_instanced_parts() replaces repeated subexpressions by their surfaces.
//   3. flatten() pushes the transforms down, which leaves one formula.
//   4. evaluate_locally() takes that if it is mostly one mesh or one earlier result in 3D.
//      multiply_out() does if it only unites and intersects chains without facets, and few pairs
//      arise, or if it is a small edit of a large chain (chain_edit.h).
//      Otherwise evaluate_by_bsp() does.
// Strategy::Direct skips step 2, and multiplies out everything but a lone surface. Each choice
// depends on the expression and its shortcut alone, which are fixed when it is made, except that
// above 3D it matters whether a large chain has been measured or edited before.
#include "ops/evaluate/evaluate.h"

#include <algorithm>
#include <atomic>
#include <cassert>
#include <utility>

#include <fmt/format.h>

#include <polychain/error.h>

#include "brep/boundary_surface.h"
#include "kernel/parallel/parallel.h"
#include "kernel/surface/nested_shells.h"
#include "ops/chains/chain_boundary.h"
#include "ops/chains/tree_sums.h"
#include "ops/evaluate/bsp_strategy.h"
#include "ops/evaluate/chain_edit.h"
#include "ops/evaluate/facet_tree_solid.h"
#include "ops/evaluate/instancing.h"
#include "ops/evaluate/local_method.h"
#include "ops/expression/cull.h"

namespace polychain {
namespace {

/// An expression that grows by no more cells than this is not worth a BSP tree.
constexpr double small_growth = 256;

bool is_surface(const Node& node) {
  return std::holds_alternative<std::shared_ptr<const Surface>>(node.content());
}

/// Whether the expression only unites and intersects chains, and has few pairs to multiply.
/// \pre No operand is a surface.
bool is_cheap_to_multiply(Workspace& workspace, const FlatExpression& flat) {
  std::vector<double> counts;
  double allowed = small_growth;
  for (const Term& term : flat.formula) {
    if (term.negated || term.kind == Term::Kind::Xor) return false;
    if (term.kind == Term::Kind::Operand) {
      assert(!is_surface(*flat.operands[term.value].node));
      const Chain& chain = *evaluate(workspace, *flat.operands[term.value].node).chain;
      counts.push_back(static_cast<double>(workspace.cell_count(chain)));
      allowed += counts.back();
      continue;
    }
    const bool is_product = term.kind == Term::Kind::And;
    double count = is_product ? 1 : 0;
    for (std::uint32_t i = 0; i < term.value; ++i, counts.pop_back()) {
      count = is_product ? count * counts.back() : count + counts.back();
      if (count > allowed) return false;
    }
    counts.push_back(count);
  }
  return true;
}

/// Whether an expression only applies a few shapes to trees that stay in their places.
bool is_local_edit(const Node& node) {
  const auto* boolean = std::get_if<Node::Boolean>(&node.content());
  if (boolean == nullptr || boolean->operands.size() > 8) return false;
  return std::ranges::all_of(boolean->operands, [](const Node::Boolean::Operand& operand) {
    const Node* own = operand.node.get();
    const Evaluation* evaluation = own->results().evaluation.peek();
    if (std::holds_alternative<std::shared_ptr<Chain>>(own->content()))
      return evaluation != nullptr && (evaluation->tree || evaluation->chain->tree());
    while (const auto* transform = std::get_if<Node::Transform>(&own->content()))
      own = transform->operand.get();
    return is_surface(*own);
  });
}

/// Replaces the meshes that are nested shells by Simple surfaces, which the result keeps alive.
Substitutes substitute_nested_shells(FlatExpression& flat) {
  Substitutes substitutes;
  for (FlatExpression::Operand& operand : flat.operands) {
    const auto* mesh = std::get_if<std::shared_ptr<const Surface>>(&operand.node->content());
    if (mesh == nullptr || (*mesh)->fill() <= Surface::Fill::Simple) continue;
    const auto [entry, is_new] = substitutes.try_emplace(operand.node);
    if (auto simple = is_new ? as_simple_if_nested(**mesh) : nullptr)
      entry->second = Node::make(3, std::move(simple));
    if (entry->second) operand.node = entry->second.get();
  }
  return substitutes;
}

Evaluation compute(Workspace& workspace, const Node& node) {
  if (const auto* chain = std::get_if<std::shared_ptr<Chain>>(&node.content())) return {*chain, {}};
  const int dimension = node.dimension();
  const bool is_direct_forced = workspace.options().strategy == Strategy::Direct;
  const Substitutes substitutes =
      is_direct_forced ? Substitutes() : evaluate_instanced_parts(workspace, node);
  FlatExpression flat = flatten(node, substitutes);
  const Substitutes simplified = substitute_nested_shells(flat);
  if (auto edit = evaluate_as_chain_edit(workspace, dimension, flat)) return std::move(*edit);
  bool has_facets = false;
  for (const FlatExpression::Operand& operand : flat.operands) {
    has_facets |= is_surface(*operand.node) || evaluate(workspace, *operand.node).has_facets();
  }
  if (dimension == 3 && has_facets && !is_direct_forced) {
    if (std::optional<Evaluation> local = evaluate_locally(workspace, flat))
      return *std::move(local);
  }
  const bool is_direct =
      is_direct_forced ? !is_surface(node) : !has_facets && is_cheap_to_multiply(workspace, flat);
  if (!is_direct) return evaluate_by_bsp(workspace, dimension, flat, Overlap::Allowed);
  return evaluate_directly(workspace, dimension, flat);
}

template <class Test>
bool all_cells(Workspace& workspace, const Chain& chain, const Test& test) {
  return workspace.with_algebra(chain.dimension(), [&](const CellAlgebra& algebra) {
    const Cells cells = algebra.living(chain.cells());
    std::atomic<bool> all = true;
    for_each_index(cells.size(), 16, [&](std::size_t i) {
      if (all && !test(algebra, *cells[i])) all = false;
    });
    return all.load();
  });
}

bool is_bounded_cell(const CellAlgebra& algebra, Cell& cell) {
  const IntervalBox& box = algebra.box(cell);
  for (int axis = 0; axis < algebra.dimension(); ++axis) {
    for (const int sign : {-1, 1}) {
      if ((sign < 0 ? -box.sides[axis].low : box.sides[axis].high) < infinity) continue;
      Row direction(algebra.dimension());
      direction[axis] = sign;
      if (!algebra.feasibility().maximum(algebra.facet_half_spaces(cell), direction)) return false;
    }
  }
  return true;
}

}  // namespace

const Evaluation& evaluate(Workspace& workspace, const Node& node) {
  require_rounding_to_nearest();
  const Node::Results& results = node.results();
  if (const Evaluation* known = results.evaluation.peek()) return *known;
  const NodePtr shortcut = results.shortcut.get();
  const Evaluation& evaluation = results.evaluation.get([&] {
    // A small probe of a large result is quickest as the few operands that it meets.
    if (!shortcut || !is_local_edit(*shortcut)) {
      const NodePtr smaller = culled(node, node.box());
      if (!shortcut || (smaller && 4 * smaller->leaf_count() <= node.leaf_count()))
        return compute(workspace, smaller ? *smaller : node);
    }
    const NodePtr smaller = culled(*shortcut, shortcut->box());
    return compute(workspace, smaller ? *smaller : *shortcut);
  });
  results.shortcut.set(nullptr);
  return evaluation;
}

FlatExpression as_operand(const Node& node) {
  return {{{Term::Kind::Operand, false, 0}}, {{&node, nullptr}}};
}

const Boundary* facet_boundary(Workspace& workspace, const Node& node) {
  const Evaluation& evaluation = evaluate(workspace, node);
  if (!evaluation.has_facets()) return nullptr;
  const auto assemble = [&] {
    return evaluation.tree ? evaluation.tree->boundary()
                           : std::make_shared<const Boundary>(evaluation.fragments);
  };
  return node.results().boundary.get(assemble).get();
}

const std::shared_ptr<const Surface>& surface_of(Workspace& workspace, const Node& node) {
  return node.results().surface.get([&] { return surface_of(*facet_boundary(workspace, node)); });
}

bool has_boundary(Workspace& workspace, const Node& node) {
  if (node.dimension() != 2 && node.dimension() != 3) return false;
  const Evaluation& evaluation = evaluate(workspace, node);
  if (evaluation.has_facets()) return evaluation.is_bounded;
  return node.results().boundary.peek() != nullptr ||
         is_tree_within(*evaluation.chain, max_coordinate) ||
         all_cells(workspace, *evaluation.chain, [](const CellAlgebra& algebra, Cell& cell) {
           return algebra.corners(cell) != nullptr;
         });
}

const std::shared_ptr<const Boundary>& boundary_of(Workspace& workspace, const Node& node) {
  if (node.dimension() != 2 && node.dimension() != 3) {
    throw DimensionError(
        fmt::format("a boundary needs 2 or 3 dimensions, not {}", node.dimension()));
  }
  if (!has_boundary(workspace, node)) {
    require_bounded(workspace, node);
    throw LimitError(fmt::format("a boundary needs coordinates below {}", max_coordinate));
  }
  static_cast<void>(facet_boundary(workspace, node));
  return node.results().boundary.get([&] {
    return std::make_shared<Boundary>(
        fragments_of_cells(workspace, *evaluate(workspace, node).chain));
  });
}

bool is_bounded(Workspace& workspace, const Node& node) {
  const Evaluation& evaluation = evaluate(workspace, node);
  if (evaluation.has_facets()) return evaluation.is_bounded;
  const Chain& chain = *evaluation.chain;
  if (is_tree_within(chain, infinity)) return true;
  return chain.caches().is_bounded.get(
      [&] { return all_cells(workspace, chain, is_bounded_cell); });
}

void require_bounded(Workspace& workspace, const Node& node) {
  if (!is_bounded(workspace, node)) throw UnboundedError("the solid is unbounded");
}

}  // namespace polychain
