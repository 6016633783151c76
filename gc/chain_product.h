#pragma once

#include "gc/cell_algebra.h"

namespace polychain {

/// The intersection of two chains: the products of their cells, ordered by the cell of p and then
/// by that of q. Those that are known to be empty are left out, and others may be tagged.
[[nodiscard]] Cells chain_product(const CellAlgebra& algebra, const Cells& p, const Cells& q);

}  // namespace polychain
