#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "brep/assembly/faces.h"
#include "brep/assembly/points/point_pool.h"

namespace polychain {

/// The normal of a plane in doubles, not of unit length.
[[nodiscard]] Vec3 normal_of_plane(const SceneList& scenes, OrientedPlane plane);

/// Turns outlines into faces, whose points are entries of the pool. `is_vertex` has a flag for each
/// entry. Those that are set stay in every loop through them, and the others that the faces use are
/// set too.
[[nodiscard]] std::vector<FaceList> faces_of(const PointPool& pool, Outlines outlines,
                                             std::span<std::uint8_t> is_vertex);

}  // namespace polychain
