#pragma once

#include <cstdint>
#include <vector>

#include "bsp/scene/scene.h"

namespace polychain {

/// For each facet, the lowest one that lies in exactly the same plane, facing either way.
/// \pre Each facet of the scene still has a Plane of its own.
[[nodiscard]] std::vector<std::uint32_t> first_coplanar_facets(const Scene& scene);

}  // namespace polychain
