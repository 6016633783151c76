// Gives the regions of an arrangement their labels, and keeps the borders between them.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "ops/labels/divide/arrangement.h"

namespace polychain::paint {

/// An edge with the labels on its sides, seen from outside. Beyond the face there is no_index.
struct Border {
  Edge edge;
  std::uint32_t left;
  std::uint32_t right;
};

struct PaintedFace {
  std::uint32_t label = 0;  ///< Of the whole face, if there are no borders.
  std::vector<Corner> points{};
  std::vector<Border> borders{};  ///< With the face's own edges. They meet only in their ends.
};

/// The winding numbers at a point that are not 0, in order of their layers.
using Windings = std::vector<Winding>;

/// \param label_at The label of a point inside the face.
/// \pre It is resolved, and layer 0 is the outline of the face, which lies in the window.
[[nodiscard]] PaintedFace overlay(Arrangement arrangement,
                                  const std::function<std::uint32_t(const Windings&)>& label_at);

}  // namespace polychain::paint
