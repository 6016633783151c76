#pragma once

#include <optional>

#include <polychain/measuring.h>

#include "brep/boundary.h"
#include "kernel/geometry/box_tree.h"

namespace polychain {

/// What cast_ray() returns.
/// \pre The boundary is 3D and `tree` is its tree_over(). The origin is within max_coordinate, and
/// the direction is not zero.
[[nodiscard]] std::optional<RayHit> first_hit(const Boundary& boundary, const BoxTree& tree,
                                              const ExactPoint& origin,
                                              const ExactPoint& direction);

}  // namespace polychain
