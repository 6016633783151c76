#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include <polychain/solid.h>

#include "brep/boundary.h"
#include "brep/sides.h"

namespace polychain {

/// The planar faces of a 3D solid, linked across their edges.
struct FacedSurface {
  std::vector<Vec3> vertices;  ///< The doubles nearest to the points of `geometry`.
  ExactGeometry geometry;
  RingedFaces faces;                ///< No ring repeats a vertex.
  JaggedArray<Triangle> triangles;  ///< For each face.
  LinkedSides sides;
};

/// Its faces have the numbers that they have in the boundary. A line of contact that does not
/// divide a face is no ring of it.
/// \pre The boundary is split at its contacts.
[[nodiscard]] FacedSurface faced_surface(const std::shared_ptr<const Boundary>& boundary);

/// The solid that some of the faces enclose.
/// \pre They are whole shells, and each void among them comes with the shell around it.
[[nodiscard]] Solid solid_within(const FacedSurface& surface, std::span<const std::uint32_t> faces,
                                 const Space& space);

}  // namespace polychain
