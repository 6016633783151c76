// The tree of cuts that a division makes.
#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "divide/region.h"
#include "kernel/arena.h"

namespace polychain {

/// How a region turned out.
struct Decision {
  enum class Kind : std::uint8_t { Outside, Inside, Split, Convex, NotConvex, Deferred };

  Kind kind;
  std::uint32_t cell_count = 0;       ///< Without those of deferred regions.
  std::uint32_t deferred_pieces = 0;  ///< Of all those regions.

  [[nodiscard]] static const Decision* uniformly(bool inside) {
    static constexpr std::array<Decision, 2> constants{{{Kind::Outside}, {Kind::Inside, 1}}};
    return &constants[inside ? 1 : 0];
  }
  [[nodiscard]] bool is_uniform() const { return kind <= Kind::Inside; }
  template <class Derived>
  [[nodiscard]] const Derived& as() const {
    return static_cast<const Derived&>(*this);
  }
};

struct SplitDecision : Decision {
  std::uint32_t facet;  ///< That the plane came from, or no_index.
  const Plane* plane;
  const Decision* below;
  const Decision* above;

  [[nodiscard]] static const Decision* join(const Plane* plane, std::uint32_t facet,
                                            const Decision* below, const Decision* above,
                                            Arena& arena) {
    if (below == above) return below;
    return arena.keep(SplitDecision{{Kind::Split, below->cell_count + above->cell_count,
                                     below->deferred_pieces + above->deferred_pieces},
                                    facet,
                                    plane,
                                    below,
                                    above});
  }
  [[nodiscard]] const Decision& on_side(int side) const { return side < 0 ? *below : *above; }
};

/// For Convex, inside is what lies within all of some facets of one convex leaf. For NotConvex, it
/// is the rest.
struct ConvexDecision : Decision {
  std::span<const std::uint32_t> facets;
};

/// A region whose pieces are all boundary, so that only its cells are left to find.
struct DeferredDecision : Decision {
  bool negated;  ///< Whether the solid lies in front of the pieces.
  int depth;
  const Polygon* pieces;  ///< Of one leaf. Those without corners are whole facets.
  mutable const Decision* refined = nullptr;  ///< What a wall has made of this one, if any.
};

}  // namespace polychain
