// Rounds a boundary to a mesh that is fit for the next tool. docs/sound-output.md has the promise.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <string>

#include <polychain/mesh.h>

#include "brep/boundary.h"

namespace polychain {

struct RoundingOptions {
  Precision precision = Precision::Double;
  /// Also remove what is thinner than this, and simplify within it.
  double tolerance = 0;
  /// Look for a wall or a gap that is thinner than this share of its distance from the origin.
  double thin_share = 0;
  /// Optional. Where a tolerance may not dissolve a vertex, as on the border of two labels.
  std::function<bool(const Vec3&)> is_pinned{};
};

/// The faults that a repair has left.
struct Unsoundness {
  std::size_t count = 0;
  Vec3 place{};  ///< Of one of them.

  /// The text of a warning.
  [[nodiscard]] std::string describe() const;
};

/// A wall or a gap of real extent.
struct ThinPart {
  Vec3 place;
  double thickness;  ///< It is at most this thick.
};

struct RoundedMesh {
  Mesh mesh;  ///< Every edge is used equally often in both directions, also if it is not sound.
  std::optional<Unsoundness> unsoundness{};
  std::optional<ThinPart> thin_part{};  ///< Of the exact solid, whether or not the mesh keeps it.
};

/// \throws InputError unless a caller's tolerance is finite and not negative.
void require_tolerance(double tolerance);

/// RoundedMesh::thin_part, without the work of a mesh.
[[nodiscard]] std::optional<ThinPart> find_thin_part(const Boundary& boundary, Precision precision,
                                                     double thin_share);

/// The mesh of a 3D boundary. If rounding to the nearest values is sound, and leaves nothing too
/// thin to keep, these are the boundary's own triangles and vertex numbers.
[[nodiscard]] RoundedMesh sound_mesh(const Boundary& boundary, const RoundingOptions& options);

}  // namespace polychain
