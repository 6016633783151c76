#pragma once

#include <memory>
#include <unordered_map>
#include <vector>

#include "bsp/formula.h"
#include "ops/expression/node.h"

namespace polychain {

/// An expression with its transforms pushed down to the operands of one formula.
struct FlatExpression {
  struct Operand {
    /// A surface, a chain, or a large subexpression that has occurred before in the same place.
    /// Evaluate operands in order, so that each finds those inside it done and none recurses
    /// deeply.
    const Node* node;
    std::shared_ptr<const Affine> placement;  ///< Null for the identity, and never singular.
  };

  Formula formula;
  std::vector<Operand> operands;
};

/// Surfaces, perhaps with labels, that stand for nodes with the same points.
using Substitutes = std::unordered_map<const Node*, NodePtr>;

/// The result depends on the expression alone, not on which parts of it have been evaluated.
/// \throws LimitError if there are more than 2^24 operands.
[[nodiscard]] FlatExpression flatten(const Node& root, const Substitutes& substitutes = {});
/// The same, and for each operand the labelling that it lies under, or null. An operand that has
/// labels of its own is a bounded subexpression that has occurred before in the same place.
[[nodiscard]] FlatExpression flatten(const Node& root, const Substitutes& substitutes,
                                     std::vector<const Labelling*>& labellings);

}  // namespace polychain
