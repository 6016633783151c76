#pragma once

#include <functional>

#include "brep/mending/editable_mesh.h"
#include "brep/mending/fault_ledger.h"

namespace polychain {

/// Removes needles and vertices, as long as the surface stays within the allowance's tolerance of
/// where it was. No edit adds to the number of faults. Vertices for which `is_pinned` holds, if
/// that is set, are only merged with those close by.
void simplify_mesh(EditableMesh& mesh, FaultLedger& ledger,
                   const std::function<bool(const Vec3&)>& is_pinned);

}  // namespace polychain
