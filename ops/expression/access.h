// What the layers above ops/ need from inside a Solid.
#pragma once

#include <memory>
#include <utility>

#include <polychain/solid.h>

#include "brep/boundary.h"
#include "kernel/surface/surface.h"
#include "ops/expression/node.h"

namespace polychain {

using detail::Workspace;

struct Access {
  static Workspace& workspace(const Space& space) { return *space.workspace_; }
  /// The expression without labels. Only ops/labels/ needs the handle that may be around it.
  static const NodePtr& node(const Solid& solid) {
    if (!solid.node_->labelled_form()) return solid.node_;
    return std::get<Node::Boolean>(solid.node_->content()).operands.front().node;
  }
  static const Node& handle(const Solid& solid) { return *solid.node_; }
  static Solid solid(Space space, NodePtr node) { return {std::move(space), std::move(node)}; }
};

/// The solid that a surface encloses.
[[nodiscard]] Solid solid_from(std::shared_ptr<const Surface> surface, const Space& space);

/// \pre The dimensions agree.
[[nodiscard]] Solid transformed(const Solid& solid, Affine map);

/// \throws DimensionError or SpaceError unless the two can be operands of one operation.
void require_compatible(const Solid& a, const Solid& b);

/// Evaluates a solid and assembles its boundary, once.
/// \throws UnboundedError; DimensionError outside 2D and 3D.
[[nodiscard]] std::shared_ptr<const Boundary> boundary_of(const Solid& solid);

}  // namespace polychain
