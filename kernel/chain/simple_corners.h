#pragma once

#include <memory>
#include <span>

#include "kernel/chain/corner_graph.h"

namespace polychain {

/// corner_graph_of() without clipping, for most cells of 3D: those with few half-spaces, in which
/// doubles show that each corner lies on just three. Null for any other.
[[nodiscard]] std::unique_ptr<CornerGraph> simple_corner_graph(
    const HyperplaneTable& table, std::span<const Component> half_spaces);

}  // namespace polychain
