#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "ops/chains/boundary/signed_cells.h"

namespace polychain {

/// A multiple of the meeting of three planes. If the weight is 1, a walk around a facet in the
/// first plane comes in along the second and leaves along the third, and likewise in cyclic order.
struct SignedVertex {
  std::array<std::uint32_t, 3> planes;  ///< In increasing order.
  std::int32_t weight;
  const IntervalPoint* approx;
  /// One of the vertices at the same point. Nearly always, they all name the same one.
  std::uint32_t point;
};

/// The vertices of all cells, less those that cancel. A plane without any carries no boundary.
/// \pre The dimension is 3.
[[nodiscard]] std::vector<SignedVertex> sum_of_vertices(const SignedCells& cells);

}  // namespace polychain
