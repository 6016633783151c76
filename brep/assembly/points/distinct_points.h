#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "brep/assembly/points/point_pool.h"
#include "brep/triangulate/triangulate.h"

namespace polychain {

/// The ends of some edges, welded: different numbers are different points. They are numbered in
/// Morton order, so points that are close in space tend to be close in memory.
class DistinctPoints final : public PointSet {
 public:
  /// Renumbers the ends of `edges`, which are entries of the pool.
  DistinctPoints(const PointPool& pool, std::span<Edge> edges);

  [[nodiscard]] std::size_t size() const { return entries_.size(); }
  [[nodiscard]] const FloatBox& box() const { return box_; }
  /// The entry of the pool that stands for a point.
  [[nodiscard]] std::uint32_t entry(std::uint32_t i) const { return entries_[i]; }

  [[nodiscard]] const IntervalPoint& approx(std::uint32_t i) const override {
    return approximations_[i];
  }
  [[nodiscard]] const ExactPoint& point(std::uint32_t i) const override {
    return pool_.point(entries_[i]);
  }
  [[nodiscard]] IntervalPoint step(std::uint32_t from, std::uint32_t to) const override {
    return pool_.step(entries_[from], entries_[to]);
  }
  [[nodiscard]] int exact_turn(std::uint32_t a, std::uint32_t b, std::uint32_t c,
                               int axis) const override {
    return pool_.exact_turn(entries_[a], entries_[b], entries_[c], axis);
  }
  [[nodiscard]] bool is_thread_safe() const override { return true; }

 private:
  const PointPool& pool_;
  FloatBox box_ = FloatBox::empty();
  std::vector<std::uint32_t> entries_;
  std::vector<IntervalPoint> approximations_;
};

}  // namespace polychain
