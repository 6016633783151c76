#pragma once

#include <cstddef>
#include <span>

#include "brep/triangulate/flat_point.h"
#include "brep/triangulate/linked_triangles.h"

namespace polychain {

/// Flips inner edges towards a Delaunay triangulation, so that fewer slivers are left for rounding
/// to turn over. A flip is made only where the filter proves it valid. The triangles before `first`
/// have had their turn, and change only as flips spread to them.
/// \pre The triangles are counter-clockwise.
void flip_slivers(std::span<const FlatPoint> points, LinkedTriangles& triangles,
                  std::size_t first = 0);

}  // namespace polychain
