// The expression is rewritten from its leaves up, into one expression for each label. The operands
// of a Boolean are painted over each other in their order:
//
//   for each operand that is not subtracted:
//     take its labelled points out of the regions so far
//     add each of its regions to the one of the same label
//   unless the Boolean is a union: cut the regions down to its result
//
// That is the rule for faces that coincide, so the outside of a body has its own label, except
// where it was cut. A mesh whose facets differ in their labels says nothing of its interior. Each
// of its components takes the label that covers the most of it.
#include "shapes/bodies/label_regions.h"

#include <algorithm>
#include <map>
#include <unordered_map>
#include <utility>

#include "ops/labels/labelling.h"
#include "shapes/bodies/lumps.h"

namespace polychain {
namespace {

class RegionPainter {
 public:
  explicit RegionPainter(const Space& space) : space_(space) {}

  LabelRegions run(const NodePtr& root) {
    for (const NodePtr& node : labelled_nodes(root)) {
      checkpoint();
      Painting painting = node->labelling() ? of_labelled(node) : of_step(*node);
      steps_[node.get()].painting = std::move(painting);
    }
    const Painting painting = take(root);
    LabelRegions result{painting.whole, painting.labelled, {}};
    for (const auto& [label, points] : painting.regions)
      result.regions.push_back({labels_[label], points});
    return result;
  }

 private:
  using Kind = Term::Kind;

  /// As LabelRegions, with labels by their numbers.
  struct Painting {
    NodePtr whole{};
    NodePtr labelled{};
    std::map<std::size_t, NodePtr> regions{};
  };
  struct Step {
    std::size_t uses = 0;
    Painting painting{};
  };

  /// The nodes that have labels, each once and after its operands. Counts their uses.
  std::vector<NodePtr> labelled_nodes(const NodePtr& root) {
    std::vector<NodePtr> order;
    std::vector<std::pair<NodePtr, bool>> stack{{root, false}};
    while (!stack.empty()) {
      const auto [node, is_expanded] = std::move(stack.back());
      stack.pop_back();
      if (is_expanded) order.push_back(node);
      if (is_expanded || !node->has_labels() || steps_[node.get()].uses++ > 0) continue;
      stack.emplace_back(node, true);
      if (const auto* transform = std::get_if<Node::Transform>(&node->content())) {
        stack.emplace_back(transform->operand, false);
        continue;
      }
      const auto& operands = std::get<Node::Boolean>(node->content()).operands;
      for (auto i = operands.size(); i-- > 0;) stack.emplace_back(operands[i].node, false);
    }
    return order;
  }

  /// The last use moves, so that a long chain of unions does not copy its regions at every step.
  Painting take(const NodePtr& node) {
    if (!node->has_labels()) return {node};
    Step& step = steps_.at(node.get());
    if (--step.uses == 0) return std::move(step.painting);
    return step.painting;
  }

  std::size_t number_of(const Label& label) {
    const auto [entry, is_new] = numbers_.try_emplace(label, labels_.size());
    if (is_new) labels_.push_back(label);
    return entry->second;
  }

  /// `sum` may be null, for nothing.
  static void add_to(NodePtr& sum, const NodePtr& points) {
    sum = sum ? Node::make(sum->dimension(), Node::Boolean{Kind::Or, {{sum}, {points}}}) : points;
  }

  static void paint_over(Painting& below, Painting above) {
    add_to(below.labelled, above.labelled);
    if (below.regions.empty()) return below.regions.swap(above.regions);
    for (auto& [label, points] : below.regions) {
      const bool is_same = above.regions.size() == 1 && above.regions.contains(label);
      if (is_same || !points->box().meets(above.labelled->box())) continue;
      points = Node::make(points->dimension(),
                          Node::Boolean{Kind::And, {{points}, {above.labelled, true}}});
    }
    for (const auto& [label, points] : above.regions) add_to(below.regions[label], points);
  }

  Painting of_labelled(const NodePtr& node) {
    const Labelling& labelling = *node->labelling();
    const NodePtr& whole = std::get<Node::Boolean>(node->content()).operands.front().node;
    Painting painting{whole};
    const auto paint = [&](const NodePtr& points, const Label& label) {
      if (label.empty()) return;
      add_to(painting.labelled, points);
      add_to(painting.regions[number_of(label)], points);
    };
    if (labelling.facet_labels.empty()) {
      for (const Label& label : labelling.labels) paint(whole, label);
      return painting;
    }
    for (const Solid& part : labelled_components(with_labels(Access::solid(space_, whole), node))) {
      paint(Access::node(part), std::ranges::max(areas_by_label(part), {}, &LabelArea::area).label);
    }
    return painting;
  }

  Painting of_step(const Node& node) {
    const auto* transform = std::get_if<Node::Transform>(&node.content());
    if (transform == nullptr) return of_boolean(node, std::get<Node::Boolean>(node.content()));
    Painting painting = take(transform->operand);
    const bool is_filled = painting.labelled == painting.whole;
    const auto place = [&](NodePtr& points) {
      if (points) points = Node::make(node.dimension(), Node::Transform{transform->map, points});
    };
    place(painting.whole);
    place(painting.labelled);
    if (is_filled) painting.labelled = painting.whole;
    for (auto& [label, points] : painting.regions) place(points);
    return painting;
  }

  Painting of_boolean(const Node& node, Node::Boolean boolean) {
    Painting painting;
    std::vector<std::size_t> painted;  // The operands that took part.
    std::size_t filled = 0;
    for (std::size_t i = 0; i < boolean.operands.size(); ++i) {
      checkpoint();
      Painting own = take(boolean.operands[i].node);
      boolean.operands[i].node = own.whole;
      if (boolean.operands[i].negated || !own.labelled) continue;
      painted.push_back(i);
      if (own.labelled == own.whole) ++filled;
      paint_over(painting, std::move(own));
    }
    painting.whole = Node::make(node.dimension(), boolean, node.box());
    const auto cut_down = [&](NodePtr& points) {
      Node::Boolean cut{Kind::And, {{points}, {painting.whole}}};
      if (boolean.kind == Kind::And && painted.size() == 1) {  // No operand need occur twice.
        cut = boolean;
        cut.operands[painted.front()].node = points;
      }
      points = Node::make(node.dimension(), std::move(cut));
    };
    if (boolean.kind != Kind::Or && painting.labelled) {
      cut_down(painting.labelled);
      for (auto& [label, points] : painting.regions) cut_down(points);
    }
    if (boolean.kind == Kind::And ? filled > 0 : filled == boolean.operands.size())
      painting.labelled = painting.whole;
    return painting;
  }

  const Space& space_;
  std::unordered_map<const Node*, Step> steps_;
  std::map<Label, std::size_t> numbers_;
  std::vector<Label> labels_;
};

}  // namespace

LabelRegions label_regions(const NodePtr& expression, const Space& space) {
  return RegionPainter(space).run(expression);
}

}  // namespace polychain
