// The *stock* is the largest operand that is a mesh or an earlier result. At each operator on the
// way from the stock to the root of the formula, the other operands together are one *tool*. A tool
// that is a single operand is a tree as it stands; any other is evaluated by a BSP tree first. So
// the cost is that of the tools and of the contact, whatever the size of the stock.
#include "ops/evaluate/local_method.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "brep/boundary_surface.h"
#include "brep/triangulate/triangulate.h"
#include "bsp/facets/fragments.h"
#include "bsp/local/local_boolean.h"
#include "bsp/local/simplicity.h"
#include "kernel/parallel/concatenate.h"
#include "ops/evaluate/bsp_strategy.h"
#include "ops/evaluate/evaluate.h"
#include "ops/evaluate/facet_tree_solid.h"

namespace polychain {
namespace {

/// For fewer facets, a BSP tree of the whole is as quick.
constexpr std::size_t least_stock = 64;

/// The boxes of long, thin facets meet far more often than the facets do. A BSP tree, which can
/// split along them, is then the quicker way.
constexpr double most_slender = 16;
/// A mesh of doubles gets a far higher limit, because its facets are all triangles, which
/// NearSearch tells apart quickly, and because a BSP tree must make all its vertices exact.
constexpr double most_slender_of_doubles = 2048;

/// The solid inside a tree, or its complement.
struct SignedTree {
  FacetTree tree;
  bool negated = false;
  std::optional<Instance>
      instance{};  // That the tree was built from, unless a Boolean has changed it.
};

const Surface* surface_in(const Node& node) {
  const auto* surface = std::get_if<std::shared_ptr<const Surface>>(&node.content());
  return surface != nullptr ? surface->get() : nullptr;
}

bool is_given_mesh(const Surface& surface) {
  return surface.fill() > Surface::Fill::Simple || surface.has_double_vertices();
}

/// The squares of the facets' lengths over their areas, from a sample: 2 for squares, and 2.3 for
/// regular triangles.
double slenderness(const Surface& surface) {
  const auto points = surface.approximations();
  double lengths = 0;
  double areas = 0;
  for (std::size_t i = 0; i < surface.facets().size(); i += surface.facets().size() / 512 + 1) {
    const auto corners = surface.facets()[i];
    const Vec3& first = points[corners[0]].centre;
    double longest = 0;
    for (std::size_t k = 2; k < corners.size(); ++k) {
      const Vec3 u = points[corners[k - 1]].centre - first;
      const Vec3 v = points[corners[k]].centre - first;
      longest = std::max({longest, dot(u, u), dot(v, v), dot(u - v, u - v)});
      areas += std::sqrt(dot(cross(u, v), cross(u, v))) / 2;
    }
    lengths += longest;
  }
  return lengths / areas;
}

bool is_slender_mesh(const FlatExpression::Operand& operand) {
  const Surface* surface = surface_in(*operand.node);
  return surface != nullptr && is_given_mesh(*surface) && surface->facets().size() >= least_stock &&
         slenderness(*surface) >
             (surface->has_double_vertices() ? most_slender_of_doubles : most_slender);
}

/// The same surface with its large facets as triangles, or null if it has none. Otherwise each
/// polygon near such a facet would have to look at all of its corners.
std::shared_ptr<const Surface> with_small_facets(const Surface& surface) {
  const JaggedArray<std::uint32_t>& facets = surface.facets();
  if (surface.has_double_vertices()) return nullptr;  // Those are triangles.
  const auto large =
      indices_where(facets.size(), [&](std::size_t i) { return facets[i].size() > 128; });
  if (large.empty()) return nullptr;
  JaggedArray<std::uint32_t> small;
  std::vector<Triangle> triangles;
  for (std::uint32_t i = 0; i < facets.size(); ++i) {
    std::ranges::binary_search(large, i) ? triangulate_convex(facets[i], triangles)
                                         : small.push_back(facets[i]);
  }
  for (const Triangle& triangle : triangles) small.push_back(triangle);
  const auto vertices = surface.vertices();
  return std::make_shared<const Surface>(3, std::max(surface.fill(), Surface::Fill::Simple),
                                         std::vector(vertices.begin(), vertices.end()),
                                         std::move(small));
}

class LocalEvaluator {
 public:
  LocalEvaluator(Workspace& workspace, const FlatExpression& flat)
      : workspace_(workspace), flat_(flat) {}

