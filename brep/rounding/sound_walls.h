// Mends the rounded meshes of several bodies as one, so that they keep their shared walls.
#pragma once

#include <optional>
#include <vector>

#include "brep/mending/wall.h"
#include "brep/rounding/sound_mesh.h"

namespace polychain {

/// The surfaces of several bodies, with each shared wall once. Each body's is closed.
struct WalledMesh {
  Mesh mesh;                ///< Some triangles may be no_triangle, and some vertices unused.
  std::vector<Wall> walls;  ///< For each triangle.
};

/// Makes every triangle have area, and any two meet only in a shared vertex or edge, whichever
/// bodies they belong to. Returns the faults that are left.
/// \pre The vertices are the nearest values to those of exact bodies with disjoint interiors.
[[nodiscard]] std::optional<Unsoundness> make_sound(WalledMesh& walled,
                                                    const RoundingOptions& options);

}  // namespace polychain
