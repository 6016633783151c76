// One depth-first walk, with its own stack, writes the formula in postfix order and merges nested
// operators of the same kind. It only notes the transforms on the way to each operand. Their exact
// products are computed afterwards, level by level and in parallel, each shared prefix once.
#include "ops/expression/flatten.h"

#include <cassert>
#include <set>
#include <utility>

#include <polychain/error.h>

#include "kernel/parallel/parallel.h"
#include "kernel/support/job.h"

namespace polychain {
namespace {

constexpr std::size_t max_operands = std::size_t{1} << 24;
/// Writing out a shared subexpression each time would double the formula with each level of
/// sharing. Below this size it is still cheaper than evaluating it apart.
constexpr double large_subexpression = 64;
/// One with labels is dearer to take apart, as it has to be evaluated and painted once more.
constexpr double large_labelled_subexpression = 512;

bool is_worth_sharing(const Node& node) {
  if (!node.has_labels()) return node.leaf_count() >= large_subexpression;
  return node.leaf_count() >= large_labelled_subexpression && node.box().girth() < infinity;
}

/// The products of the maps on the way to each operand. The walk only notes the factors.
class Placements {
 public:
  static constexpr std::uint32_t identity = 0;

  std::uint32_t nest(std::uint32_t outer, std::shared_ptr<const Affine> map) {
    steps_.push_back({outer, steps_[outer].depth + 1, std::move(map)});
    depth_ = std::max(depth_, steps_.back().depth);
    return static_cast<std::uint32_t>(steps_.size() - 1);
  }

  /// Computes the products. Only those that are `wanted` are kept, since their numbers grow longer
  /// with each level of nesting.
  void multiply_out(std::span<const std::uint32_t> wanted) {
    std::vector<bool> is_wanted(steps_.size());
    for (const std::uint32_t i : wanted) is_wanted[i] = true;
    const auto levels = group<std::uint32_t>(depth_ + 1, [&](const auto& add) {
      for (std::uint32_t i = 0; i < steps_.size(); ++i) add(steps_[i].depth, i);
    });
    for (std::size_t depth = 2; depth < levels.size(); ++depth) {
      for_each_index(levels[depth].size(), 32, [&](std::size_t i) {
        Step& step = steps_[levels[depth][i]];
        step.map = std::make_shared<Affine>(*steps_[step.outer].map * *step.map);
      });
      for (const std::uint32_t i : levels[depth - 1]) {
        if (!is_wanted[i]) steps_[i].map = nullptr;
      }
      checkpoint();
    }
  }

  [[nodiscard]] const std::shared_ptr<const Affine>& operator[](std::uint32_t i) const {
    return steps_[i].map;
  }

 private:
  struct Step {
    std::uint32_t outer;
    std::uint32_t depth;
    std::shared_ptr<const Affine> map;
  };
  std::vector<Step> steps_{1};
  std::uint32_t depth_ = 0;
};

class Flattener {
 public:
  Flattener(const Substitutes& substitutes, std::vector<const Labelling*>* labellings)
      : substitutes_(substitutes), labellings_(labellings) {}

  FlatExpression run(const Node& root) {
    frames_.push_back({{}, Placements::identity, {Term::Kind::Or, false, 0}, false});
    enter(&root, Placements::identity, false);
    while (frames_.size() > 1) {
      Frame& frame = frames_.back();
      if (frame.rest.empty()) {
        leave();
        continue;
      }
      const Node::Boolean::Operand& operand = frame.rest.front();
      frame.rest = frame.rest.subspan(1);
      enter(operand.node.get(), frame.placement, operand.negated);
    }
    assert(frames_.back().term.value == 1);  // The formula has one root.
    placements_.multiply_out(places_);
    for (std::size_t i = 0; i < places_.size(); ++i)
      flat_.operands[i].placement = placements_[places_[i]];
    return std::move(flat_);
  }

 private:
  struct Frame {
    std::span<const Node::Boolean::Operand> rest;
    std::uint32_t placement;
    Term term;
    bool joins_parent;  // An operator inside the same one just adds its operands to that.
    const Labelling* labelling = nullptr;
  };

  void enter(const Node* node, std::uint32_t placement, bool negated) {
    while (const auto* transform = std::get_if<Node::Transform>(&node->content())) {
      if (transform->map->orientation() == 0) return write({Term::Kind::Or, negated, 0});
      if (!transform->map->is_identity()) placement = placements_.nest(placement, transform->map);
      node = transform->operand.get();
    }
    const auto substitute = substitutes_.find(node);
    if (substitute != substitutes_.end()) node = substitute->second.get();
    const bool may_share = substitute == substitutes_.end() && is_worth_sharing(*node);
    const auto* boolean = std::get_if<Node::Boolean>(&node->content());
    const Labelling* labelling =
        node->labelling() ? node->labelling().get() : frames_.back().labelling;
    if (boolean != nullptr && (!may_share || seen_.emplace(node, placement).second)) {
      const bool joins =
          frames_.size() > 1 && !negated && boolean->kind == frames_.back().term.kind;
      return frames_.push_back(
          {boolean->operands, placement, {boolean->kind, negated, 0}, joins, labelling});
    }
    if (places_.size() == max_operands)
      throw LimitError("an expression has more than 2^24 operands");
    write({Term::Kind::Operand, negated, static_cast<std::uint32_t>(places_.size())});
    flat_.operands.push_back({node, nullptr});
    places_.push_back(placement);
    if (labellings_ != nullptr) labellings_->push_back(labelling);
  }

  void leave() {
    const Frame frame = frames_.back();
    frames_.pop_back();
    if (frame.joins_parent) {
      frames_.back().term.value += frame.term.value;
    } else {
      write(frame.term);
    }
  }

  void write(const Term& term) {
    flat_.formula.push_back(term);
    ++frames_.back().term.value;
  }

  const Substitutes& substitutes_;
  std::vector<const Labelling*>* labellings_;
  FlatExpression flat_;
  std::vector<Frame> frames_;
  Placements placements_;
  std::vector<std::uint32_t> places_;  // For each operand.
  std::set<std::pair<const Node*, std::uint32_t>> seen_;
};

}  // namespace

FlatExpression flatten(const Node& root, const Substitutes& substitutes) {
  return Flattener(substitutes, nullptr).run(root);
}

FlatExpression flatten(const Node& root, const Substitutes& substitutes,
                       std::vector<const Labelling*>& labellings) {
  labellings.clear();
  return Flattener(substitutes, &labellings).run(root);
}

}  // namespace polychain
