// The set operations of Günther and Wong (see kernel/chain/h_vector.h). A union concatenates cells.
// An intersection takes the product of each pair, and leaves the tagged ones to the collector. A
// difference intersects with the complement of one cell after another. It must settle the pieces as
// it goes, or their number would grow exponentially, so it puts them into a CellTree, where each
// tool meets only the cells near it (ops/chains/tree_edit.h). Or is And with everything negated.
//
// Once a value has a tree, the other operands are applied to that as edits. So if an operand is a
// large tree and the others are small, the whole formula costs what they touch.
//
// Flags and the collector's timing decide only how soon an empty cell is dropped. The cells with an
// interior, and their order, depend on the operands alone.
#include "ops/evaluate/direct.h"

#include <algorithm>
#include <cassert>
#include <iterator>
#include <optional>
#include <utility>

#include "gc/chain_product.h"
#include "ops/chains/disjoint_cells.h"
#include "ops/chains/tree_edit.h"

namespace polychain {
namespace {

std::size_t tree_size(const CellSum& sum) { return sum.tree ? sum.tree->cell_count : 0; }

void append_cells(Cells& cells, Cells more) { std::ranges::move(more, std::back_inserter(cells)); }

class Multiplier {
 public:
  Multiplier(Workspace& workspace, int dimension)
      : collector_(workspace.collector()), algebra_(workspace.algebra(dimension)) {}

  /// A sum, or its complement. A complement stays implicit as long as possible, since it is mostly
  /// intersected with something small.
  struct Value {
    CellSum sum;
    bool negated = false;
  };

  [[nodiscard]] Value combine(Term::Kind kind, std::span<Value> values) const {
    if (kind == Term::Kind::And) return all_of(values);
    if (kind == Term::Kind::Xor) return odd_of(values);
    for (Value& value : values) value.negated = !value.negated;
    Value none = all_of(values);
    return {std::move(none.sum), !none.negated};
  }

  [[nodiscard]] CellSum written_out(Value value) const {
    if (!value.negated) return std::move(value.sum);
    return {
        {}, true, subtract({{std::make_shared<Cell>(HVector(), Cell::State::Minimal)}}, value.sum)};
  }

 private:
  /// Of two trees the larger stays, and the cells of the other join the list.
  static void add(CellSum& sum, CellSum more) {
    if (tree_size(more) > tree_size(sum)) std::swap(sum.tree, more.tree);
    if (more.tree) append_cells(sum.cells, more.tree->all_cells());
    append_cells(sum.cells, std::move(more.cells));
    sum.is_disjoint = false;
  }

  [[nodiscard]] Value all_of(std::span<Value> values) const {
    std::optional<CellSum> common;
    std::optional<CellSum> excluded;
    for (Value& value : values) {
      std::optional<CellSum>& own = value.negated ? excluded : common;
      if (!own) {
        own = std::move(value.sum);
      } else if (value.negated) {
        add(*own, std::move(value.sum));
      } else {
        own = intersect(*own, value.sum);
      }
    }
    if (!common) return {std::move(excluded).value_or(CellSum()), true};
    if (!excluded) return {std::move(*common)};
    return {{{}, true, subtract(*common, *excluded)}};
  }

  [[nodiscard]] Value odd_of(std::span<Value> values) const {
    if (values.empty()) return {};
    Value odd = std::move(values.front());
    for (const Value& value : values.subspan(1)) {
      CellTreePtr larger = subtract(odd.sum, value.sum);
      CellTreePtr smaller = subtract(value.sum, odd.sum);
      if (larger->cell_count < smaller->cell_count) std::swap(larger, smaller);
      odd = {{{}, true, edited(algebra_, larger, TreeEdit::Add, smaller->all_cells())},
             odd.negated != value.negated};
    }
    return odd;
  }

  /// The cells of a sum that are alive and may meet a box.
  [[nodiscard]] Cells cells_near(const CellSum& sum, const IntervalBox& box) const {
    Cells cells = algebra_.living(sum.cells);
    if (sum.tree) append_cells(cells, sum.tree->cells_near(box));
    return cells;
  }

  [[nodiscard]] CellTreePtr subtract(const CellSum& p, const CellSum& q) const {
    const CellTreePtr tree = as_tree(algebra_, p);
    return edited(algebra_, tree, TreeEdit::Subtract, cells_near(q, tree->box));
  }

  [[nodiscard]] CellSum intersect(const CellSum& p, const CellSum& q) const {
    if (!p.tree && !q.tree) return {products(p.cells, q.cells), p.is_disjoint && q.is_disjoint};
    if (!p.tree || tree_size(p) < tree_size(q)) return intersect(q, p);
    const CellTreePtr tree = as_tree(algebra_, p);
    Cells tools = cells_near(q, tree->box);
    const bool is_disjoint = q.tree ? algebra_.living(q.cells).empty() : q.is_disjoint;
    if (algebra_.dimension() > 3) {
      // Without corners each new cell of a tree costs many LPs. A small result has little to share,
      // so it stays a list, which the collector decides.
      IntervalBox window = IntervalBox::nothing(algebra_.dimension());
      for (const CellPtr& tool : tools) window.add(algebra_.box(*tool));
      const Cells near = tree->cells_near(window);
      if (2 * near.size() < tree->cell_count) return {products(near, tools), is_disjoint};
    }
    if (!is_disjoint) tools = disjoint_cells(algebra_, tools);
    return {{}, true, edited(algebra_, tree, TreeEdit::Intersect, std::move(tools))};
  }

  /// The products of all pairs that may meet. The tagged ones go to the collector.
  [[nodiscard]] Cells products(const Cells& p, const Cells& q) const {
    Cells all = chain_product(algebra_, p, q);
    collector_.submit(algebra_.dimension(), all);
    return all;
  }

  Collector& collector_;
  CellAlgebra algebra_;
};

}  // namespace

CellTreePtr as_tree(const CellAlgebra& algebra, const CellSum& sum) {
  Cells cells = algebra.living(sum.cells);
  if (sum.tree) {
    return cells.empty() ? sum.tree : edited(algebra, sum.tree, TreeEdit::Unite, std::move(cells));
  }
  const CellTreePtr empty = empty_cell_tree(algebra.dimension());
  const bool has_corners = algebra.dimension() == 2 || algebra.dimension() == 3;
  if (!sum.is_disjoint && !has_corners) return edited(algebra, empty, TreeEdit::Unite, cells);
  if (!sum.is_disjoint) cells = disjoint_cells(algebra, cells);
  return edited(algebra, empty, TreeEdit::Add, std::move(cells));
}

std::shared_ptr<Chain> multiply_out(Workspace& workspace, int dimension,
                                    std::span<const Term> formula, std::vector<CellSum> operands) {
  assert(workspace.is_in_use());
  const Multiplier multiplier(workspace, dimension);
  std::vector<Multiplier::Value> stack;
  for (const Term& term : formula) {
    Multiplier::Value value;
    if (term.kind == Term::Kind::Operand) {
      value.sum = std::move(operands[term.value]);
    } else {
      assert(term.value <= stack.size());
      value = multiplier.combine(term.kind, std::span(stack).last(term.value));
      stack.resize(stack.size() - term.value);
    }
    value.negated = value.negated != term.negated;
    stack.push_back(std::move(value));
  }
  assert(stack.size() == 1);
  CellSum sum = multiplier.written_out(std::move(stack.back()));
  if (sum.tree) return workspace.adopt(dimension, as_tree(workspace.algebra(dimension), sum));
  return workspace.adopt(dimension, std::move(sum.cells), sum.is_disjoint);
}

}  // namespace polychain
