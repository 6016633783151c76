#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "brep/assembly/points/distinct_points.h"
#include "brep/assembly/points/segment_boxes.h"

namespace polychain {

/// Finds the points near segments, in a hierarchy of boxes over points in Morton order.
class SegmentSearch {
 public:
  using Visit = std::function<void(const Edge&, std::uint32_t point)>;

  /// \pre There are points.
  explicit SegmentSearch(const DistinctPoints& points);

  /// Visits each edge in turn with the points that may lie on it, other than its ends. None that
  /// does lie on it is missed.
  void find(std::span<const Edge> edges, const Visit& visit) const;

 private:
  struct Query {
    std::span<const Edge> edges;
    const ThickSegment* segments;
    const Visit& visit;
  };

  [[nodiscard]] IntervalPoint scaled(std::uint32_t point) const;
  [[nodiscard]] ThickSegment segment_of(const Edge& edge) const;
  template <class BoxAt>
  void add_level(std::size_t count, const BoxAt& box_at);
  void descend(const Query& query, std::size_t level, SegmentsAndBoxes pairs,
               std::size_t count) const;

  const DistinctPoints& points_;
  double scale_;  // A power of two.
  /// Box i of the first level holds point i. That of a later one holds group i of the level before.
  std::vector<std::unique_ptr<BoxGroup[]>> levels_;
};

}  // namespace polychain