  std::optional<Evaluation> run() {
    if (!choose_stock()) return std::nullopt;
    if (!is_edit_ && std::ranges::any_of(flat_.operands, is_slender_mesh)) return std::nullopt;
    // Whether the operands can be trees is known before any work is spent on a Boolean.
    const std::size_t first = flat_.operands.size() == 2 ? 0 : stock_;
    const std::size_t count = flat_.operands.size() == 2 ? 2 : 1;
    trees_.resize(flat_.operands.size());
    for_each_index(count, is_edit_ ? 2 : 1,
                   [&](std::size_t i) { trees_[first + i] = tree_of(flat_.operands[first + i]); });
    if (!trees_[stock_] || (count == 2 && !is_edit_ && !trees_[1 - stock_])) return std::nullopt;

    SignedTree result = apply_formula();
    if (!result.tree.root) {
      const Term constant{Term::Kind::Or, result.negated, 0};
      return evaluate_by_bsp(workspace_, 3, {{constant}, {}}, Overlap::Allowed);
    }
    return evaluation_from(
        workspace_,
        std::make_shared<FacetTreeSolid>(std::move(result.tree), std::move(result.instance)),
        !result.negated);
  }

 private:
  bool choose_stock() {
    std::size_t total = 0;
    std::size_t largest = 0;
    for (std::size_t i = 0; i < flat_.operands.size(); ++i) {
      const Node& node = *flat_.operands[i].node;
      const Surface* surface = surface_in(node);
      if (surface == nullptr && !evaluate(workspace_, node).has_facets()) return false;
      const std::size_t size =
          surface != nullptr ? surface->facets().size() : polygon_count(evaluate(workspace_, node));
      total += size;
      if (size <= largest || (surface != nullptr && !is_given_mesh(*surface))) continue;
      largest = size;
      stock_ = i;
      is_edit_ = surface == nullptr;
    }
    return largest >= least_stock && (flat_.operands.size() <= 2 || 2 * largest >= total);
  }

  static std::size_t polygon_count(const Evaluation& evaluation) {
    if (evaluation.tree) return evaluation.tree->tree().size();
    return evaluation.fragments->polygons.size() + evaluation.fragments->isolated.size();
  }

  /// Nothing for a mesh that is not proven simple.
  [[nodiscard]] std::optional<SignedTree> tree_of(const FlatExpression::Operand& operand) const {
    const Node& node = *operand.node;
    Instance instance{nullptr, operand.placement};
    bool negated = false;
    if (const auto* surface = std::get_if<std::shared_ptr<const Surface>>(&node.content())) {
      instance.surface = *surface;
    } else {
      const Evaluation& evaluation = evaluate(workspace_, node);
      negated = !evaluation.is_bounded;
      if (const FacetTreeSolid* solid = evaluation.tree.get()) {
        if (!operand.placement) return SignedTree{solid->tree(), negated, solid->instance()};
        if (solid->instance()) return placed(*solid->instance(), operand.placement, negated);
      }
      instance.surface = surface_of(workspace_, node);
    }
    const FacetTree* known = node.results().tree.peek();
    if (known != nullptr && known->root) {
      instance.surface = known->root->scene->source(0).surface;
    } else if (auto small = with_small_facets(*instance.surface)) {
      instance.surface = std::move(small);
    }
    const auto unplaced = [&]() -> const FacetTree& {
      return node.results().tree.get([&] { return FacetTree::of({instance.surface, nullptr}); });
    };
    const Surface& surface = *instance.surface;
    if (!surface.facets().empty() && surface.fill() > Surface::Fill::Simple &&
        !is_proven_simple(surface, unplaced)) {
      return std::nullopt;
    }
    // Tools that are placed need no tree in their own coordinates.
    return SignedTree{operand.placement ? FacetTree::of(instance) : unplaced(), negated, instance};
  }

