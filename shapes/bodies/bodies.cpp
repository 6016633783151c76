// Each body is an expression over the solid's own operands, so the bodies meet in exactly the same
// planes, and their volumes add up exactly.
#include <algorithm>
#include <optional>
#include <utility>

#include <fmt/format.h>

#include <polychain/bodies.h>
#include <polychain/queries.h>

#include "kernel/geometry/box_tree.h"
#include "kernel/parallel/parallel.h"
#include "kernel/support/internal_work.h"
#include "ops/expression/union_of_two.h"
#include "ops/labels/labelling.h"
#include "shapes/bodies/label_regions.h"
#include "shapes/bodies/lumps.h"

namespace polychain {
namespace {

using Operands = std::vector<Node::Boolean::Operand>;

/// The node is new, so that no operand of the solid comes to hold the results of a body.
NodePtr all_of_these(Operands operands) {
  const int dimension = operands.front().node->dimension();
  return Node::make(dimension, Node::Boolean{Term::Kind::And, std::move(operands)});
}

std::vector<Body> bodies_by_label(const Solid& solid) {
  const auto [whole, painted, regions] = label_regions(labelled_expression(solid), solid.space());
  const auto solid_of = [&](Operands operands) {
    return Access::solid(solid.space(), all_of_these(std::move(operands)));
  };
  std::vector<Body> bodies;
  if (painted != whole) {
    bodies.push_back(
        {"unlabelled", {}, painted ? solid_of({{whole}, {painted, true}}) : labelled(solid, {})});
  }
  const bool is_uniform = painted == whole && regions.size() == 1;
  for (const auto& [label, points] : regions) {
    bodies.push_back({label.name.empty() ? label.color->to_string() : label.name, label,
                      labelled(is_uniform ? solid : solid_of({{points}}), label)});
  }
  return bodies;
}

/// The operands of the outermost union, and what is applied to all of them.
struct Assemblage {
  std::vector<NodePtr> parts;
  std::optional<Affine> placement;
  Label label;
};

/// The operands of a union, where `a | b | c` has three, but not those that are plainly empty.
std::vector<NodePtr> united_parts(const NodePtr& root) {
  std::vector<NodePtr> parts;
  for (const Node* node = root.get(); node != nullptr;) {
    const Operands& operands = std::get<Node::Boolean>(node->content()).operands;
    const bool goes_on = is_union_of_two(*node) && is_union_of_two(*operands[0].node);
    for (std::size_t i = operands.size(); i-- > (goes_on ? 1 : 0);) {
      if (!operands[i].node->box().is_empty()) parts.push_back(operands[i].node);
    }
    node = goes_on ? operands[0].node.get() : nullptr;
  }
  std::ranges::reverse(parts);
  return parts;
}

/// Nothing unless there is a union under the transforms and the label at the top.
std::optional<Assemblage> top_union(NodePtr node) {
  Assemblage top;
  while (true) {
    if (const auto* transform = std::get_if<Node::Transform>(&node->content())) {
      top.placement = top.placement ? *top.placement * *transform->map : *transform->map;
      node = transform->operand;
      continue;
    }
    const auto* boolean = std::get_if<Node::Boolean>(&node->content());
    if (boolean == nullptr || boolean->kind != Term::Kind::Or ||
        std::ranges::any_of(boolean->operands, &Node::Boolean::Operand::negated)) {
      return std::nullopt;
    }
    if (boolean->operands.size() != 1) {
      top.parts = united_parts(node);
      return top;
    }
    if (node->labelling() && node->labelling()->labels.size() == 1)
      top.label = node->labelling()->labels.front();
    node = boolean->operands.front().node;
  }
}

/// A part is named and coloured by its label, if it has just one.
Body part_body(Solid solid, const LabelRegions& regions, std::size_t index) {
  Label label = regions.regions.size() == 1 ? regions.regions.front().label : Label();
  std::string name = label.name.empty() ? fmt::format("part_{}", index + 1) : label.name;
  return {std::move(name), std::move(label), std::move(solid)};
}

std::vector<Body> bodies_by_part(const Solid& solid) {
  const Space& space = solid.space();
  const std::optional<Assemblage> top = top_union(labelled_expression(solid));
  if (!top) return {part_body(solid, label_regions(labelled_expression(solid), space), 0)};

  std::vector<LabelRegions> parts;
  parts.reserve(top->parts.size());
  for (const NodePtr& part : top->parts) parts.push_back(label_regions(part, space));
  const auto box_at = [&](std::size_t i) {
    const FloatBox& box = parts[i].whole->box();
    return IntervalBox{
        {{box.low[0], box.high[0]}, {box.low[1], box.high[1]}, {box.low[2], box.high[2]}}};
  };
  const BoxTree tree(3, parts.size(), box_at);
  std::vector<Body> bodies;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    checkpoint();
    Operands operands{{parts[i].whole}};
    for (const std::uint32_t later : tree.near(box_at(i))) {
      if (later > i) operands.push_back({parts[later].whole, true});
    }
    const Solid plain = Access::solid(space, all_of_these(operands));
    operands.front().node = top->parts[i];
    Solid own = with_labels(plain, all_of_these(std::move(operands)));
    if (top->placement) own = transformed(own, *top->placement);
    if (!top->label.empty()) {
      own = labelled(own, top->label);
      parts[i].regions = {{top->label, parts[i].whole}};
    }
    bodies.push_back(part_body(std::move(own), parts[i], i));
  }
  return bodies;
}

std::vector<Body> unevaluated_bodies(const Solid& solid, Bodies rule) {
  const InternalWork internal;
  if (rule == Bodies::Labels) return bodies_by_label(solid);
  if (rule == Bodies::Parts) return bodies_by_part(solid);
  return {{"model", {}, solid}};
}

/// The body or its components, without empty ones.
std::vector<Body> pieces_of(const Body& body, const BodyOptions& options) {
  if (is_empty(body.solid.evaluated())) return {};
  if (!options.components) return {body};
  const std::vector<Solid> solids = labelled_components(body.solid);
  std::vector<Body> pieces;
  for (const Solid& piece : solids) {
    const std::size_t number = pieces.size() + 1;
    const std::string name = options.bodies == Bodies::One ? fmt::format("component_{}", number)
                             : solids.size() > 1           ? fmt::format("{}_{}", body.name, number)
                                                           : body.name;
    pieces.push_back({name, body.label, piece});
  }
  return pieces;
}

}  // namespace

std::vector<Body> split_bodies(const Solid& solid, const BodyOptions& options) {
  const std::vector<Body> whole = unevaluated_bodies(solid, options.bodies);
  std::vector<std::vector<Body>> pieces(whole.size());
  for_each_index(whole.size(), 1, [&](std::size_t i) { pieces[i] = pieces_of(whole[i], options); });
  std::vector<Body> bodies;
  for (std::vector<Body>& some : pieces) std::ranges::move(some, std::back_inserter(bodies));
  return bodies;
}

}  // namespace polychain
