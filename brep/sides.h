// Links the sides of faces into surfaces. A side is one directed use of an edge by a face.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "kernel/geometry/point.h"
#include "kernel/support/jagged_array.h"

namespace polychain {

/// Exact coordinates on demand. They are needed only where a surface touches itself.
struct ExactGeometry {
  std::function<const ExactPoint&(std::uint32_t vertex)> point;
  std::function<ExactPlane(std::uint32_t face)> plane;  ///< Its normal points outwards.
};

/// Faces as rings of vertices, the outer ring first. Side i starts at the vertex rings.items[i].
struct RingedFaces {
  JaggedArray<std::uint32_t> rings;
  std::vector<std::uint32_t> first_rings{0};  ///< For each face, and one more.

  [[nodiscard]] std::uint32_t size() const { return first_rings.size() - 1; }
  [[nodiscard]] std::uint32_t first_side(std::uint32_t face) const {
    return rings.starts[first_rings[face]];
  }
  /// Makes a face of the rings that were added since the last one.
  void close() { first_rings.push_back(rings.size()); }
  /// Joins those rings of the last face that touch, so that the face lies in the angle between each
  /// side and the next.
  void join_touching_rings(const ExactGeometry& geometry);
};

struct LinkedSides {
  std::vector<std::uint32_t> face;
  std::vector<std::uint32_t> next;      ///< In its ring.
  std::vector<std::uint32_t> previous;  ///< In its ring.
  /// The opposite side of the same wedge of material, or no_index on the border of a 2D solid.
  std::vector<std::uint32_t> mate;
  /// The sides of each edge as pairs of mates, the first of which all run the same way. The pairs
  /// of one body are counter-clockwise looking that way. Edges are in the order of their lower
  /// ends.
  JaggedArray<std::uint32_t> by_edge;

  /// The next side that starts at the same vertex, counter-clockwise.
  [[nodiscard]] std::uint32_t turned(std::uint32_t side) const { return mate[previous[side]]; }
};

/// \param body_of_face If it is given, only sides of the same body become mates.
/// \pre The faces of each body form a closed surface without T-junctions, or a 2D solid.
[[nodiscard]] LinkedSides link_sides(const RingedFaces& faces, std::size_t vertex_count,
                                     const ExactGeometry& geometry,
                                     std::span<const std::uint32_t> body_of_face = {});

}  // namespace polychain
