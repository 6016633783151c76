// The default strategy in 2D and 3D: evaluate a formula by partitioning space among the facets of
// its operands. search.cpp describes the method.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "bsp/formula.h"
#include "gc/counters.h"
#include "kernel/chain/cell_source.h"
#include "kernel/chain/hyperplane_table.h"
#include "kernel/surface/instance.h"

namespace polychain {

struct BoundaryFragments;

struct BspResult {
  std::unique_ptr<const CellSource> cells;  ///< The chain. It refers to the table and the counters.
  /// The parts of the instances' facets that separate these cells from the rest of space. They
  /// enclose whichever of the two is bounded, and do not refer to the table.
  std::shared_ptr<const BoundaryFragments> fragments;
  bool is_bounded = true;
  bool is_disjoint = true;  ///< Whether the cells' interiors are known to be disjoint.
};

/// Whether cells may overlap. Around a convex cavity, such cells are much cheaper than disjoint
/// ones.
enum class Overlap { Allowed, Forbidden };

/// Evaluates a formula whose operand i is instances[i]. The result does not depend on the number of
/// threads.
/// \pre The table's dimension is 2 or 3, and each instance has that dimension.
[[nodiscard]] BspResult evaluate_by_facets(HyperplaneTable& table, Counters& counters,
                                           std::span<const Term> formula,
                                           std::vector<Instance> instances,
                                           Overlap overlap = Overlap::Allowed);

}  // namespace polychain
