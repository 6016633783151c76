// One step of the BSP build: from a region and a splitter to the two halves.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "bsp/facets/fragments.h"
#include "bsp/facets/region.h"

namespace polychain {

/// One half of a region. `region` matters only if `truth` is Open.
struct Half {
  Truth truth;
  Region region;
};

struct Partition {
  Splitter splitter;
  std::array<Half, 2> halves;       ///< Below, then above.
  std::span<const Piece> coplanar;  ///< The pieces that lie in the splitter.
  std::vector<Arena> corners;       ///< Of the pieces that were split in parallel.
};

/// Classifies a region's pieces against a splitter. In each half, it substitutes the value of the
/// operands that have no piece left, and drops those that then cease to matter. The result lives in
/// this thread's scratch arena, and new planes in `lasting`. Dropped pieces are noted in `status`,
/// unless that is null.
///
/// If there is no splitter, or it is not shown to cross the region, or no reference point is found
/// beyond it, autopartition_splitter() takes its place. The plane of a piece always succeeds.
[[nodiscard]] Partition partition(const Scene& scene, const Region& region,
                                  const std::optional<Splitter>& splitter,
                                  PerThread<Arena>& lasting, FacetStatus* status);

/// All of space, with each instance as an operand of whole facets, in this thread's scratch arena.
/// \pre The formula is simplified, and names the instances in their order. If it is empty, the
/// solid is all of space or nothing, as `far_away` says.
[[nodiscard]] Half whole_space(const Scene& scene, std::span<const Term> formula, Truth far_away);

}  // namespace polychain
