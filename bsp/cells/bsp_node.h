// The nodes of the BSP tree that build_cell_bsp() builds. They live in arenas.
#pragma once

#include <array>
#include <cassert>
#include <cstdint>
#include <span>

#include "bsp/facets/region.h"
#include "kernel/support/arena.h"

namespace polychain {

/// A node, which describes the solid within its region. Outside and Inside are uniform leaves. A
/// Split is a BspSplit, Convex and OutsideConvex are a ConvexLeaf, and Unrefined is an
/// UnrefinedLeaf.
struct BspNode {
  enum class Kind : std::uint8_t { Outside, Inside, Split, Convex, OutsideConvex, Unrefined };

  Kind kind;
  std::uint32_t cell_count = 0;        ///< In this subtree, not counting its unrefined leaves.
  std::uint32_t unrefined_pieces = 0;  ///< In all unrefined leaves of this subtree.

  [[nodiscard]] static const BspNode* uniformly(bool inside) {
    static constexpr std::array<BspNode, 2> constants{{{Kind::Outside}, {Kind::Inside, 1}}};
    return &constants[inside ? 1 : 0];
  }
  [[nodiscard]] bool is_uniform() const { return kind <= Kind::Inside; }
  template <class Derived>
  [[nodiscard]] const Derived& as() const {
    return static_cast<const Derived&>(*this);
  }
};

/// An inner node: a splitting plane, and a subtree for each side of it.
struct BspSplit : BspNode {
  const Plane* plane;
  const BspNode* below;
  const BspNode* above;

  /// The node over two subtrees. If they are the same uniform leaf, that leaf stands for both.
  [[nodiscard]] static const BspNode* join(const Plane* plane, const BspNode* below,
                                           const BspNode* above, Arena& arena) {
    assert(plane != nullptr && below != nullptr && above != nullptr);
    if (below == above) return below;
    return arena.keep(BspSplit{{Kind::Split, below->cell_count + above->cell_count,
                                below->unrefined_pieces + above->unrefined_pieces},
                               plane,
                               below,
                               above});
  }
  [[nodiscard]] const BspNode& on_side(int side) const { return side < 0 ? *below : *above; }
};

/// A leaf whose region depends on one convex instance only. For Convex, the solid is the part of
/// the region behind all of `facets`. For OutsideConvex, it is the rest of the region.
struct ConvexLeaf : BspNode {
  std::span<const std::uint32_t> facets;
};

/// A leaf whose pieces are all known to be boundary. Its region is split into convex cells only on
/// demand: see bsp/cells/refinement.h.
struct UnrefinedLeaf : BspNode {
  bool negated;  ///< Whether the solid lies in front of the pieces.
  int depth;
  const Polygon* pieces;  ///< Of one instance. Those without corners are whole facets.
};

}  // namespace polychain
