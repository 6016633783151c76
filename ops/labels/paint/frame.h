// The plane of a face as a space of 2D.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "brep/boundary.h"
#include "ops/expression/node.h"

namespace polychain::paint {

/// Its x and y are two coordinates of space, counter-clockwise seen from outside the solid.
class Frame {
 public:
  Frame(const Boundary& boundary, const Face& face);

  /// With the solid below it.
  [[nodiscard]] const ExactPlane& plane() const { return plane_; }
  [[nodiscard]] const ApproximatePlane& approximation() const { return approximation_; }
  [[nodiscard]] const View& view() const { return view_; }

  /// The point of the plane at a point of 2D.
  [[nodiscard]] ExactPoint lifted(const ExactPoint& point) const;
  /// The map that takes the plane to z = 0, and the outside above it.
  [[nodiscard]] Affine map() const;
  /// The 2D solid inside some edges between points of the plane. Opposite ones cancel.
  [[nodiscard]] NodePtr region(std::vector<Edge> edges, Surface::Fill fill,
                               const std::function<ExactPoint(std::uint32_t)>& point_at) const;

 private:
  ExactPlane plane_;
  ApproximatePlane approximation_;
  View view_;
  int x_axis_;
  int y_axis_;
};

/// The 2D surface inside the sum of some edges, with just the points that they use.
[[nodiscard]] NodePtr region_inside(std::vector<Edge> edges, Surface::Fill fill,
                                    const std::function<ExactPoint(std::uint32_t)>& point_at);

/// Adds the edges of a cycle of vertices.
inline void add_cycle(std::vector<Edge>& edges, std::span<const std::uint32_t> cycle) {
  for (std::size_t i = 0; i < cycle.size(); ++i)
    edges.push_back({cycle[i], cycle[i + 1 < cycle.size() ? i + 1 : 0]});
}

/// The edges of all loops of a face.
[[nodiscard]] std::vector<Edge> edges_of(const Boundary& boundary, const Face& face);

[[nodiscard]] FloatBox box_of(const Boundary& boundary, std::span<const std::uint32_t> vertices);

}  // namespace polychain::paint
