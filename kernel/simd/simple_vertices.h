#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "kernel/geometry/point.h"

namespace polychain {

/// Points in which three planes meet, and that are certainly below all the other planes.
struct SimpleVertices {
  static constexpr std::size_t max_planes = 12;
  /// A polyhedron has no more, by Euler's formula.
  static constexpr std::size_t max_count = 2 * max_planes - 4;

  std::size_t count = 0;
  /// The normals of each triple have a positive determinant.
  std::array<std::array<std::uint32_t, 3>, max_count> triples;
  /// What meet() gives for each, with its planes in increasing order.
  std::array<IntervalPoint, max_count> points;
};

/// Mostly all vertices of the polyhedron below the planes, but some may be missing. If one seems to
/// lie on a fourth plane, there are none.
/// \pre There are at most SimpleVertices::max_planes.
[[nodiscard]] SimpleVertices find_simple_vertices(std::span<const ApproximatePlane> planes);

}  // namespace polychain
