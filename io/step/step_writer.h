#pragma once

#include "io/format.h"

namespace polychain {

[[nodiscard]] Output write_step(const Solid& solid, const WriteOptions& options);

}  // namespace polychain
