// If a step has its boundary at a point, the And above it has so too just if its other operands
// hold the inner side of the point, and the Or above it just if they leave the outer side free.
// These conditions are formulas over sections of operands, infinitesimally beside the plane.
//
// Exact sections are dear. So a formula is first simplified by what doubles tell of its operands,
// and only those that are left are drawn, if the face turns out to need the condition at all.
//
// In 2D an operand is its own section on the inner side, and there is no outer side.
#include "ops/labels/paint/conditions.h"

#include <algorithm>
#include <optional>
#include <ranges>
#include <utility>

namespace polychain::paint {
namespace {

/// A 2D solid or its complement. A null node is the empty set.
using Cover = Node::Boolean::Operand;

Cover combined(Term::Kind kind, std::span<const Cover> covers) {
  Node::Boolean boolean{kind, {}};
  bool is_negated = false;
  for (const Cover& cover : covers) {
    if (cover.node) {
      boolean.operands.push_back(cover);
    } else if (kind == Term::Kind::Xor) {
      is_negated = is_negated != cover.negated;
    } else if (cover.negated == (kind == Term::Kind::Or)) {
      return cover;
    }
  }
  if (boolean.operands.empty()) return {{}, kind == Term::Kind::And || is_negated};
  const Cover result = boolean.operands.size() == 1 ? boolean.operands.front()
                                                    : Cover{Node::make(2, std::move(boolean))};
  return {result.node, result.negated != is_negated};
}

}  // namespace

Section& Conditions::section_of(std::uint32_t operand) {
  return sections_.try_emplace(operand, operands_[operand], frame_).first->second;
}

Condition Conditions::between(std::uint32_t operand, std::uint32_t known,
                              const std::function<Patch()>& make_patch) {
  using Kind = Term::Kind;
  const bool is_flat = operands_.dimension == 2;
  std::vector<std::uint32_t> path;
  for (auto i = operands_[operand].step; i != known; i = steps_[i].parent) path.push_back(i);
  for (const Kind kind = steps_[known].kind; path.size() > 1; path.pop_back()) {
    const Step& step = steps_[path.back()];
    if (step.value > 1 && (step.kind != kind || kind == Kind::Xor)) break;
  }
  std::optional<Patch> patch;
  Formula all;
  std::uint32_t open = 0;
  for (std::size_t k = 0; k < path.size(); ++k) {
    const Step& step = steps_[path[k]];
    const bool is_needed = k == 0 ? !is_flat && !operands_.is_plain(operand)
                                  : step.value > 1 && !(is_flat && step.kind == Kind::Or);
    if (!is_needed) continue;
    if (!patch) patch = make_patch();
    Formula own;
    if (is_flat) {
      add_value(own, path[k], inner, *patch, step.kind == Kind::And ? path[k - 1] : no_index);
    } else if (k == 0 || step.kind == Kind::Xor || !step.is_oriented) {
      add_value(own, path[k], inner, *patch);
      add_value(own, path[k], outer, *patch);
      own.back().negated ^= step.is_oriented;
      own.push_back({step.is_oriented ? Kind::And : Kind::Xor, false, 2});
    } else {
      add_value(own, path[k], step.kind == Kind::And ? inner : outer, *patch, path[k - 1]);
      own.back().negated ^= step.kind == Kind::Or;
    }
    const std::size_t start = all.size();
    all.resize(start + own.size());
    const auto [truth, size] = simplify(own, truths_, &all[start]);
    if (truth == Truth::False) return {Truth::False};
    all.resize(start + size);
    if (truth == Truth::Open) ++open;
  }
  if (open == 0) return {};
  all.push_back({Kind::And, false, open});
  return {Truth::Open, std::move(all)};
}

// Appends where a step holds, on one side of the plane, as if its operand `skipped` were not there.
void Conditions::add_value(Formula& formula, std::uint32_t top, int side, const Patch& patch,
                           std::uint32_t skipped) {
  using Kind = Term::Kind;
  const auto is_constant = [&](std::uint32_t i) {
    return i == skipped || !steps_[i].box.meets(patch.box);
  };
  std::vector<std::uint32_t> visited;
  for (std::uint32_t end = top + 1; end > steps_[top].first;) {
    visited.push_back(--end);
    if (is_constant(end)) end = steps_[end].first;
  }
  for (const std::uint32_t i : visited | std::views::reverse) {
    const Step& step = steps_[i];
    if (is_constant(i)) {
      const bool is_full = i == skipped ? steps_[top].kind == Kind::And : step.is_full;
      formula.push_back({Kind::Or, is_full, 0});
    } else if (step.kind == Kind::Operand) {
      formula.push_back(
          {step.kind, step.is_complemented, static_cast<std::uint32_t>(leaves_.size())});
      leaves_.push_back({step.value, side});
      truths_.push_back(operands_.dimension == 2 ? Truth::Open
                                                 : section_of(step.value).holds(patch, side));
    } else {
      formula.push_back({step.kind, step.is_complemented && step.kind == Kind::Xor, step.value});
    }
  }
}

void Conditions::draw(const Condition& condition, Arrangement& arrangement) {
  for (const Term& term : condition.formula) {
    if (term.kind != Term::Kind::Operand) continue;
    Leaf& leaf = leaves_[term.value];
    leaf.layer = section_of(leaf.operand).layer_of(arrangement, leaf.side);
  }
}

bool Conditions::holds(const Condition& condition, const Windings& windings) {
  if (condition.truth != Truth::Open) return condition.truth == Truth::True;
  for (const Term& term : condition.formula) {
    if (term.kind != Term::Kind::Operand) continue;
    const Leaf& leaf = leaves_[term.value];
    const auto own = std::ranges::lower_bound(windings, leaf.layer, {}, &Winding::layer);
    truths_[term.value] = truth_of(own != windings.end() && own->layer == leaf.layer &&
                                   operands_[leaf.operand].encloses(own->number));
  }
  simplified_.resize(condition.formula.size());
  return simplify(condition.formula, truths_, simplified_.data()).truth == Truth::True;
}

NodePtr Conditions::part_of(NodePtr solid, const Condition& condition, FlatSolids& solids) const {
  if (condition.truth == Truth::False) return nullptr;
  std::vector<Cover> stack{{std::move(solid)}};
  for (const Term& term : condition.formula) {
    Cover cover;
    if (term.kind == Term::Kind::Operand) {
      cover.node = solids.section(leaves_[term.value].operand, leaves_[term.value].side);
    } else {
      cover = combined(term.kind, std::span(stack).last(term.value));
      stack.resize(stack.size() - term.value);
    }
    stack.push_back({cover.node, cover.negated != term.negated});
  }
  return combined(Term::Kind::And, stack).node;
}

}  // namespace polychain::paint
