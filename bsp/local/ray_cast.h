// Inside or outside the solid of a FacetTree, by counting the polygons that a ray passes.
#pragma once

#include <cstdint>

#include <polychain/queries.h>

#include "bsp/local/facet_tree.h"

namespace polychain {

/// The winding numbers of a tree just behind and just in front of a facet of any lone scene.
struct Windings {
  int behind;
  int in_front;

  friend bool operator==(const Windings&, const Windings&) = default;
};

/// \pre The tree's polygons cover all of `polygon` or none of it, and do not pass through it. They
/// may touch it.
/// \param steps If given, grows by the number of leaves that were looked at.
[[nodiscard]] Windings windings_at(const FacetTree& tree, const Scene& scene,
                                   const Polygon& polygon, std::int64_t* steps = nullptr);

/// At the very value of these doubles.
/// \pre The point is not on the tree's polygons.
[[nodiscard]] int winding_at(const FacetTree& tree, const Vec3& point);

/// All over a polygon of another tree.
/// \pre It does not meet this tree's polygons.
[[nodiscard]] int winding_at(const FacetTree& tree, const TreePolygon& polygon);

[[nodiscard]] Location locate(const FacetTree& tree, const ExactPoint& point);

}  // namespace polychain
