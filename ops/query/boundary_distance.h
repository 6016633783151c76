#pragma once

#include <polychain/solid.h>

#include "ops/query/convex_distance.h"

namespace polychain {

/// The nearest points of two solids, from their boundaries. In 2D they have a z of zero.
/// \pre The solids are compatible, each has a boundary, and neither is empty.
[[nodiscard]] NearestPair nearest_by_boundaries(const Solid& a, const Solid& b);

}  // namespace polychain
