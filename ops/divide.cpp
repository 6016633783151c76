#include "ops/divide.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "brep/boundary_surface.h"
#include "divide/divide_by_cells.h"
#include "kernel/parallel.h"
#include "ops/evaluate.h"
#include "ops/operand_cells.h"

namespace polychain {
namespace {

using Kind = Term::Kind;

/// Writes the union of the operands from `begin` up to `end` in place of the operand `term`.
void write_union(Formula& formula, const Term& term, std::size_t begin, std::size_t end) {
  for (auto i = static_cast<std::uint32_t>(begin); i < end; ++i) {
    formula.push_back({Kind::Operand, false, i});
  }
  if (end - begin != 1)
    formula.push_back({Kind::Or, false, static_cast<std::uint32_t>(end - begin)});
  formula.back().negated = term.negated;
}

void intersect_with(Formula& formula, std::size_t operand, bool negated) {
  formula.push_back({Kind::Operand, negated, static_cast<std::uint32_t>(operand)});
  formula.push_back({Kind::And, false, 2});
}

Evaluation divide_cells(Workspace& workspace, const Examiner& examiner,
                        const FlatExpression& flat) {
  const std::vector<CellSum> sums = cells_of(workspace, examiner.dimension(), flat);
  Formula formula;
  Cells cells;
  for (const Term& term : flat.formula) {
    if (term.kind != Kind::Operand) {
      formula.push_back(term);
      continue;
    }
    const std::size_t begin = cells.size();
    std::ranges::move(examiner.living(sums[term.value].cells), std::back_inserter(cells));
    write_union(formula, term, begin, cells.size());
  }
  return {workspace.adopt(examiner.dimension(), divide_by_cells(examiner, formula, cells), true),
          {}};
}

/// A 2D or 3D expression as a formula over surfaces.
class FacetedExpression {
 public:
  FacetedExpression(Workspace& workspace, const Examiner& examiner, const FlatExpression& flat)
      : workspace_(workspace), examiner_(examiner) {
    leaves_.reserve(flat.operands.size());
    formula_.reserve(flat.formula.size());
    for (Term term : flat.formula) {
      if (term.kind != Kind::Operand) {
        formula_.push_back(term);
        continue;
      }
      const std::size_t begin = leaves_.size();
      term.negated ^= add_leaves(flat.operands[term.value]);
      write_union(formula_, term, begin, leaves_.size());
    }
  }

  /// Nothing if there are loose cells and no surfaces to clip them around.
  std::optional<Evaluation> divide(Overlap overlap) && {
    CellList outer;
    if (!loose_.empty()) {
      const CellPtr frame = frame_around_leaves();
      if (!frame) return std::nullopt;
      outer = divide_outside(frame);
      clip_loose_cells(*frame);
    }
    Division division = divide_by_facets(examiner_.table(), examiner_.counters(), formula_,
                                         std::move(leaves_), overlap);
    const int dimension = examiner_.dimension();
    if (outer.empty()) {
      return Evaluation{
          workspace_.adopt(dimension, std::move(division.cells), division.is_disjoint),
          std::move(division.skin), division.is_bounded};
    }
    CellList cells = division.cells->cells();
    for (std::size_t i = 0; i < outer.size(); ++i) cells.push_back(outer[i]);
    return Evaluation{workspace_.adopt(dimension, std::move(cells), division.is_disjoint), nullptr};
  }

 private:
  /// A cell that has no surface, such as a half-space, and the leaf that stands for it.
  struct LooseCell {
    std::size_t leaf;
    CellPtr cell;
  };

