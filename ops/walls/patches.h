// The walls that disjoint solids share: in each plane, their faces are laid over each other.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "brep/boundary.h"
#include "ops/walls/exact_box.h"

namespace polychain {

/// Not to be copied, because the box refers to the points.
struct ExactBody {
  std::shared_ptr<const Boundary> boundary;
  std::vector<ExactPoint> points;  ///< In lowest terms.
  ExactBox box;
};

/// A maximal planar part of the boundaries that has the same volumes on its two sides.
struct Patch {
  std::uint32_t below = 0;  ///< Body i is volume i + 1, and the outside is 0.
  std::uint32_t above = 0;
  ExactPlane plane;
  /// In lowest terms, with the patch on their left seen from above. The outer one is first.
  JaggedArray<ExactPoint> loops;
  double area = 0;
  Vec3 centre{};
};

/// The patches tile the boundary of each body. They may meet in T-junctions.
[[nodiscard]] std::vector<Patch> patches_of(std::span<const ExactBody> bodies);

}  // namespace polychain
