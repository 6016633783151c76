// One polygon of a solid's boundary against the boundary of another solid.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "bsp/local/facet_tree.h"

namespace polychain {

/// What becomes of a polygon, or of a part of one.
enum class Fate : std::uint8_t { Dropped, Kept, Reversed };

/// The fate of the boundary of an operand, by whether the other solid lies on its inner side, and
/// whether on its outer side. The two differ where both boundaries coincide.
struct FateTable {
  std::array<std::array<Fate, 2>, 2> fates;

  [[nodiscard]] Fate operator()(bool inner, bool outer) const {
    return fates[inner ? 1 : 0][outer ? 1 : 0];
  }
  [[nodiscard]] Fate operator()(bool is_inside) const { return (*this)(is_inside, is_inside); }
};

/// Adds to `out` what remains of a polygon, with corners in this thread's scratch arena. Does
/// nothing and returns false if the filters prove that it meets no polygon of `other`.
/// \pre `near` has all those polygons that meet it, facing as they do in `other`.
[[nodiscard]] bool clip(const TreePolygon& polygon, std::span<const TreePolygon* const> near,
                        const FacetTree& other, const FateTable& fates,
                        std::vector<TreePolygon>& out);

}  // namespace polychain
