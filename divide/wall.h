#pragma once

#include <span>

#include "divide/decision.h"
#include "divide/region.h"
#include "divide/skin.h"

namespace polychain {

/// Adds to the skin the parts of a cut that have the solid on one side only, once both halves of
/// the region are decided. `pieces` are those that lie in the cut; nothing else of it can qualify.
void settle_wall(const Scene& scene, const Region& region, const Plane& cut,
                 std::span<const Piece> pieces, const Decision& below, const Decision& above,
                 SkinWriter& skin);

}  // namespace polychain
