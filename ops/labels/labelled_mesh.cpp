// Rounding and its repairs know nothing of labels. The triangles that they leave alone keep theirs,
// and each new one takes that of the nearest triangle that was removed.
#include <algorithm>
#include <optional>
#include <utility>

#include <polychain/error.h>

#include "brep/mending/allowance.h"
#include "brep/rounding/rounding.h"
#include "kernel/geometry/box_tree.h"
#include "kernel/parallel/bulk.h"
#include "ops/labels/labelled_boundary.h"
#include "ops/labels/nearest_polygon.h"
#include "ops/labels/paint/frame.h"

namespace polychain {
namespace {

Polygons polygons_of(std::vector<Vec3> points, std::span<const Triangle> triangles) {
  Polygons polygons{std::move(points), {}};
  polygons.corners.items =
      tabulate(3 * triangles.size(), [&](std::size_t i) { return triangles[i / 3][i % 3]; });
  polygons.corners.starts = tabulate(triangles.size() + 1, [](std::uint32_t i) { return 3 * i; });
  return polygons;
}

double drift_of(const Boundary& boundary, const RoundingOptions& options) {
  double reach = 0;
  for (std::uint32_t v = 0; v < boundary.vertex_count(); ++v)
    reach = std::max(reach, max_norm(boundary.approx(v).centre));
  return Allowance{options.precision, options.tolerance, spacing_at(reach, options.precision)}
      .max_drift();
}

/// The edges that have different labels on their sides, each once.
std::vector<Edge> borders_of(const LabelledBoundary& faces) {
  std::vector<std::pair<Edge, std::uint32_t>> sides;
  for (std::size_t i = 0; i < faces.face_labels.size(); ++i) {
    for (const auto& [a, b] : paint::edges_of(*faces.boundary, faces.boundary->faces()[i]))
      sides.emplace_back(Edge{std::min(a, b), std::max(a, b)}, faces.face_labels[i]);
  }
  std::ranges::sort(sides);
  std::vector<Edge> borders;
  for (std::size_t i = 1; i < sides.size(); ++i) {
    if (sides[i].first == sides[i - 1].first && sides[i] != sides[i - 1])
      borders.push_back(sides[i].first);
  }
  return borders;
}

/// Simplifying a flat region would sweep the borders in it away, so their vertices are pinned.
RoundedMesh simplified_mesh(const LabelledBoundary& faces, RoundingOptions options) {
  const Boundary& boundary = *faces.boundary;
  const double drift = drift_of(boundary, options);
  const std::vector<Edge> borders = borders_of(faces);
  const auto at = [&](std::uint32_t v) { return boundary.approx(v).centre; };
  const auto around = [](const Vec3& a, const Vec3& b, double margin) {
    IntervalBox box;
    for (int i = 0; i < 3; ++i)
      box.sides.push_back({std::min(a[i], b[i]) - margin, std::max(a[i], b[i]) + margin});
    return box;
  };
  const BoxTree tree(3, borders.size(), [&](std::size_t i) {
    return around(at(borders[i].from), at(borders[i].to), drift);
  });
  options.is_pinned = [&](const Vec3& point) {
    return std::ranges::any_of(tree.near(around(point, point, 0)), [&](std::uint32_t i) {
      return distance_to_segment(point, at(borders[i].from), at(borders[i].to)) <= drift;
    });
  };
  return sound_mesh(boundary, options);
}

}  // namespace

std::vector<std::uint32_t> triangle_labels(const LabelledBoundary& faces) {
  const JaggedArray<Triangle>& triangles = faces.boundary->triangles();
  std::vector<std::uint32_t> labels;
  labels.reserve(triangles.items.size());
  for (std::size_t i = 0; i < triangles.size(); ++i)
    labels.resize(triangles.starts[i + 1], faces.face_labels[i]);
  return labels;
}

RoundedLabelledMesh sound_mesh(const LabelledBoundary& faces, const RoundingOptions& options) {
  const Boundary& boundary = *faces.boundary;
  const bool has_borders = faces.labels.size() > 1;
  RoundedMesh rounded = has_borders && options.tolerance > 0 ? simplified_mesh(faces, options)
                                                             : sound_mesh(boundary, options);
  const Mesh& mesh = rounded.mesh;
  std::vector<std::uint32_t> labels =
      has_borders ? triangle_labels(faces) : std::vector<std::uint32_t>(mesh.triangles.size());
  if (has_borders && mesh.triangles != boundary.triangles().items) {
    const std::vector<std::uint32_t> sources = nearest_polygons(
        polygons_of(rounded_vertices(boundary, options.precision), boundary.triangles().items),
        polygons_of(mesh.vertices, mesh.triangles), drift_of(boundary, options));
    labels = tabulate(sources.size(), [&](std::size_t i) {
      return sources[i] == no_index ? 0 : labels[sources[i]];
    });
  }
  return {std::move(rounded), std::move(labels)};
}

LabelledMesh labelled_mesh(const Solid& solid, Precision precision, const MeshOptions& options) {
  if (solid.dimension() != 3) throw DimensionError("only a 3D solid has a mesh");
  require_tolerance(options.tolerance);
  const auto faces = labelled_boundary(solid);
  auto [rounded, labels] = sound_mesh(*faces, {precision, options.tolerance});
  if (rounded.unsoundness && options.on_warning)
    options.on_warning(rounded.unsoundness->describe());
  return {std::move(rounded.mesh), faces->labels, std::move(labels)};
}

}  // namespace polychain
