#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "kernel/geometry/box_tree.h"

namespace polychain {

/// The boxes of some cells of a list, with an array of floats for each side, which suits vector
/// instructions. Rounding keeps the order of numbers, so boxes that touched still do.
class BoxColumns {
 public:
  /// Calls `box_of` once for each cell, in parallel.
  BoxColumns(int dimension, std::size_t count,
             const std::function<const IntervalBox&(std::size_t)>& box_of);

  [[nodiscard]] std::size_t size() const { return cells_.size(); }
  /// The place of box i's cell in the list.
  [[nodiscard]] std::uint32_t cell(std::size_t i) const { return cells_[i]; }

  /// Those boxes that meet or touch the box around all `others`, in their order.
  [[nodiscard]] BoxColumns near(const BoxColumns& others) const;
  /// The numbers of those that meet or touch box i of `others`. `room` has a place for each box.
  [[nodiscard]] std::span<const std::uint32_t> meeting(const BoxColumns& others, std::size_t i,
                                                       std::span<std::uint32_t> room) const;
  /// The lower and the upper half, along the axis on which the centres spread most.
  [[nodiscard]] std::array<BoxColumns, 2> halves() const;

 private:
  /// Some boxes of `all`.
  BoxColumns(const BoxColumns& all, std::span<const std::uint32_t> numbers);

  [[nodiscard]] std::span<const float> lows(std::size_t axis) const { return column(2 * axis); }
  [[nodiscard]] std::span<const float> highs(std::size_t axis) const {
    return column(2 * axis + 1);
  }
  [[nodiscard]] std::span<const float> column(std::size_t side) const {
    return std::span(sides_).subspan(side * size(), size());
  }

  std::size_t dimension_;
  std::vector<std::uint32_t> cells_;
  std::vector<float> sides_;
};

}  // namespace polychain
