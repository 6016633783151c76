#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <numeric>
#include <span>
#include <vector>

#include "kernel/numeric/exact.h"

namespace polychain {

/// A closed box in doubles, rounded outward so that it surely holds an exact set. Its sides may be
/// infinite. Unlike FloatBox and DoubleBox it has any dimension, and so it allocates; unlike
/// FloatBox, it may touch its contents.
struct IntervalBox {
  struct Interval {
    double low = -infinity;
    double high = infinity;
  };
  std::vector<Interval> sides;

  [[nodiscard]] static IntervalBox everything(int dimension) {
    return {std::vector<Interval>(dimension)};
  }
  [[nodiscard]] static IntervalBox nothing(int dimension) {
    return {std::vector<Interval>(dimension, {infinity, -infinity})};
  }
  void add(const IntervalBox& other);
};

/// A bounding-volume hierarchy over numbered IntervalBoxes, for many range queries on one set.
///
/// Unlike BoxSweep and PointTree it takes any dimension and unbounded items, as cells need.
/// BoxSweep is cheaper for all pairs of a small set, and PointTree for items that are points.
class BoxTree {
 public:
  using Interval = IntervalBox::Interval;

  /// A node with its range of items, for searches that choose their own way down.
  struct Subtree {
    static constexpr std::size_t leaf_size = 8;
    std::size_t node;
    std::size_t begin;
    std::size_t end;

    [[nodiscard]] bool is_leaf() const { return end - begin <= leaf_size; }
    [[nodiscard]] std::array<Subtree, 2> halves() const {
      const std::size_t half = std::midpoint(begin, end);
      return {{{2 * node + 1, begin, half}, {2 * node + 2, half, end}}};
    }
  };

  /// Calls `box_of` once for each item, in parallel.
  BoxTree(int dimension, std::size_t count, const std::function<IntervalBox(std::size_t)>& box_of);

  /// The items whose boxes meet or touch `range`, in increasing order.
  [[nodiscard]] std::vector<std::uint32_t> near(const IntervalBox& range) const;

  [[nodiscard]] Subtree root() const { return {0, 0, order_.size()}; }
  [[nodiscard]] std::span<const std::uint32_t> items(const Subtree& subtree) const {
    return std::span(order_).subspan(subtree.begin, subtree.end - subtree.begin);
  }
  [[nodiscard]] std::span<const Interval> box(const Subtree& subtree) const {
    return std::span(nodes_).subspan(subtree.node * dimension_, dimension_);
  }
  [[nodiscard]] std::span<const Interval> box(std::uint32_t item) const {
    return std::span(items_).subspan(item * dimension_, dimension_);
  }

 private:
  void build(const Subtree& subtree);
  void search(const Subtree& subtree, const IntervalBox& range,
              std::vector<std::uint32_t>& found) const;

  std::size_t dimension_;
  std::vector<Interval> items_;
  std::vector<Interval> nodes_;  // A heap: node i halves its items between 2i + 1 and 2i + 2.
  std::vector<std::uint32_t> order_;
};

}  // namespace polychain
