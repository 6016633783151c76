// Finds the connected components of a 3D solid from its boundary, which needs no cells.
#pragma once

#include <cstdint>
#include <vector>

#include "shapes/bodies/faced_surface.h"

namespace polychain {

/// The shells of one connected component, each as a list of faces: the outer one, then the voids.
using Lump = JaggedArray<std::uint32_t>;

/// In the order of their boxes' lowest corners. Lumps that share only edges or points are separate.
[[nodiscard]] std::vector<Lump> lumps_of(const FacedSurface& surface);

/// The point sets of components(), in the order of lumps_of() if the solid is 3D. They keep their
/// labels.
/// \throws UnboundedError in 3D.
[[nodiscard]] std::vector<Solid> labelled_components(const Solid& solid);

}  // namespace polychain
