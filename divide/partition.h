#pragma once

#include <array>
#include <optional>
#include <span>

#include "divide/region.h"
#include "divide/skin.h"

namespace polychain {

/// One half of a region: decided, or a smaller region.
struct Half {
  Truth truth;
  Region region;
};

struct Partition {
  std::array<Half, 2> halves;   ///< Below, then above.
  std::span<const Piece> wall;  ///< The pieces that lie in the cut.
};

/// Deals a region's pieces to both sides of a cut, substitutes the operands that have none left on
/// a side, and drops those that then cease to matter. All lives in this thread's scratch arena.
/// A cut through a piece always succeeds. Another one fails if it is not shown to cross the region.
[[nodiscard]] std::optional<Partition> partition(const Scene& scene, const Region& region,
                                                 const Cut& cut, SkinWriter& skin);

}  // namespace polychain
