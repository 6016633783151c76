// The plane and the edges of a face.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "brep/boundary.h"
#include "kernel/geometry/float_box.h"

namespace polychain::paint {

/// The plane of a face, with the solid below it. It serves one thread.
class Frame {
 public:
  Frame(const Boundary& boundary, std::uint32_t face);

  /// Computed on first use.
  [[nodiscard]] const ExactPlane& plane() const;
  [[nodiscard]] const ApproximatePlane& approximation() const { return approximation_; }
  /// From outside the solid.
  [[nodiscard]] const View& view() const { return view_; }

 private:
  const Boundary& boundary_;
  std::uint32_t face_;
  mutable std::optional<ExactPlane> plane_;
  ApproximatePlane approximation_{};
  View view_;
};

/// Adds the edges of a cycle of vertices.
inline void add_cycle(std::vector<Edge>& edges, std::span<const std::uint32_t> cycle) {
  for (std::size_t i = 0; i < cycle.size(); ++i)
    edges.push_back({cycle[i], cycle[i + 1 < cycle.size() ? i + 1 : 0]});
}

/// The edges of all loops of a face.
[[nodiscard]] std::vector<Edge> edges_of(const Boundary& boundary, const Face& face);

[[nodiscard]] FloatBox box_of(const Boundary& boundary, std::span<const std::uint32_t> vertices);

}  // namespace polychain::paint
