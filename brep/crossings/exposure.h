// Finds the few triangles that rounding could make cross. exposure.cpp has the proof.
#pragma once

#include <cstdint>
#include <vector>

#include "brep/crossings/pair_tree.h"

namespace polychain {

struct Exposure {
  /// In increasing order. Any other triangle has area, and meets the rest only in shared vertices
  /// and edges: exactly, as rounded, and with the rounded values read as their shortest decimals.
  /// No point of it is a vertex twice, or lies on an edge of more than two triangles.
  std::vector<std::uint32_t> triangles;
  /// Pairs that lie close together and face each other or away, as the sides of a thin wall do.
  std::vector<IndexPair> facing;
  /// Whether some triangle is hardly wider than the precision.
  bool has_slivers = false;
  /// Of all triangles, in the BoxFrame of all vertices. A repair needs these too.
  PairTree boxes;
};

/// Facing pairs are listed up to a distance of `thin_share` times the largest coordinate, and at
/// least a few units in the last place.
/// \pre The mesh is the boundary of a solid, with each coordinate rounded to the nearest value.
[[nodiscard]] Exposure find_exposure(const Mesh& mesh, Precision precision, double thin_share = 0);

}  // namespace polychain
