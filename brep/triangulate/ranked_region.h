#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "brep/triangulate/flat_point.h"

namespace polychain {

/// A region whose vertices are numbered by rank: in the order of a sweep from bottom to top.
class RankedRegion {
 public:
  /// \pre As for triangulate().
  RankedRegion(const PointSet& points, std::span<const Edge> edges, View view);

  [[nodiscard]] std::size_t vertex_count() const { return numbers_.size(); }
  /// The number of a vertex in the point set.
  [[nodiscard]] std::uint32_t number(std::uint32_t rank) const { return numbers_[rank]; }
  [[nodiscard]] std::span<const FlatPoint> flat() const { return flat_; }
  /// Between ranks, in the order in which they were given.
  [[nodiscard]] std::span<const Edge> edges() const { return edges_; }

  /// +1 if a, b, c are counter-clockwise, -1 if clockwise, 0 if they are collinear.
  [[nodiscard]] int turn(std::uint32_t a, std::uint32_t b, std::uint32_t c) const {
    const int sign = certain_turn(flat_[a], flat_[b], flat_[c]);
    return sign != 0 ? sign : view_.turn(points_, numbers_[a], numbers_[b], numbers_[c]);
  }

 private:
  [[nodiscard]] bool is_lower(std::uint32_t a, std::uint32_t b) const;
  [[nodiscard]] std::vector<std::uint32_t> order_of_starts(std::span<const Edge> edges) const;
  void rank_ends(std::span<const Edge> edges);

  const PointSet& points_;
  View view_;
  Flattening flatten_;
  std::size_t grain_;  // For the loops that use the point set.
  std::vector<std::uint32_t> numbers_;
  std::vector<FlatPoint> flat_;
  std::vector<Edge> edges_;
};

}  // namespace polychain
