// The search for the boundary of a formula. search.cpp describes the method.
#pragma once

#include "bsp/facets/fragments.h"
#include "bsp/facets/partition.h"

namespace polychain {

/// Writes the parts of the pieces of `root` that have the solid on one side only. New planes go
/// into `planes`. \throws LimitError if space must be split too often.
void find_boundary(const Scene& scene, const Half& root, PerThread<Arena>& planes,
                   FragmentWriter& fragments);

}  // namespace polychain
