#pragma once

#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "kernel/geometry/box_tree.h"
#include "kernel/geometry/float_box.h"

namespace polychain::paint {

/// Finds the boxes of a list that meet another. Most lists are too short to be worth a tree.
class BoxSearch {
 public:
  /// \param searches About how often it will be asked.
  BoxSearch(std::vector<FloatBox> boxes, std::size_t searches) : boxes_(std::move(boxes)) {
    if (std::min(boxes_.size(), searches) < least_for_a_tree) return;
    tree_.emplace(3, boxes_.size(), [&](std::size_t i) { return widened(boxes_[i]); });
  }

  [[nodiscard]] const FloatBox& operator[](std::size_t i) const { return boxes_[i]; }

  /// In increasing order.
  [[nodiscard]] std::vector<std::uint32_t> near(const FloatBox& box) const {
    if (tree_) return tree_->near(widened(box));
    std::vector<std::uint32_t> found;
    for (std::uint32_t i = 0; i < boxes_.size(); ++i) {
      if (boxes_[i].meets(box)) found.push_back(i);
    }
    return found;
  }

 private:
  static constexpr std::size_t least_for_a_tree = 128;

  static IntervalBox widened(const FloatBox& box) {
    return {{{box.low[0], box.high[0]}, {box.low[1], box.high[1]}, {box.low[2], box.high[2]}}};
  }

  std::vector<FloatBox> boxes_;
  std::optional<BoxTree> tree_;
};

}  // namespace polychain::paint
