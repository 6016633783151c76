// Regions whose boundary is known. Cutting them into convex cells would cost several times as much
// as the rest of a division, so it waits until a wall needs it, or a caller asks for cells.
#pragma once

#include <cstddef>

#include "divide/decision.h"
#include "kernel/per_thread.h"

namespace polychain {

/// An equivalent of `deferred` whose first few cuts are made. It is kept for the next call.
/// \pre No other thread uses `deferred`.
[[nodiscard]] const Decision& refined(const Scene& scene, const DeferredDecision& deferred,
                                      PerThread<Arena>& arenas);

/// An equivalent in which nothing is deferred.
[[nodiscard]] const Decision& completed(const Scene& scene, const Decision& decision,
                                        PerThread<Arena>& arenas);

/// The number of cells that completed() would add.
[[nodiscard]] std::size_t count_deferred_cells(const Scene& scene, const Decision& decision);

}  // namespace polychain
