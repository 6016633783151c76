#pragma once

#include "kernel/geometry/point.h"

namespace polychain {

/// Models rarely align with this direction, so different points hardly ever tie along it. Its sum
/// norm is 1.
inline constexpr Vec3 generic_direction{0.4301597090019468, 0.3247179572447460, 0.2451223337533072};

}  // namespace polychain
