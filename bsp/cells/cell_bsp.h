// The BSP tree whose inside leaves are the cells of a formula. cell_bsp.cpp describes the method.
#pragma once

#include <cstdint>

#include "bsp/cells/bsp_node.h"
#include "bsp/facets/facet_bsp.h"
#include "bsp/facets/partition.h"
#include "kernel/parallel/per_thread.h"

namespace polychain {

/// Builds the tree in `arenas`. Each leaf that it settles is counted in `counters`.
/// \throws LimitError if space must be split too often.
[[nodiscard]] const BspNode& build_cell_bsp(const Scene& scene, const Half& root, Overlap overlap,
                                            PerThread<Arena>& arenas, Counters& counters);

}  // namespace polychain
