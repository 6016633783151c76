#pragma once

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <utility>
#include <vector>

#include "kernel/geometry/box_tree.h"
#include "kernel/geometry/float_box.h"
#include "kernel/support/lazy.h"

namespace polychain::paint {

/// Finds the boxes of a list that meet another. It is safe to share between threads.
///
/// Most lists are searched too seldom to be worth a tree, and neighbours in a list tend to be
/// close. So it scans, skipping whole runs of boxes, until that has cost as much as a tree would.
class BoxSearch {
 public:
  explicit BoxSearch(std::vector<FloatBox> boxes) : boxes_(std::move(boxes)) {
    if (boxes_.size() <= run) return;
    runs_.assign((boxes_.size() + run - 1) / run, FloatBox::empty());
    for (std::size_t i = 0; i < boxes_.size(); ++i) runs_[i / run].add(boxes_[i]);
  }

  /// In increasing order.
  [[nodiscard]] std::vector<std::uint32_t> near(const FloatBox& box) const {
    const std::atomic_ref tests(tests_);
    if (boxes_.size() >= least_for_a_tree &&
        tests.load(std::memory_order_relaxed) > tests_like_a_tree * boxes_.size()) {
      const auto build = [&] {
        return BoxTree(3, boxes_.size(), [&](std::size_t i) { return widened(boxes_[i]); });
      };
      return tree_.get(build).near(widened(box));
    }
    std::vector<std::uint32_t> found;
    std::size_t count = runs_.size();
    for (std::size_t first = 0; first < boxes_.size(); first += run) {
      if (!runs_.empty() && !runs_[first / run].meets(box)) continue;
      count += run;
      for (std::size_t i = first; i < std::min(first + run, boxes_.size()); ++i) {
        if (boxes_[i].meets(box)) found.push_back(static_cast<std::uint32_t>(i));
      }
    }
    tests.fetch_add(count, std::memory_order_relaxed);
    return found;
  }

 private:
  static constexpr std::size_t run = 16;
  static constexpr std::size_t least_for_a_tree = 512;
  static constexpr std::size_t tests_like_a_tree = 128;  // For each box.

  static IntervalBox widened(const FloatBox& box) {
    return {{{box.low[0], box.high[0]}, {box.low[1], box.high[1]}, {box.low[2], box.high[2]}}};
  }

  std::vector<FloatBox> boxes_;
  std::vector<FloatBox> runs_;  // Around each run, if there are several.
  mutable std::size_t tests_ = 0;
  Lazy<BoxTree> tree_;
};

}  // namespace polychain::paint
