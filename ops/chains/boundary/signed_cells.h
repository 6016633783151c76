#pragma once

#include <memory>
#include <vector>

#include "bsp/scene/scene.h"
#include "ops/chains/numbered_facets.h"

namespace polychain {

/// A solid as a sum of convex cells that covers each of its points once. A cavity counts
/// negatively, and lies within the cell before it.
struct SignedCells {
  NumberedFacets facets;
  std::vector<bool> is_cavity;
  std::shared_ptr<const Scene> scene;  ///< Has the planes, under the same numbers.
};

}  // namespace polychain
