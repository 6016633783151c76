#include "ops/narrow.h"

#include <optional>
#include <utility>
#include <vector>

namespace polychain {
namespace {

/// A shared subexpression is visited each time that it occurs, so this bounds the walk.
constexpr double max_leaves = 1 << 20;
/// Fewer are not worth inverting a map for.
constexpr double least_leaves_under_a_map = 8;

/// Nothing if the node stays as it is, and null if it is empty within the window.
using Outcome = std::optional<NodePtr>;

class Narrower {
 public:
  Outcome run(const Node& root, const Bounds& window) {
    enter(root, window);
    while (!frames_.empty()) {
      Frame& frame = frames_.back();
      const std::size_t done = outcomes_.size() - frame.first_outcome;
      if (const Node* operand = operand_of(*frame.node, done)) {
        visit(*operand, Bounds(frame.window));
        continue;
      }
      Outcome outcome = rebuilt(*frame.node, std::span(outcomes_).last(done));
      outcomes_.resize(frame.first_outcome);
      outcomes_.push_back(std::move(outcome));
      frames_.pop_back();
    }
    return std::move(outcomes_.back());
  }

 private:
  struct Frame {
    const Node* node;
    Bounds window;  // In the coordinates of the operands.
    std::size_t first_outcome;
  };

  static const Node* operand_of(const Node& node, std::size_t i) {
    if (const auto* boolean = std::get_if<Node::Boolean>(&node.content())) {
      return i < boolean->operands.size() ? boolean->operands[i].node.get() : nullptr;
    }
    const auto* transform = std::get_if<Node::Transform>(&node.content());
    return transform != nullptr && i == 0 ? transform->operand.get() : nullptr;
  }

  void visit(const Node& node, const Bounds& window) {
    if (!window.meets(node.extent())) {
      outcomes_.emplace_back(nullptr);
    } else if (window.holds(node.extent())) {
      outcomes_.emplace_back();
    } else {
      enter(node, window);
    }
  }

  void enter(const Node& node, const Bounds& window) {
    const auto* transform = std::get_if<Node::Transform>(&node.content());
    if (transform == nullptr) return frames_.push_back({&node, window, outcomes_.size()});
    if (node.leaf_count() < least_leaves_under_a_map || transform->map->orientation() == 0) {
      return outcomes_.push_back(std::nullopt);
    }
    frames_.push_back({&node, image(transform->map->inverse(), window), outcomes_.size()});
  }

  static Outcome rebuilt(const Node& node, std::span<Outcome> outcomes) {
    if (std::ranges::none_of(outcomes, &Outcome::has_value)) return std::nullopt;
    if (const auto* transform = std::get_if<Node::Transform>(&node.content())) {
      if (!*outcomes[0]) return nullptr;
      return std::make_shared<Node>(node.dimension(),
                                    Node::Transform{transform->map, *outcomes[0]});
    }
    const auto& old = std::get<Node::Boolean>(node.content());
    const bool is_and = old.kind == Term::Kind::And;
    Node::Boolean boolean{old.kind, {}};
    for (std::size_t i = 0; i < outcomes.size(); ++i) {
      const auto& [operand, negated] = old.operands[i];
      if (outcomes[i] == NodePtr() && negated == is_and) continue;
      if (outcomes[i] == NodePtr() && is_and) return nullptr;
      boolean.operands.push_back({outcomes[i] && *outcomes[i] ? *outcomes[i] : operand, negated});
    }
    if (boolean.operands.empty() && !is_and) return nullptr;
    if (boolean.operands.size() == 1 && !boolean.operands[0].negated) {
      return boolean.operands[0].node;
    }
    return std::make_shared<Node>(node.dimension(), std::move(boolean));
  }

  std::vector<Frame> frames_;
  std::vector<Outcome> outcomes_;
};

}  // namespace

NodePtr narrowed(const Node& root, const Bounds& window) {
  if (root.leaf_count() > max_leaves) return nullptr;
  const Outcome outcome = Narrower().run(root, window);
  if (!outcome) return nullptr;
  Node::Boolean result{Term::Kind::Or, {}};
  if (*outcome) result.operands.push_back({*outcome});
  return std::make_shared<Node>(root.dimension(), std::move(result));
}

}  // namespace polychain
