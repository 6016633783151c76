// Puts the parts of faces in their places in a boundary.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "brep/boundary.h"
#include "ops/labels/divide/overlay.h"

namespace polychain::paint {

struct DividedFace {
  std::uint32_t face;
  std::vector<Corner> points;
  std::vector<Border> borders;  ///< As in PaintedFace.
};

/// The boundary with a face for each connected part, and no T-junctions. `face_labels` changes from
/// the old faces to the new.
/// \pre `divided` is in the order of the faces.
[[nodiscard]] std::shared_ptr<const Boundary> subdivided(std::shared_ptr<const Boundary> boundary,
                                                         std::vector<DividedFace> divided,
                                                         std::vector<std::uint32_t>& face_labels);

}  // namespace polychain::paint
