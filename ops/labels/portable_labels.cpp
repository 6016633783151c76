#include "ops/labels/portable_labels.h"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include <polychain/error.h>

#include "kernel/parallel/parallel.h"
#include "ops/evaluate/evaluate.h"
#include "ops/labels/divide/flat_solids.h"
#include "ops/labels/labelling.h"
#include "ops/query/slicer.h"

namespace polychain {
namespace {

void check_triangles(const PortableLabels& given, int dimension) {
  if (dimension != 2 && dimension != 3) throw InputError("only 2D and 3D solids have faces");
  for (std::size_t i = 0; i < given.points.size(); ++i) {
    const ExactPoint& point = given.points[i];
    if (sgn(point[3]) > 0 && (dimension == 3 || sgn(point[2]) == 0)) continue;
    throw InputError(fmt::format("point {} needs a denominator above 0", i + 1));
  }
  const FilteredPoints points(given.points);
  for_each_index(given.triangles.size(), 1024, [&](std::size_t i) {
    const auto [a, b, c] = given.triangles[i];
    if (std::max({a, b, c}) >= points.size() || given.triangle_labels[i] >= given.labels.size())
      throw InputError(fmt::format("triangle {} names a point or a label that is missing", i + 1));
    if (points.are_collinear(a, b, c))
      throw InputError(fmt::format("triangle {} has no area", i + 1));
  });
}

NodePtr labelled_regions(const PortableLabels& given) {
  std::vector<std::vector<Edge>> edges(given.labels.size());
  for (std::size_t i = 0; i < given.triangles.size(); ++i)
    paint::add_cycle(edges[given.triangle_labels[i]], given.triangles[i]);
  Node::Boolean all{Term::Kind::Or, {}};
  for (std::size_t i = 0; i < edges.size(); ++i) {
    NodePtr region = paint::region_inside(std::move(edges[i]), Surface::Fill::NonZero,
                                          [&](std::uint32_t v) { return given.points[v]; });
    const auto labelling = std::make_shared<const Labelling>(Labelling{{given.labels[i]}});
    all.operands.push_back({Node::make_labelled(std::move(region), labelling)});
  }
  return Node::make(2, std::move(all));
}

NodePtr labelled_surface(PortableLabels given) {
  JaggedArray<std::uint32_t> facets;
  std::vector<Edge> edges;
  for (const Triangle& triangle : given.triangles) {
    facets.push_back(triangle);
    paint::add_cycle(edges, triangle);
  }
  if (!without_opposites(std::move(edges)).empty())
    throw InputError("the triangles that hold the labels are not closed");
  const auto surface = std::make_shared<const Surface>(3, Surface::Fill::NonZero,
                                                       std::move(given.points), std::move(facets));
  return labelled_facets(surface, {std::move(given.labels), std::move(given.triangle_labels)});
}

}  // namespace

PortableLabels to_portable(const LabelledBoundary& faces) {
  const JaggedArray<Triangle>& triangles = faces.boundary->triangles();
  return {faces.labels, faces.boundary->reduced_points(), triangles.items, triangle_labels(faces)};
}

bool can_keep_labels(const Solid& solid) {
  return !has_labels(solid) || sole_label(*labelled_expression(solid)) ||
         has_boundary(Access::workspace(solid.space()), *Access::node(solid));
}

std::optional<PortableLabels> portable_labels(const Solid& solid) {
  if (!has_labels(solid) || !can_keep_labels(solid)) return std::nullopt;
  std::optional<Label> sole = sole_label(*labelled_expression(solid));
  if (!sole) {
    const auto faces = labelled_boundary(solid);
    if (faces->labels.size() > 1) return to_portable(*faces);
    sole = faces->labels.empty() ? Label() : faces->labels.front();
  }
  return sole->empty() ? std::nullopt : std::optional(PortableLabels{{*sole}});
}

NodePtr expression_of(PortableLabels labels, int dimension) {
  for (const Label& label : labels.labels) require_label_name(label.name);
  check_triangles(labels, dimension);
  if (labels.triangles.empty()) return Node::make(dimension, Node::Boolean{Term::Kind::Or, {}});
  return dimension == 2 ? labelled_regions(labels) : labelled_surface(std::move(labels));
}

Solid with_labels(const Solid& solid, PortableLabels labels) {
  if (!labels.triangles.empty())
    return with_labels(solid, expression_of(std::move(labels), solid.dimension()));
  if (labels.labels.size() != 1) throw InputError("without triangles, there must be one label");
  return labelled(solid, labels.labels.front());
}

}  // namespace polychain
