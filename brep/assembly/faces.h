// The last step from fragments to faces: the edges of a plane become loops and triangles.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "brep/assembly/outline.h"
#include "brep/assembly/walks.h"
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

}  // namespace polychain
