#include "ops/labels/paint/operands.h"

#include <algorithm>
#include <cassert>
#include <optional>
#include <utility>

#include "brep/boundary_surface.h"
#include "bsp/local/simplicity.h"
#include "bsp/scene/facet_rows.h"
#include "kernel/parallel/bulk.h"
#include "kernel/surface/convex_hull.h"
#include "kernel/surface/convexity.h"
#include "ops/evaluate/evaluate.h"

namespace polychain::paint {
namespace {

/// A box that has a range well inside it.
SurfacePtr box_around(int dimension, const FloatBox& range) {
  const double margin = double{range.girth()} / 64;
  std::vector<ExactPoint> corners;
  for (int i = 0; i < 1 << dimension; ++i) {
    Vec3 corner{};
    for (int axis = 0; axis < dimension; ++axis)
      corner[axis] = (i >> axis) % 2 == 0 ? range.low[axis] - margin : range.high[axis] + margin;
    corners.push_back(to_exact(corner));
  }
  return convex_hull(dimension, std::move(corners));
}

Instance instance_of(Workspace& workspace, const FlatExpression::Operand& operand,
                     const FloatBox& range) {
  const Node& node = *operand.node;
  assert(!node.has_labels());
  if (const auto* surface = std::get_if<SurfacePtr>(&node.content()))
    return {*surface, operand.placement};
  if (has_boundary(workspace, node)) {
    const auto make = [&] { return surface_of(*boundary_of(workspace, node)); };
    return {node.results().surface.get(make), operand.placement};
  }
  const int dimension = node.dimension();
  NodePtr placed(NodePtr(), &node);  // It owns nothing, as the expression outlives it.
  if (operand.placement) placed = Node::make(dimension, Node::Transform{operand.placement, placed});
  const NodePtr box = Node::make(dimension, box_around(dimension, range));
  const NodePtr clipped = Node::make(dimension, Node::Boolean{Term::Kind::And, {{box}, {placed}}});
  return {surface_of(*boundary_of(workspace, *clipped)), nullptr};
}

FloatBox placed_box(const std::shared_ptr<const Affine>& placement, const FloatBox& box) {
  return placement ? image(*placement, box) : box;
}

}  // namespace

std::span<const IntervalPoint> Operand::points() const {
  const std::span<const IntervalPoint> own = instance.surface->approximations();
  if (!instance.placement) return own;
  return lazy_points.get([&] {
    const ApproximateAffine map(*instance.placement);
    return tabulate(own.size(), [&](std::uint32_t v) {
      const IntervalPoint point = map(own[v]);
      return sum_norm(point.centre) + point.error < max_coordinate ? point : to_interval(exact(v));
    });
  });
}

ExactPoint Operand::exact(std::uint32_t vertex) const {
  const ExactPoint& point = instance.surface->vertex(vertex);
  return instance.placement ? image(*instance.placement, point) : point;
}

FloatBox Operand::box_of(std::uint32_t facet) const {
  const auto all = points();
  const auto own = corners(facet);
  return FloatBox::around(own.size(), [&](std::size_t i) { return all[own[i]]; });
}

ApproximatePlane Operand::plane_of(std::uint32_t facet) const {
  return facet_plane(instance, facet, [all = points()](std::uint32_t v) { return all[v]; });
}

std::vector<std::uint32_t> Operand::facets_near(const FloatBox& box) const {
  const auto index = [&] {
    const std::size_t count = instance.surface->facets().size();
    return BoxSearch(tabulate(count, [&](std::uint32_t f) { return box_of(f); }));
  };
  return lazy_facets.get(index).near(box);
}

bool Operand::is_simple() const {
  if (instance.surface->fill() <= Surface::Fill::Simple) return true;
  std::optional<FacetTree> tree;
  return is_proven_simple(*instance.surface, [&]() -> const FacetTree& {
    return tree ? *tree : tree.emplace(FacetTree::of({instance.surface, nullptr}));
  });
}

bool Operand::encloses(int winding) const {
  const Surface::Fill fill = instance.surface->fill();
  if (fill == Surface::Fill::EvenOdd) return winding % 2 != 0;
  return fill == Surface::Fill::Positive ? winding > 0 : winding != 0;
}

Operands::Operands(Workspace& workspace, int dimension, const FlatExpression& flat,
                   std::span<const Labelling* const> labellings, const FloatBox& range)
    : dimension(dimension), list(flat.operands.size()) {
  std::size_t vertices = 0;
  for (std::size_t i = 0; i < list.size(); ++i) {
    if (i % 1024 == 0) checkpoint();
    const FlatExpression::Operand& given = flat.operands[i];
    Operand& operand = list[i];
    operand.labels = numbers_of(labellings[i]);
    if (labellings[i] != nullptr) operand.facet_labels = labellings[i]->facet_labels;
    if (!placed_box(given.placement, given.node->box()).meets(range)) continue;
    Instance instance = instance_of(workspace, given, range);
    if (instance.surface->facets().empty()) continue;
    vertices += instance.surface->vertex_count();
    operand.instance = std::move(instance);
  }
  charge_ = MemoryCharge(vertices * sizeof(IntervalPoint) +
                         list.size() * (sizeof(Operand) + 2 * sizeof(Step)));
  link_steps(flat.formula);
  if (!has_gaps()) return;
  Formula formula = flat.formula;
  formula.push_back({Term::Kind::Operand, false, static_cast<std::uint32_t>(list.size())});
  formula.push_back({Term::Kind::And, false, 2});
  list.push_back(
      {.instance = {box_around(dimension, range), nullptr}, .labels = numbers_of(nullptr)});
  link_steps(formula);
}

void Operands::link_steps(const Formula& formula) {
  using Kind = Term::Kind;
  steps.assign(formula.size(), {});
  const auto for_each_child = [&](std::uint32_t i, const auto& visit) {
    const std::uint32_t count = formula[i].kind == Kind::Operand ? 0 : formula[i].value;
    for (std::uint32_t k = 0; k < count; ++k, i = steps[i - 1].first) visit(steps[i - 1]);
  };
  for (std::uint32_t i = 0; i < steps.size(); ++i) {
    steps[i] = {.kind = formula[i].kind, .value = formula[i].value, .first = i};
    for_each_child(i, [&](Step& child) {
      child.parent = i;
      steps[i].first = child.first;
    });
  }
  for (std::size_t i = steps.size(); i-- > 0;) {
    Step& step = steps[i];
    const Step above = step.parent == no_index ? Step() : steps[step.parent];
    step.is_complemented = formula[i].negated != (above.is_complemented && above.kind != Kind::Xor);
    step.is_subtracted = formula[i].negated != above.is_subtracted;
    step.is_oriented = above.is_oriented && above.kind != Kind::Xor;
    if (step.is_complemented && (step.kind == Kind::And || step.kind == Kind::Or))
      step.kind = step.kind == Kind::And ? Kind::Or : Kind::And;
  }
  for (std::uint32_t i = 0; i < steps.size(); ++i) {
    Step& step = steps[i];
    step.is_full = step.kind == Kind::And || (step.kind != Kind::Or && step.is_complemented);
    for_each_child(i, [&](const Step& child) {
      step.box.add(child.box);
      step.is_full = step.kind == Kind::And  ? step.is_full && child.is_full
                     : step.kind == Kind::Or ? step.is_full || child.is_full
                                             : step.is_full != child.is_full;
    });
    if (step.kind != Kind::Operand) continue;
    list[step.value].step = i;
    const auto& [surface, placement] = list[step.value].instance;
    if (surface) step.box = placed_box(placement, surface->box());
  }
}

// Only an Xor of complements gives a 2D solid points that are in no operand that is added.
bool Operands::has_gaps() const {
  return dimension == 2 && std::ranges::any_of(steps, [&](const Step& step) {
           return !step.is_oriented && step.is_full && steps[step.parent].kind == Term::Kind::Xor;
         });
}

std::span<const std::uint32_t> Operands::numbers_of(const Labelling* labelling) {
  const auto [entry, is_new] = numbers_.try_emplace(labelling);
  if (is_new && labelling == nullptr) entry->second = {0};
  if (is_new && labelling != nullptr) {
    for (const Label& label : labelling->labels) entry->second.push_back(table.number(label));
  }
  return entry->second;
}

}  // namespace polychain::paint
