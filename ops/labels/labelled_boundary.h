// The faces of a solid, with the labels of the operands that they came from.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include <polychain/labels.h>

#include "brep/boundary.h"
#include "brep/rounding/sound_mesh.h"

namespace polychain {

struct LabelledBoundary {
  /// The solid's boundary, with each face divided into the connected parts that have one label.
  /// There are no T-junctions, and old vertices keep their numbers. If no face has two labels, it
  /// is the canonical boundary itself.
  std::shared_ptr<const Boundary> boundary;
  std::vector<Label> labels;               ///< As in LabelledMesh.
  std::vector<std::uint32_t> face_labels;  ///< For each face, an index into `labels`.
};

/// Made once for each solid that has labels. One without them has only the empty label.
/// \throws UnboundedError; DimensionError outside 2D and 3D.
[[nodiscard]] std::shared_ptr<const LabelledBoundary> labelled_boundary(const Solid& solid);

/// For each of the boundary's triangles, the label of its face.
[[nodiscard]] std::vector<std::uint32_t> triangle_labels(const LabelledBoundary& faces);

struct RoundedLabelledMesh {
  RoundedMesh rounded;
  std::vector<std::uint32_t> triangle_labels;  ///< Indices into LabelledBoundary::labels.
};

/// The sound mesh of a 3D boundary. No border of two labels moves farther than the surface may.
[[nodiscard]] RoundedLabelledMesh sound_mesh(const LabelledBoundary& faces,
                                             const RoundingOptions& options);

}  // namespace polychain
