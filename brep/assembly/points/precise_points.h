#pragma once

#include <array>
#include <cstdint>

#include "bsp/scene/scene.h"
#include "kernel/numeric/double_double.h"

namespace polychain {

using PrecisePoint = std::array<DoubleDouble, 3>;

[[nodiscard]] PrecisePoint to_precise(const ExactPoint& point);

/// The points of some scenes to about 100 bits, from their constructions, with no exact arithmetic.
/// Safe to share between threads.
/// \pre The scenes and implicit points that it is asked about live as long as it does.
class PrecisePoints {
 public:
  PrecisePoints();

  [[nodiscard]] PrecisePoint vertex(const Scene& scene, std::uint32_t vertex) const;
  /// `scene` answers for the planes that have no owner.
  [[nodiscard]] PrecisePoint meeting(const Scene& scene, const ImplicitPoint& implicit) const;

 private:
  using PreciseRow = std::array<DoubleDouble, 4>;

  [[nodiscard]] PrecisePoint placed(const Affine& map, const PrecisePoint& point) const;
  [[nodiscard]] PreciseRow row_of(const Scene& scene, const Plane& plane) const;

  std::uint64_t serial_;  // Tells this object's entries in the threads' caches from older ones.
};

}  // namespace polychain
