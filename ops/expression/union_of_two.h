#pragma once

#include "ops/expression/node.h"

namespace polychain {

/// Whether the node is what `a | b` makes.
[[nodiscard]] inline bool is_union_of_two(const Node& node) {
  const auto* boolean = std::get_if<Node::Boolean>(&node.content());
  return boolean != nullptr && boolean->kind == Term::Kind::Or && boolean->operands.size() == 2 &&
         !boolean->operands[0].negated && !boolean->operands[1].negated;
}

}  // namespace polychain
