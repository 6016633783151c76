// Turns about any axis, and mirror images.
#pragma once

#include <polychain/solid.h>

namespace polychain {

[[nodiscard]] Solid rotated(const Solid& solid, const Number& degrees, const Point& axis);
[[nodiscard]] Solid mirrored(const Solid& solid, const Point& normal, const Number& offset = 0);

}  // namespace polychain
