#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "kernel/geometry/filtered_points.h"
#include "ops/walls/patches.h"

namespace polychain {

/// The loops of some patches over shared points, without T-junctions: equal points have one number,
/// and each edge is split at the points that lie on it.
class PatchLoops final : public PointSet {
 public:
  explicit PatchLoops(std::span<const Patch> patches);

  [[nodiscard]] const JaggedArray<std::uint32_t>& operator[](std::size_t patch) const {
    return loops_[patch];
  }
  [[nodiscard]] std::size_t point_count() const { return points_.size(); }
  [[nodiscard]] const IntervalPoint& approx(std::uint32_t i) const override {
    return points_.approximations()[i];
  }
  [[nodiscard]] const ExactPoint& point(std::uint32_t i) const override { return points_.exact(i); }

 private:
  /// Appends `from`, and then in order the points strictly between it and `to`.
  void append_split_edge(const BoxTree& tree, std::uint32_t from, std::uint32_t to,
                         std::vector<std::uint32_t>& out) const;

  std::vector<JaggedArray<std::uint32_t>> loops_;
  FilteredPoints points_;
};

}  // namespace polychain
