// A labelled expression in the form that painting needs: a tree of steps over placed surfaces.
#pragma once

#include <cstdint>
#include <span>
#include <unordered_map>
#include <vector>

#include "gc/workspace.h"
#include "kernel/surface/instance.h"
#include "ops/expression/flatten.h"
#include "ops/labels/labelling.h"
#include "ops/labels/paint/box_search.h"

namespace polychain::paint {

/// One term of the formula. Negations are pushed down by De Morgan's laws as far as an Xor, so And
/// and Or are as they act on the result, and a cut is an And with a complemented operand.
struct Step {
  Term::Kind kind = Term::Kind::Operand;
  std::uint32_t value = 0;           ///< As in Term.
  std::uint32_t first = 0;           ///< Its subtree is the steps from this one up to itself.
  std::uint32_t parent = no_index;   ///< Of the root, none.
  bool is_complemented = false;      ///< Applies to the value of an operand or an Xor.
  bool is_subtracted = false;        ///< Whether an odd number of negations is above it.
  bool is_oriented = true;           ///< Whether no Xor is above it, which can turn faces round.
  bool is_full = false;              ///< Its value outside `box`.
  FloatBox box = FloatBox::empty();  ///< Around its operands.
};

/// A surface in its place. What it computes on first use is safe to share between threads.
struct Operand {
  Instance instance{};  ///< Without a surface if it is empty, or far from the result.
  std::uint32_t step = 0;
  std::span<const std::uint32_t> labels{};        ///< As in its Labelling, but as numbers.
  std::span<const std::uint32_t> facet_labels{};  ///< As in its Labelling.
  Lazy<std::vector<IntervalPoint>> lazy_points{};
  Lazy<BoxSearch> lazy_facets{};

  [[nodiscard]] std::uint32_t label_of(std::uint32_t facet) const {
    return labels[facet_labels.empty() ? 0 : facet_labels[facet]];
  }
  [[nodiscard]] std::span<const std::uint32_t> corners(std::uint32_t facet) const {
    return instance.surface->facets()[facet];
  }
  [[nodiscard]] std::span<const IntervalPoint> points() const;
  [[nodiscard]] ExactPoint exact(std::uint32_t vertex) const;
  [[nodiscard]] FloatBox box_of(std::uint32_t facet) const;
  /// With the operand below it.
  [[nodiscard]] ApproximatePlane plane_of(std::uint32_t facet) const;
  [[nodiscard]] std::vector<std::uint32_t> facets_near(const FloatBox& box) const;
  /// Whether each facet is known to have the operand behind it, and not in front.
  [[nodiscard]] bool is_simple() const;
  /// Whether the points with this winding number are inside it.
  [[nodiscard]] bool encloses(int winding) const;
};

/// In 2D, where an operand is its own face, the facet is 0.
struct OperandFacet {
  std::uint32_t operand;
  std::uint32_t facet;
};

struct Operands {
  /// The operands are right only within `range`, which holds the result.
  /// \pre None of `flat` has labels of its own.
  Operands(Workspace& workspace, int dimension, const FlatExpression& flat,
           std::span<const Labelling* const> labellings, const FloatBox& range);

  [[nodiscard]] const Operand& operator[](std::size_t i) const { return list[i]; }
  /// Whether some of the result's faces may come from an operand.
  [[nodiscard]] bool may_show(const Operand& operand) const {
    if (!operand.instance.surface || operand.labels.empty()) return false;
    return dimension == 3 || !steps[operand.step].is_subtracted;
  }
  /// Whether just its facets that face the right way are where an operand has its boundary.
  [[nodiscard]] bool is_plain(std::uint32_t operand) const {
    return steps[list[operand].step].is_oriented && list[operand].is_simple();
  }
  [[nodiscard]] std::uint32_t label_of(OperandFacet facet) const {
    return list[facet.operand].label_of(facet.facet);
  }
  [[nodiscard]] FloatBox box_of(OperandFacet facet) const {
    const Operand& operand = list[facet.operand];
    return dimension == 3 ? operand.box_of(facet.facet) : steps[operand.step].box;
  }

  int dimension;
  std::vector<Step> steps;  ///< In postfix order.
  std::vector<Operand> list;
  LabelTable table;

 private:
  void link_steps(const Formula& formula);
  [[nodiscard]] bool has_gaps() const;
  std::span<const std::uint32_t> numbers_of(const Labelling* labelling);

  MemoryCharge charge_;
  std::unordered_map<const Labelling*, std::vector<std::uint32_t>> numbers_;
};

}  // namespace polychain::paint
