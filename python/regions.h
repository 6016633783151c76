#pragma once

#include <cstddef>
#include <vector>

#include <polychain/solid.h>

namespace polychain::python {

/// Up to `count` boxes with disjoint interiors that cover the solid, some perhaps unbounded, and
/// hold about equal shares of its operands' vertices. The expression is not evaluated.
[[nodiscard]] std::vector<Solid> balanced_regions(const Solid& solid, std::size_t count);

}  // namespace polychain::python
