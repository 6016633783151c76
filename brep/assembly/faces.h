// The last step from fragments to faces: the edges of a plane become loops and triangles.
#pragma once

#include <cassert>
#include <cstdint>
#include <span>
#include <vector>

#include "brep/assembly/outline.h"
#include "brep/boundary.h"

namespace polychain {

/// Some faces, with their own lists of loops and triangles.
struct FaceList {
  std::vector<Face> faces;
  JaggedArray<std::uint32_t> loops;
  JaggedArray<Triangle> triangles;

  /// Adds one face.
  /// \pre The loop is strictly convex.
  void add_convex(OrientedPlane plane, std::span<const std::uint32_t> loop);
  /// Adds a face for each connected part of the region on the left of `edges`.
  /// \pre As for triangulate(), and the edges are chained up.
  void add(OrientedPlane plane, const PointSet& points, std::span<const Edge> edges, View view);
  /// Adds a face of a boundary as it is.
  void add_copy(const Boundary& boundary, std::uint32_t face);
};

/// Orders edges into closed walks: each edge is followed by one that starts at its end, until its
/// walk is closed. No walk visits a point twice.
/// \pre At each point, as many edges start as end.
void chain_up(std::vector<Edge>& edges);

/// Calls `visit` with each closed walk of chained edges.
template <class Visit>
void for_each_walk(std::span<const Edge> edges, const Visit& visit) {
  for (std::size_t begin = 0, i = 0; i < edges.size(); ++i) {
    assert(i == begin || edges[i - 1].to == edges[i].from);
    if (edges[i].to != edges[begin].from) continue;
    visit(edges.subspan(begin, i + 1 - begin));
    begin = i + 1;
  }
}

}  // namespace polychain
