// Extends the labels of a solid from its faces to its interior.
#pragma once

#include <vector>

#include <polychain/labels.h>

#include "ops/expression/node.h"

namespace polychain {

/// Expressions without labels. The regions have disjoint interiors, and may be empty.
struct LabelRegions {
  struct Region {
    Label label;
    NodePtr points;
  };

  NodePtr whole;
  /// The union of the regions: null if there are none, and `whole` if they plainly fill it.
  NodePtr labelled;
  std::vector<Region> regions;  ///< One for each label, in the order of the operands.
};

/// Evaluates nothing but the meshes that have several labels.
[[nodiscard]] LabelRegions label_regions(const NodePtr& expression, const Space& space);

}  // namespace polychain
