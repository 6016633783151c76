// Normals for shading: smooth across gentle edges, and sharp at creases.
#pragma once

#include <vector>

#include <polychain/mesh.h>

#include "brep/triangulate/triangulate.h"

namespace polychain {

struct CornerNormals {
  std::vector<Vec3> normals;      ///< Of unit length. Each belongs to one vertex.
  std::vector<Triangle> corners;  ///< For each triangle, the normals at its three corners.
};

/// \throws InputError unless the angle is from 0 to 180 degrees.
void require_crease_angle(double degrees);

/// An edge is a crease if the normals of its triangles differ by more than `crease_angle` degrees.
/// \pre The mesh is a closed manifold.
[[nodiscard]] CornerNormals corner_normals(const Mesh& mesh, double crease_angle);

}  // namespace polychain
