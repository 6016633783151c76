#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "brep/triangulate/linked_triangles.h"
#include "brep/triangulate/ranked_region.h"
#include "kernel/support/jagged_array.h"

namespace polychain {

/// The edges around a region, between ranks, as the sweeps of all slabs share them.
struct SweptEdges {
  SweptEdges(std::span<const Edge> all, std::size_t vertex_count);

  std::span<const Edge> edges;
  JaggedArray<std::uint32_t> incident;  ///< For each vertex.
  /// For each edge, the interval beside it, in the slab of its upper end. That slab writes it.
  std::vector<std::uint32_t> interval_of;
};

/// What the sweep leaves of a slab: the part of a region from one rank to another. An interval is a
/// stretch of the sweep line inside the region. Those that enter from below have the first numbers,
/// from left to right.
struct SweptSlab {
  LinkedTriangles triangles;  ///< Each is labelled with its interval.
  std::uint32_t interval_count = 0;
  std::vector<std::array<std::uint32_t, 2>> meetings;  ///< Intervals that split or merged.
  std::vector<std::uint32_t> leaving;      ///< The intervals at the top, from left to right.
  std::vector<std::uint32_t> first_edges;  ///< The left edge of each interval that begins here.
};

/// Triangulates between the vertices from rank `begin` to before `end`. If those are all, the
/// triangles tile the region. Otherwise they leave gaps towards the other slabs.
[[nodiscard]] SweptSlab sweep_slab(const RankedRegion& region, SweptEdges& edges,
                                   std::uint32_t begin, std::uint32_t end);

}  // namespace polychain
