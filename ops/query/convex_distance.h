// The exact distance between two convex polyhedra of any dimension, bounded or not.
#pragma once

#include <functional>
#include <span>

#include "gc/cell_algebra.h"

namespace polychain {

/// The homogeneous point of a polyhedron that is farthest in a direction. If there is none, a
/// direction in which the polyhedron goes on and gains, with a last entry of zero.
using SupportMap = std::function<Row(std::span<const Integer> direction)>;

struct NearestPair {
  Row on_a;  ///< Homogeneous, with the same last entry as `on_b`.
  Row on_b;
  Rational squared_distance;
};

[[nodiscard]] NearestPair nearest_pair(int dimension, const SupportMap& a, const SupportMap& b);

/// \pre The cell is alive. The map lasts as long as the algebra.
[[nodiscard]] SupportMap support_map(const CellAlgebra& algebra, Cell& cell);

/// A direction in which a region goes on without end and the objective grows, with a last entry of
/// zero.
/// \pre There is one.
[[nodiscard]] Row recession_direction(const CellAlgebra& algebra, std::span<const HalfSpace> region,
                                      std::span<const Integer> objective);

}  // namespace polychain
