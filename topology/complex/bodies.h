// The first step from solids to a complex: they are evaluated and checked.
#pragma once

#include <span>
#include <vector>

#include <polychain/cell_complex.h>

#include "ops/walls/patches.h"

namespace polychain {

/// \throws InputError if a solid is empty or two overlap; UnboundedError; DimensionError.
[[nodiscard]] std::vector<ExactBody> disjoint_bodies(std::span<const NamedSolid> solids);

}  // namespace polychain
