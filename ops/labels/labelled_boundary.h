// The faces of a solid, with the labels of the operands that they came from.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include <polychain/labels.h>

#include "brep/boundary.h"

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

}  // namespace polychain
