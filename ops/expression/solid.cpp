// Building expressions. Nothing is evaluated here.
#include <algorithm>
#include <array>
#include <cassert>
#include <utility>

#include <fmt/format.h>

#include <polychain/error.h>

#include "gc/workspace.h"
#include "kernel/numeric/irrational.h"
#include "kernel/support/internal_work.h"
#include "ops/expression/access.h"
#include "ops/expression/union_of_two.h"
#include "ops/labels/labelling.h"

namespace polychain {
namespace {

using Kind = Term::Kind;

Solid constant(Kind kind, int dimension, const Space& space) {
  if (dimension < 1 || dimension > max_dimension) {
    throw DimensionError(
        fmt::format("the dimension must be from 1 to {}, not {}", max_dimension, dimension));
  }
  return Access::solid(space, Node::make(dimension, Node::Boolean{kind, {}}));
}

const NodePtr& operand(const Solid& solid) { return Node::without_results(Access::node(solid)); }

/// What stands for an operand in a shortcut: its result if a query has made one that is worth
/// starting from, or else its own shortcut. Null if it has neither.
NodePtr head_start(const Solid& solid) {
  const NodePtr& node = Access::node(solid);
  if (InternalWork::is_under_way() || operand(solid) == node) return nullptr;
  NodePtr shortcut = node->results().shortcut.get();
  const Evaluation* evaluation = node->results().evaluation.peek();
  if (evaluation == nullptr || (node->leaf_count() <= 1 && !evaluation->tree)) return shortcut;
  return Access::node(solid.evaluated());
}

/// `content(node_of)` makes the content of a step, with `node_of(solid)` for each operand.
template <class Content>
Solid step_over(std::span<const Solid> operands, const Content& content) {
  const Solid& first = operands.front();
  for (const Solid& solid : operands) require_compatible(first, solid);
  const NodePtr node = Node::make(first.dimension(), content(operand));
  if (std::ranges::any_of(operands,
                          [](const Solid& solid) { return head_start(solid) != nullptr; })) {
    const auto start_of = [](const Solid& solid) {
      NodePtr start = head_start(solid);
      return start ? start : operand(solid);
    };
    node->results().shortcut.set(Node::make(first.dimension(), content(start_of)));
  }
  Solid result = Access::solid(first.space(), node);
  if (std::ranges::none_of(operands, has_labels)) return result;
  return with_labels(result,
                     Node::make(first.dimension(), content(labelled_expression), node->box()));
}

Solid combine(Kind kind, std::span<const Solid> solids, bool negates_last = false) {
  if (solids.empty()) throw InputError("a Boolean needs at least one operand");
  if (solids.size() == 1) return solids.front();
  return step_over(solids, [&](const auto& node_of) {
    Node::Boolean boolean{kind, {}};
    boolean.operands.reserve(solids.size());
    for (const Solid& solid : solids) boolean.operands.push_back({node_of(solid)});
    boolean.operands.back().negated = negates_last;
    return boolean;
  });
}

Solid combine(Kind kind, const Solid& a, const Solid& b, bool negate_b = false) {
  return combine(kind, std::array{a, b}, negate_b);
}

Matrix identity(int dimension) {
  Matrix rows(dimension, Point(dimension + 1));
  for (int i = 0; i < dimension; ++i) rows[i][i] = 1;
  return rows;
}

void require_length(const Point& numbers, int dimension, const char* what) {
  if (std::ssize(numbers) == dimension) return;
  throw DimensionError(fmt::format("a solid of dimension {} needs as many {}, not {}", dimension,
                                   what, numbers.size()));
}

}  // namespace

Solid::Solid(Space space, std::shared_ptr<const Node> node)
    : space_(std::move(space)), node_(std::move(node)) {}

Solid Solid::empty(int dimension, const Space& space) {
  return constant(Kind::Or, dimension, space);
}

Solid Solid::everything(int dimension, const Space& space) {
  return constant(Kind::And, dimension, space);
}

int Solid::dimension() const noexcept { return node_->dimension(); }

Solid Solid::transformed(const Matrix& matrix) const {
  const int d = dimension();
  if (std::ssize(matrix) != d ||
      !std::ranges::all_of(matrix, [&](const Point& row) { return std::ssize(row) == d + 1; })) {
    throw DimensionError(
        fmt::format("a map of dimension {0} needs {0} rows of {1} numbers", d, d + 1));
  }
  return polychain::transformed(*this, Affine(matrix));
}

Solid Solid::translated(const Point& offset) const {
  require_length(offset, dimension(), "offsets");
  Matrix rows = identity(dimension());
  for (int i = 0; i < dimension(); ++i) rows[i].back() = offset[i];
  return transformed(rows);
}

Solid Solid::scaled(const Point& factors) const {
  require_length(factors, dimension(), "factors");
  Matrix rows = identity(dimension());
  for (int i = 0; i < dimension(); ++i) rows[i][i] = factors[i];
  return transformed(rows);
}

Solid Solid::rotated(const Number& degrees, int from_axis, int to_axis) const {
  if (from_axis == to_axis || std::min(from_axis, to_axis) < 0 ||
      std::max(from_axis, to_axis) >= dimension()) {
    throw DimensionError(fmt::format("a solid of dimension {} cannot turn from axis {} to axis {}",
                                     dimension(), from_axis, to_axis));
  }
  const Direction turn = direction(degrees.rational());
  const Integer one = Integer(1) << trig_bits;
  Matrix rows = identity(dimension());
  rows[from_axis][from_axis] = rows[to_axis][to_axis] = Number(ratio(turn.cos, one));
  rows[to_axis][from_axis] = Number(ratio(turn.sin, one));
  rows[from_axis][to_axis] = -rows[to_axis][from_axis];
  return transformed(rows);
}

Solid operator|(const Solid& a, const Solid& b) { return combine(Kind::Or, a, b); }
Solid operator&(const Solid& a, const Solid& b) { return combine(Kind::And, a, b); }
Solid operator-(const Solid& a, const Solid& b) { return combine(Kind::And, a, b, true); }
Solid operator^(const Solid& a, const Solid& b) { return combine(Kind::Xor, a, b); }
Solid operator~(const Solid& a) { return Solid::everything(a.dimension(), a.space()) - a; }

Solid union_of(std::span<const Solid> solids) {
  if (solids.size() != 2) return combine(Kind::Or, solids);
  // To split_bodies(), `a | b | c` has three parts. So that the list of `a | b` and `c` has two,
  // its first item goes in a union of its own, which culling, instancing and flattening see
  // through.
  return step_over(solids, [&](const auto& node_of) {
    NodePtr first = node_of(solids[0]);
    if (is_union_of_two(*first))
      first = Node::make(first->dimension(), Node::Boolean{Kind::Or, {{first}}}, first->box());
    return Node::Boolean{Kind::Or, {{first}, {node_of(solids[1])}}};
  });
}

Solid intersection_of(std::span<const Solid> solids) { return combine(Kind::And, solids); }

Solid solid_from(std::shared_ptr<const Surface> surface, const Space& space) {
  const int dimension = surface->dimension();
  return Access::solid(space, Node::make(dimension, std::move(surface)));
}

Solid transformed(const Solid& solid, Affine map) {
  assert(map.dimension() == solid.dimension());
  const auto shared = std::make_shared<const Affine>(std::move(map));
  return step_over({&solid, 1}, [&](const auto& node_of) {
    return Node::Transform{shared, node_of(solid)};
  });
}

void require_compatible(const Solid& a, const Solid& b) {
  if (a.dimension() != b.dimension()) {
    throw DimensionError(
        fmt::format("the operands have {} and {} dimensions", a.dimension(), b.dimension()));
  }
  if (a.space() != b.space()) throw SpaceError("the operands belong to different spaces");
}

}  // namespace polychain