  static SignedTree placed(Instance instance, const std::shared_ptr<const Affine>& map,
                           bool negated) {
    instance.placement =
        instance.placement ? std::make_shared<Affine>(*map * *instance.placement) : map;
    return {FacetTree::of(instance), negated, instance};
  }

  /// Walks the postfix formula with a stack of where each value starts in it.
  SignedTree apply_formula() {
    const std::span<const Term> formula = flat_.formula;
    SignedTree result;
    std::vector<std::size_t> starts;
    std::optional<std::size_t> depth;  // Of the stock's value in that stack.
    for (std::size_t i = 0; i < formula.size(); ++i) {
      const Term& term = formula[i];
      const std::size_t arity = term.kind == Term::Kind::Operand ? 0 : term.value;
      const std::size_t base = starts.size() - arity;
      starts.push_back(i);
      if (term.kind == Term::Kind::Operand && term.value == stock_) {
        result = *std::move(trees_[stock_]);
        depth = base;
      } else if (depth && *depth >= base && arity > 1) {
        Formula tool(formula.begin() + starts[base], formula.begin() + starts[*depth]);
        tool.insert(tool.end(), formula.begin() + starts[*depth + 1], formula.begin() + i);
        if (arity > 2) tool.push_back({term.kind, false, static_cast<std::uint32_t>(arity - 1)});
        result = applied(term.kind, result, tree_of(std::move(tool)));
      }
      if (depth && *depth >= base) {
        result.negated = result.negated != term.negated;
        depth = base;
      }
      starts.resize(base + 1);
    }
    return result;
  }

  SignedTree tree_of(Formula tool) {
    if (tool.size() == 1 && tool[0].kind == Term::Kind::Operand) {
      std::optional<SignedTree>& tree = trees_[tool[0].value];
      if (!tree) tree = tree_of(flat_.operands[tool[0].value]);
      if (tree) return {tree->tree, tree->negated != tool[0].negated};
    }
    FlatExpression flat{std::move(tool), {}};
    for (Term& term : flat.formula) {
      if (term.kind != Term::Kind::Operand) continue;
      flat.operands.push_back(flat_.operands[term.value]);
      term.value = static_cast<std::uint32_t>(flat.operands.size() - 1);
    }
    const Evaluation evaluation = evaluate_by_bsp(workspace_, 3, flat, Overlap::Allowed);
    const auto surface = surface_of(Boundary(evaluation.fragments));
    const auto small = with_small_facets(*surface);
    return {FacetTree::of({small ? small : surface, nullptr}), !evaluation.is_bounded};
  }

  static SignedTree applied(Term::Kind kind, const SignedTree& a, const SignedTree& b) {
    const auto holds = [&](bool in_a, bool in_b) {
      const bool p = in_a != a.negated;
      const bool q = in_b != b.negated;
      return kind == Term::Kind::And ? p && q : kind == Term::Kind::Or ? p || q : p != q;
    };
    const bool negated = holds(false, false);
    const TruthTable truth{{{false, holds(false, true) != negated},
                            {holds(true, false) != negated, holds(true, true) != negated}}};
    return {combine(a.tree, b.tree, truth), negated};
  }

  Workspace& workspace_;
  const FlatExpression& flat_;
  std::size_t stock_ = 0;
  bool is_edit_ = false;                          // Whether the stock is an earlier result.
  std::vector<std::optional<SignedTree>> trees_;  // By operand, as far as they have been made.
};

}  // namespace

std::optional<Evaluation> evaluate_locally(Workspace& workspace, const FlatExpression& flat) {
  return LocalEvaluator(workspace, flat).run();
}

}  // namespace polychain
