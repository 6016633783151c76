#include "ops/labels/divide/flat_solids.h"

#include <unordered_map>

#include "ops/query/slicer.h"

namespace polychain::paint {

ExactPoint FlatSolids::lifted(const ExactPoint& point) const {
  const Integer& scale = plane_[view_.axis];
  ExactPoint result;
  result[axes_.x_axis] = scale * point[0];
  result[axes_.y_axis] = scale * point[1];
  result[view_.axis] =
      -(plane_[axes_.x_axis] * point[0] + plane_[axes_.y_axis] * point[1] + plane_[3] * point[3]);
  result[3] = scale * point[3];
  if (view_.from_behind) negate(result);
  make_primitive(result);
  return result;
}

// It takes the plane to z = 0, and the outside above it.
Affine FlatSolids::map() const {
  Matrix rows(3, Point(4));
  rows[0][axes_.x_axis] = rows[1][axes_.y_axis] = 1;
  const Integer scale = abs(plane_[view_.axis]);
  for (int i = 0; i < 4; ++i) rows[2][i] = Number(ratio(plane_[i], scale));
  return Affine(rows);
}

NodePtr FlatSolids::section(std::uint32_t operand, int side) {
  const auto& [surface, placement] = operands_[operand].instance;
  if (operands_.dimension == 2) {
    NodePtr node = Node::make(2, surface);
    return placement ? Node::make(2, Node::Transform{placement, std::move(node)}) : node;
  }
  const auto [entry, is_new] = sections_.try_emplace({operand, side});
  if (is_new) {
    const Instance turned{surface,
                          std::make_shared<Affine>(placement ? map() * *placement : map())};
    const SurfacePtr outline = Slicer(turned).limit_section(side);
    if (outline && !outline->facets().empty()) entry->second = Node::make(2, outline);
  }
  return entry->second;
}

NodePtr FlatSolids::region(std::vector<Edge> edges, Surface::Fill fill,
                           const std::function<ExactPoint(std::uint32_t)>& point_at) const {
  return region_inside(std::move(edges), fill, [&](std::uint32_t i) {
    ExactPoint point = point_at(i);
    ExactPoint flat{std::move(point[axes_.x_axis]), std::move(point[axes_.y_axis]), 0,
                    std::move(point[3])};
    make_primitive(flat);
    return flat;
  });
}

NodePtr region_inside(std::vector<Edge> edges, Surface::Fill fill,
                      const std::function<ExactPoint(std::uint32_t)>& point_at) {
  // The edges of a convex surface stay in their order.
  if (fill != Surface::Fill::Convex) edges = without_opposites(std::move(edges));
  if (edges.empty()) return Node::make(2, Node::Boolean{Term::Kind::Or, {}});
  std::vector<ExactPoint> points;
  std::unordered_map<std::uint32_t, std::uint32_t> numbers;
  const auto number_of = [&](std::uint32_t i) {
    const auto [entry, is_new] = numbers.try_emplace(i, points.size());
    if (is_new) points.push_back(point_at(i));
    return entry->second;
  };
  JaggedArray<std::uint32_t> facets;
  for (const auto& [from, to] : edges) facets.push_back({number_of(from), number_of(to)});
  return Node::make(2,
                    std::make_shared<const Surface>(2, fill, std::move(points), std::move(facets)));
}

}  // namespace polychain::paint
