#pragma once

#include "kernel/bounds.h"
#include "ops/node.h"

namespace polychain {

/// The expression without the operands that lie outside `window`. Inside the window it is the same
/// point set, and it stays within the extent of `root`. Null if no operand can be left out.
[[nodiscard]] NodePtr narrowed(const Node& root, const Bounds& window);

}  // namespace polychain
