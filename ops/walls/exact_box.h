#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "kernel/geometry/box_tree.h"
#include "kernel/geometry/point.h"

namespace polychain {

/// The smallest box around some points, which must outlive it.
class ExactBox {
 public:
  ExactBox() = default;
  /// \pre There are points.
  explicit ExactBox(std::span<const ExactPoint> points);

  /// Whether the two overlap along an axis in an interval of positive length.
  [[nodiscard]] bool overlaps(const ExactBox& other, int axis) const;
  [[nodiscard]] IntervalBox box() const;
  [[nodiscard]] Vec3 centre() const;

 private:
  std::array<const ExactPoint*, 3> low_{};
  std::array<const ExactPoint*, 3> high_{};
};

/// A box that surely contains both interval points.
[[nodiscard]] IntervalBox box_around(const IntervalPoint& a, const IntervalPoint& b);

/// For each of `these`, the positions of `those` that it overlaps along all axes but one to ignore.
/// Boxes that only touch are very common among rooms and parts, and are not listed.
[[nodiscard]] std::vector<std::vector<std::uint32_t>> overlapping(std::span<const ExactBox> these,
                                                                  std::span<const ExactBox> those,
                                                                  int ignored_axis = -1);

}  // namespace polychain
