// Refinement turns an unrefined leaf, whose boundary is known, into a subtree of convex cells.
// Those are many, so a caller who only counts them does not keep them.
#pragma once

#include <cstddef>

#include "bsp/cells/bsp_node.h"
#include "kernel/parallel/per_thread.h"

namespace polychain {

/// A tree equivalent to `node` that has no unrefined leaves.
[[nodiscard]] const BspNode& completed(const Scene& scene, const BspNode& node,
                                       PerThread<Arena>& arenas);

/// The number of cells that completed() would add.
[[nodiscard]] std::size_t count_unrefined_cells(const Scene& scene, const BspNode& node);

}  // namespace polychain
