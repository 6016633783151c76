// Solids of 2D in the plane of a face, for the faces that Booleans divide.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <utility>
#include <vector>

#include "brep/triangulate/flat_point.h"
#include "ops/labels/paint/frame.h"
#include "ops/labels/paint/operands.h"

namespace polychain::paint {

/// Their x and y are those of the frame's Flattening. It must outlive the expressions made of them.
class FlatSolids {
 public:
  FlatSolids(const Operands& operands, const Frame& frame)
      : operands_(operands), plane_(frame.plane()), view_(frame.view()), axes_(view_) {}

  /// The solid inside some edges between points of the plane. Opposite ones cancel.
  [[nodiscard]] NodePtr region(std::vector<Edge> edges, Surface::Fill fill,
                               const std::function<ExactPoint(std::uint32_t)>& point_at) const;
  /// The whole section of an operand on one side, or null if it is empty. In 2D, the operand.
  [[nodiscard]] NodePtr section(std::uint32_t operand, int side);
  /// The point of the plane at a point of 2D.
  [[nodiscard]] ExactPoint lifted(const ExactPoint& point) const;
  [[nodiscard]] Workspace& workspace() const { return Access::workspace(space_); }

 private:
  [[nodiscard]] Affine map() const;

  Space space_;  // The rows are of no use to the solid's own space.
  const Operands& operands_;
  const ExactPlane& plane_;
  View view_;
  Flattening axes_;
  std::map<std::pair<std::uint32_t, int>, NodePtr> sections_;
};

/// The 2D surface inside the sum of some edges, with just the points that they use.
[[nodiscard]] NodePtr region_inside(std::vector<Edge> edges, Surface::Fill fill,
                                    const std::function<ExactPoint(std::uint32_t)>& point_at);

}  // namespace polychain::paint
