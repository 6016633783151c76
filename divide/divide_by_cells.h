// Division of space in any dimension, bounded or not. It asks LPs, and never lists a corner.
#pragma once

#include <span>

#include "divide/formula.h"
#include "gc/examiner.h"

namespace polychain {

/// Evaluates a formula whose operand i is cells[i]. The resulting cells have disjoint interiors,
/// and Y components only. They depend neither on the threads nor on the collector.
/// \pre The cells that the formula names are alive.
[[nodiscard]] CellList divide_by_cells(const Examiner& examiner, std::span<const Term> formula,
                                       std::span<const CellPtr> cells);

}  // namespace polychain
