#include "ops/labels/paint/frame.h"

#include <unordered_map>
#include <utility>

#include "ops/query/slicer.h"

namespace polychain::paint {

Frame::Frame(const Boundary& boundary, const Face& face)
    : plane_(boundary.plane_of(face)),
      approximation_(approximate(plane_)),
      view_(View::facing(approximation_.normal)),
      x_axis_((view_.axis + (view_.from_behind ? 2 : 1)) % 3),
      y_axis_(3 - view_.axis - x_axis_) {}

ExactPoint Frame::lifted(const ExactPoint& point) const {
  const Integer& scale = plane_[view_.axis];
  ExactPoint result;
  result[x_axis_] = scale * point[0];
  result[y_axis_] = scale * point[1];
  result[view_.axis] =
      -(plane_[x_axis_] * point[0] + plane_[y_axis_] * point[1] + plane_[3] * point[3]);
  result[3] = scale * point[3];
  if (view_.from_behind) negate(result);
  make_primitive(result);
  return result;
}

Affine Frame::map() const {
  Matrix rows(3, Point(4));
  rows[0][x_axis_] = rows[1][y_axis_] = 1;
  const Integer scale = abs(plane_[view_.axis]);
  for (int i = 0; i < 4; ++i) rows[2][i] = Number(ratio(plane_[i], scale));
  return Affine(rows);
}

NodePtr Frame::region(std::vector<Edge> edges, Surface::Fill fill,
                      const std::function<ExactPoint(std::uint32_t)>& point_at) const {
  return region_inside(std::move(edges), fill, [&](std::uint32_t i) {
    ExactPoint point = point_at(i);
    ExactPoint flat{std::move(point[x_axis_]), std::move(point[y_axis_]), 0, std::move(point[3])};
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

std::vector<Edge> edges_of(const Boundary& boundary, const Face& face) {
  std::vector<Edge> edges;
  for (std::uint32_t i = 0; i < face.loop_count; ++i)
    add_cycle(edges, boundary.loops()[face.first_loop + i]);
  return edges;
}

FloatBox box_of(const Boundary& boundary, std::span<const std::uint32_t> vertices) {
  return FloatBox::around(vertices.size(),
                          [&](std::size_t i) { return boundary.approx(vertices[i]); });
}

}  // namespace polychain::paint
