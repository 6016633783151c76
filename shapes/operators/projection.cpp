// Shadows on the xy plane, and horizontal sections. Both reduce each instance (a placed surface) to
// 2D and combine the results there, which avoids most 3D evaluation.
//
// A shadow distributes over unions only. A section taken infinitesimally above or below a plane
// distributes over all Booleans, and the section at the plane is the union of those two limits.
#include <atomic>
#include <utility>

#include <polychain/modelling.h>

#include "kernel/parallel/parallel.h"
#include "ops/expression/access.h"
#include "ops/expression/flatten.h"
#include "ops/query/slicer.h"
#include "shapes/checks.h"
#include "shapes/loops.h"
#include "shapes/parts.h"

namespace polychain {
namespace {

using Index = std::uint32_t;

/// The facets that face up cover the shadow. The edges between two of them cancel.
SurfacePtr shadow_of(const Instance& part) {
  const Surface& surface = *part.surface;
  const FilteredPoints points = placed_vertices({&part, 1});
  std::vector<Edge> forward;
  for (std::size_t f = 0; f < surface.facets().size(); ++f) {
    const auto corners = surface.facets()[f];
    if (points.turn(corners[0], corners[1], corners[2]) <= 0) continue;
    for_each_edge(corners, [&](Index from, Index to) { forward.push_back({from, to}); });
  }
  JaggedArray<Index> edges;
  for (const auto& [from, to] : without_opposites(std::move(forward))) edges.push_back({from, to});
  std::vector<ExactPoint> vertices = FilteredPoints(points).extract(edges.items);
  for (ExactPoint& vertex : vertices) vertex[2] = 0;
  return enclosed(part, std::move(vertices), std::move(edges));
}

/// The solid as a formula over instances. If an operand is no surface, or the formula is true at
/// infinity, the solid is evaluated and becomes the only instance.
std::pair<Formula, std::vector<Instance>> over_surfaces(const Solid& solid) {
  auto [formula, operands] = flatten(*Access::node(solid));
  std::vector<Instance> instances;
  for (const auto& [node, placement] : operands) {
    const auto* surface = std::get_if<SurfacePtr>(&node->content());
    if (surface != nullptr) instances.push_back({*surface, placement});
  }
  const std::vector far_away(operands.size(), Truth::False);
  if (instances.size() == operands.size() &&
      simplify(formula, far_away, Formula(formula.size()).data()).truth == Truth::False) {
    return {std::move(formula), std::move(instances)};
  }
  return {{{Term::Kind::Operand, false, 0}}, {{evaluated_surface(solid), nullptr}}};
}

/// The value of a formula for 2D operands.
Solid substitute(const Formula& formula, std::span<const Solid> operands, const Space& space) {
  using Operands = std::vector<Node::Boolean::Operand>;
  Operands stack;
  const auto combine = [&](Term::Kind kind, std::size_t count) {
    Operands last(stack.end() - static_cast<std::ptrdiff_t>(count), stack.end());
    stack.resize(stack.size() - count);
    return Node::make(2, Node::Boolean{kind, std::move(last)});
  };
  for (const auto& [kind, negated, value] : formula) {
    NodePtr node =
        kind == Term::Kind::Operand ? Access::node(operands[value]) : combine(kind, value);
    stack.push_back({std::move(node), negated});
  }
  return Access::solid(space, combine(Term::Kind::Or, 1));
}

}  // namespace

Solid shadow(const Solid& solid) {
  require_dimension(solid, 3, 3, "shadow");
  const std::vector<Instance> parts = solid_parts(solid, Surface::Fill::Simple);
  std::vector<Solid> shadows(parts.size(), solid);
  for_each_index(parts.size(), 1, [&](std::size_t i) {
    shadows[i] = solid_or_empty(shadow_of(parts[i]), 2, solid.space());
  });
  return union_or_empty(shadows, 2, solid.space());
}

Solid section(const Solid& solid, const Number& height) {
  require_dimension(solid, 3, 3, "section");
  const Space& space = solid.space();
  const auto expression = over_surfaces(solid.translated({0, 0, -height}));
  const std::vector<Instance>& instances = expression.second;
  std::vector<Solid> above(instances.size(), solid);
  std::vector<Solid> below = above;
  std::atomic<bool> differ = false;
  for_each_index(instances.size(), 1, [&](std::size_t i) {
    const Slicer slicer(instances[i]);
    above[i] = below[i] = solid_or_empty(slicer.limit_section(1), 2, space);
    if (!slicer.has_facet_in_plane()) return;
    below[i] = solid_or_empty(slicer.limit_section(-1), 2, space);
    differ = true;
  });
  const Solid upper = substitute(expression.first, above, space);
  return differ ? upper | substitute(expression.first, below, space) : upper;
}

}  // namespace polychain
