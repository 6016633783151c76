// The default strategy for any operands: by their facets where those exist, and by LPs elsewhere.
#pragma once

#include "divide/divide_by_facets.h"
#include "gc/workspace.h"
#include "ops/flatten.h"

namespace polychain {

/// The result has a skin if the division by facets made all of it.
[[nodiscard]] Evaluation divide(Workspace& workspace, int dimension, const FlatExpression& flat,
                                Overlap overlap);

}  // namespace polychain
