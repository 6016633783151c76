#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "bsp/facets/fragments.h"
#include "ops/chains/boundary/vertex_sum.h"

namespace polychain {

/// Reads the boundary in a plane off the vertices that have not cancelled, if it is empty or one
/// convex face, as in most planes. Only its own thread may use it.
class FaceTracer {
 public:
  FaceTracer(const Scene& scene, std::span<const SignedVertex> vertices, FragmentWriter& writer)
      : scene_(scene), vertices_(vertices), writer_(writer) {}

  /// `members` are the vertices on the plane. Returns false, and writes nothing, if the boundary is
  /// more than that or the filters cannot tell.
  [[nodiscard]] bool add_plane(std::uint32_t plane, std::span<const std::uint32_t> members);

 private:
  /// Each edge is named by a second plane through it, its line.
  struct End {
    std::uint64_t line_and_point;
    std::int32_t weight;  // The number of edges that start here, less those that end.
  };
  struct TracedEdge {
    std::uint32_t from;
    std::uint32_t to;
    std::uint32_t line;
  };

  void sum_ends(std::uint32_t plane, std::span<const std::uint32_t> members);
  [[nodiscard]] bool pair_ends();
  [[nodiscard]] bool chain_edges();
  /// +1 if the loop is surely convex and counter-clockwise from above, -1 if clockwise, or else 0.
  [[nodiscard]] int turning(std::uint32_t plane) const;

  const Scene& scene_;
  std::span<const SignedVertex> vertices_;
  FragmentWriter& writer_;
  std::vector<End> ends_;
  std::vector<TracedEdge> edges_;
  std::vector<TracedEdge> loop_;
  std::vector<Corner> corners_;
};

}  // namespace polychain
