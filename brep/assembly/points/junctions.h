#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "brep/assembly/points/distinct_points.h"

namespace polychain {

/// The points that lie strictly inside edges: T-junctions, and places where a solid touches itself.
class Junctions {
 public:
  Junctions(const DistinctPoints& points, std::span<const Edge> edges);

  /// Adds an edge to `out`, split at each point inside it. One without a length is dropped.
  void split(const Edge& edge, std::vector<Edge>& out) const {
    if (has_junction_[std::max(edge.from, edge.to)] != 0) return split_slowly(edge, out);
    if (edge.from != edge.to) out.push_back(edge);
  }

 private:
  struct Junction {
    Edge edge;  // From the higher number to the lower.
    std::uint32_t point;
  };

  void split_slowly(const Edge& edge, std::vector<Edge>& out) const;

  std::vector<Junction> junctions_;         // By edge, then along it.
  std::vector<std::uint8_t> has_junction_;  // By the start of the edge.
};

}  // namespace polychain
