#pragma once

#include <memory>

#include "kernel/surface/surface.h"

namespace polychain {

/// The same solid as a Simple surface, if a mesh is proven to consist of many shells that lie in
/// one another like those of an onion. Otherwise null, which for most meshes takes constant time.
[[nodiscard]] std::shared_ptr<const Surface> as_simple_if_nested(const Surface& mesh);

}  // namespace polychain
