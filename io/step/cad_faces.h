// The faces of a solid as a CAD system can take them.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include <polychain/io.h>
#include <polychain/labels.h>

#include "brep/rounding/sound_mesh.h"
#include "shapes/bodies/faced_surface.h"

namespace polychain::step {

struct CadFaces {
  FacedSurface surface;
  std::vector<Label> labels;
  std::vector<std::uint32_t> face_labels;    ///< For each face, an index into `labels`.
  std::optional<Unsoundness> unsoundness{};  ///< Of the mesh that they were simplified from.
};

/// The distance below which a CAD system takes two points for one, in a model whose coordinates are
/// at most `reach`.
[[nodiscard]] double resolution_at(double reach);

/// The solid's own faces, unless the options have a tolerance, or a face has a feature below the
/// resolution. Those are removed, with a warning.
/// \throws UnboundedError; LimitError
[[nodiscard]] CadFaces cad_faces(const Solid& solid, const WriteOptions& options);

}  // namespace polychain::step