  /// Returns whether the leaves enclose the complement of the operand instead.
  bool add_leaves(const FlatExpression::Operand& operand) {
    const Node& node = *operand.node;
    if (const auto* surface = std::get_if<std::shared_ptr<const Surface>>(&node.content())) {
      leaves_.push_back({*surface, operand.placement});
      return false;
    }
    const Evaluation& evaluation = evaluate(workspace_, node);
    if (evaluation.skin) {
      const auto& surface =
          node.results().surface.get([&] { return surface_of(*skin_boundary(workspace_, node)); });
      leaves_.push_back({surface, operand.placement});
      return !evaluation.is_bounded;
    }
    const Cells cells = examiner_.living(evaluation.chain->cells());
    const std::size_t begin = leaves_.size();
    leaves_.resize(begin + cells.size());
    for_each_index(cells.size(), 8, [&](std::size_t i) {
      leaves_[begin + i] = {surface_of(examiner_, *cells[i]), operand.placement};
    });
    for (std::size_t i = 0; i < cells.size(); ++i) {
      if (leaves_[begin + i].surface) continue;
      loose_.push_back({begin + i, placed(examiner_, {cells[i]}, operand.placement.get()).front()});
    }
    return false;
  }

  /// A box with all surfaces strictly inside. Null if there are none, or it is out of range.
  [[nodiscard]] CellPtr frame_around_leaves() const {
    const int dimension = examiner_.dimension();
    Envelope box = Envelope::nothing(dimension);
    for (const Leaf& leaf : leaves_) {
      if (!leaf.surface) continue;
      const ApproximateAffine place(leaf.placement ? *leaf.placement : Affine(dimension));
      for (const Ball& ball : leaf.surface->balls()) add_ball(box, place(ball));
    }
    std::vector<Row> rows;
    for (int axis = 0; axis < dimension; ++axis) {
      const auto [low, high] = box.sides[axis];
      const double margin = (high - low) / 8 + (std::abs(low) + std::abs(high)) * 0x1p-20 + 1e-30;
      for (const int sign : {-1, 1}) {
        // Single precision keeps the rows short.
        const double reach = (sign < 0 ? -low : high) + margin;
        if (!(std::abs(reach) < max_coordinate / 2)) return nullptr;
        const Rational bound(static_cast<float>(reach));
        Row& row = rows.emplace_back(dimension + 1);
        row[axis] = sign * bound.get_den();
        row.back() = -bound.get_num();
      }
    }
    return examiner_.cell_from(std::move(rows));
  }

  /// Outside the frame only the loose cells matter. Unless the formula is constant there, returns
  /// its cells there, and confines the formula to the frame.
  CellList divide_outside(const CellPtr& frame) {
    std::vector<Truth> truths(leaves_.size(), Truth::False);
    Cells cells(leaves_.size());
    for (const auto& [leaf, cell] : loose_) {
      truths[leaf] = Truth::Open;
      cells[leaf] = cell;
    }
    Formula outer(formula_.size());
    outer.resize(simplify(formula_, truths, outer.data()).size);
    if (outer.empty()) return {};
    intersect_with(outer, leaves_.size(), true);
    intersect_with(formula_, leaves_.size(), false);
    cells.push_back(frame);
    leaves_.push_back({surface_of(examiner_, *frame), nullptr});
    return divide_by_cells(examiner_, outer, cells);
  }

  void clip_loose_cells(const Cell& frame) {
    const int dimension = examiner_.dimension();
    const auto nothing = std::make_shared<const Surface>(
        dimension, Surface::Fill::Simple, std::vector<ExactPoint>(), Lists<std::uint32_t>());
    for_each_index(loose_.size(), 8, [&](std::size_t i) {
      std::vector<Component> bounds = frame.bounds();
      std::ranges::copy(loose_[i].cell->bounds(), std::back_inserter(bounds));
      const auto surface = surface_around(dimension, half_spaces_of(examiner_.table(), bounds));
      leaves_[loose_[i].leaf] = {surface ? surface : nothing, nullptr};
    });
  }

  Workspace& workspace_;
  const Examiner& examiner_;
  Formula formula_;
  std::vector<Leaf> leaves_;
  std::vector<LooseCell> loose_;
};

}  // namespace

Evaluation divide(Workspace& workspace, int dimension, const FlatExpression& flat,
                  Overlap overlap) {
  return workspace.examine(dimension, [&](const Examiner& examiner) {
    std::optional<Evaluation> evaluation;
    if (dimension == 2 || dimension == 3) {
      evaluation = FacetedExpression(workspace, examiner, flat).divide(overlap);
    }
    return evaluation ? std::move(*evaluation) : divide_cells(workspace, examiner, flat);
  });
}

}  // namespace polychain
