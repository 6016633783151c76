// Where the copies of a profile lie along the path of a sweep.
#pragma once

#include <array>
#include <vector>

#include <polychain/freeform.h>

#include "kernel/geometry/point.h"

namespace polychain {

using IntegerVector = std::array<Integer, 3>;

/// An affine map from the plane of a profile into 3D.
struct CrossSection {
  ExactPoint origin;
  std::array<IntegerVector, 2> axes;  ///< The images of x and y, times 2^trig_bits.

  [[nodiscard]] ExactPoint place(const ExactPoint& point) const;
};

/// One at each corner and end of the path, and more between them where the profile has to twist. A
/// closed path does not repeat its first one.
/// \throws What sweep() does for a path.
[[nodiscard]] std::vector<CrossSection> cross_sections(const std::vector<Point>& path,
                                                       const SweepOptions& options);

}  // namespace polychain
