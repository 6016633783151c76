#pragma once

#include <cstdint>
#include <span>

#include "divide/divide_by_facets.h"
#include "divide/plane.h"
#include "kernel/surface.h"

namespace polychain {

/// How a region turned out: a node of the tree of cuts.
struct Decision {
  enum class Kind : std::uint8_t {
    Outside,
    Inside,
    Split,      ///< By `plane`.
    Convex,     ///< Inside is what lies within all of `facets`, which are of one convex leaf.
    NotConvex,  ///< Inside is the rest.
  };

  Kind kind;
  std::int8_t axis = -1;  ///< That the plane is across, if it is of that kind.
  std::uint32_t cell_count = 0;
  const Plane* plane = nullptr;
  std::uint32_t facet = no_index;  ///< That the plane came from, if any.
  Component lower_half{};          ///< The half-space below the plane.
  const Decision* below = nullptr;
  const Decision* above = nullptr;
  std::span<const std::uint32_t> facets{};

  [[nodiscard]] static const Decision* uniformly(bool inside) {
    static constexpr std::array<Decision, 2> constants{
        {{.kind = Kind::Outside}, {.kind = Kind::Inside, .cell_count = 1}}};
    return &constants[inside ? 1 : 0];
  }
  [[nodiscard]] bool is_uniform() const { return kind <= Kind::Inside; }
  [[nodiscard]] const Decision& on_side(int side) const { return side < 0 ? *below : *above; }
};

/// The h-vectors of the regions that are inside. `half_spaces` has the inside of each facet.
[[nodiscard]] CellList cells_of(const Decision& root, std::span<const Component> half_spaces,
                                Overlap overlap);

}  // namespace polychain
