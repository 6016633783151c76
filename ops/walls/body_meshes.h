// The meshes of bodies that share walls.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include <polychain/solid.h>

#include "brep/rounding/sound_mesh.h"

namespace polychain {

struct BodyMeshes {
  /// For each body. One that is thinner than the precision has no triangles.
  std::vector<Mesh> meshes;
  /// For each body, the first of those that shared walls connect it with.
  std::vector<std::uint32_t> groups;
  std::optional<Unsoundness> unsoundness{};
};

/// Sound meshes that have the same triangles, reversed, wherever they share a wall, and that meet
/// each other elsewhere only in vertices and edges that both have.
/// \pre The solids are 3D and not empty, and have disjoint interiors.
/// \throws UnboundedError
[[nodiscard]] BodyMeshes body_meshes(std::span<const Solid> bodies, const RoundingOptions& options);

}  // namespace polychain
