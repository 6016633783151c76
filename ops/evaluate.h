// From expressions to chains and boundaries. Each result is computed once, and kept in its node.
#pragma once

#include <memory>

#include "brep/boundary.h"
#include "gc/workspace.h"
#include "ops/node.h"

namespace polychain {

[[nodiscard]] const Evaluation& evaluate(Workspace& workspace, const Node& node);

/// \throws UnboundedError; DimensionError outside 2D and 3D.
[[nodiscard]] const std::shared_ptr<const Boundary>& boundary_of(Workspace& workspace,
                                                                 const Node& node);

}  // namespace polychain
