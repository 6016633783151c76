#pragma once

#include <memory>
#include <variant>
#include <vector>

#include "divide/formula.h"
#include "kernel/affine.h"
#include "kernel/surface.h"

namespace polychain {

class Chain;
class Node;
using NodePtr = std::shared_ptr<const Node>;

/// One immutable step of a deferred expression. Expressions may be deep: walk them with a stack.
class Node {
 public:
  /// An n-ary Boolean. A difference is an And whose operands after the first are negated.
  struct Boolean {
    struct Operand {
      NodePtr node;
      bool negated = false;
    };
    Term::Kind kind;
    std::vector<Operand> operands;
  };
  /// A singular map stays in the expression: it leaves no volume, but a hull needs its points.
  struct Transform {
    std::shared_ptr<const Affine> map;
    NodePtr operand;
  };
  using Content =
      std::variant<Boolean, Transform, std::shared_ptr<const Surface>, std::shared_ptr<Chain>>;

  Node(int dimension, Content content) : dimension_(dimension), content_(std::move(content)) {}

  [[nodiscard]] int dimension() const { return dimension_; }
  [[nodiscard]] const Content& content() const { return content_; }

 private:
  int dimension_;
  Content content_;
};

}  // namespace polychain
