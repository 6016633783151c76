#pragma once

#include "kernel/surface/surface.h"

namespace polychain {

/// Whether a point with this winding number is inside under the fill rule.
[[nodiscard]] inline bool encloses(Surface::Fill fill, int winding) {
  if (fill == Surface::Fill::Positive) return winding > 0;
  return (fill == Surface::Fill::EvenOdd ? winding % 2 : winding) != 0;
}

}  // namespace polychain
