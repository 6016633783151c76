// A CAD kernel takes points within its resolution for one. An edge that is shorter, or a face that
// is narrower, makes the solid invalid there. Exact Booleans leave such features wherever faces
// nearly coincide. So a solid that has any goes by way of a mesh:
//
//   for each of a few tolerances, the smallest first:
//     make a sound mesh within it                               (brep/rounding/sound_mesh.h)
//     grow faces from the largest triangles, over all that lie in their planes
//     stop if no fine feature is left
//
// The faces are flat to a small share of the resolution, so a reader has nothing to heal.
#include "io/step/cad_faces.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <utility>

#include <fmt/format.h>

#include "brep/assembly/contacts.h"
#include "brep/assembly/faces.h"
#include "brep/crossings/edge_uses.h"
#include "brep/crossings/pair_tree.h"
#include "brep/mending/proximity.h"
#include "kernel/parallel/bulk.h"
#include "ops/labels/labelled_boundary.h"

namespace polychain::step {
namespace {

/// The edges of some triangles that have none of them on the other side, in order.
std::vector<Edge> rim_of(std::span<const Triangle> triangles) {
  std::vector<Edge> edges;
  for (const auto& [a, b, c] : triangles) edges.insert(edges.end(), {{a, b}, {b, c}, {c, a}});
  std::ranges::sort(edges);
  std::vector<Edge> rim;
  std::ranges::copy_if(edges, std::back_inserter(rim), [&](const Edge& edge) {
    return !std::ranges::binary_search(edges, Edge{edge.to, edge.from});
  });
  return rim;
}

/// A vertex that is within `size` of another vertex or of an edge of the same face. In a
/// triangulation, the two have a triangle in common.
std::optional<Vec3> find_fine_feature(const FacedSurface& surface, double size) {
  for (std::size_t face = 0; face < surface.faces.size(); ++face) {
    if (face % 1024 == 0) checkpoint();
    std::vector<Edge> rim;
    for (Triangle corners : surface.triangles[face]) {
      if (width_of(points_of(surface.vertices, corners)) >= size) continue;
      if (rim.empty()) rim = rim_of(surface.triangles[face]);
      for (int i = 0; i < 3; ++i, std::ranges::rotate(corners, corners.begin() + 1)) {
        const auto [a, b, c] = points_of(surface.vertices, corners);
        const bool is_beside_edge =
            dot(a - c, b - c) <= 0 && std::ranges::binary_search(rim, Edge{corners[0], corners[1]});
        if (is_beside_edge || length_of(c - a) < size) return c;
      }
    }
  }
  return std::nullopt;
}

/// Joins the triangles of a sound mesh into faces.
class FaceGrower {
 public:
  FaceGrower(LabelledMesh mesh, double flatness)
      : mesh_(std::move(mesh.mesh)),
        triangle_labels_(std::move(mesh.triangle_labels)),
        flatness_(flatness),
        is_taken_(mesh_.triangles.size()) {
    result_.labels = std::move(mesh.labels);
  }

  CadFaces run() && {
    std::vector<std::uint32_t> order(mesh_.triangles.size());
    std::iota(order.begin(), order.end(), 0);
    const EdgeUses uses(mesh_, order);
    neighbours_ = group<std::uint32_t>(order.size(), [&](const auto& add) {
      uses.for_each_edge([&](std::span<const EdgeUses::Use> edge) {
        if (edge.size() != 2) return;
        add(edge[0].place, edge[1].place);
        add(edge[1].place, edge[0].place);
      });
    });
    const auto areas =
        tabulate(order.size(), [&](auto t) { return length_of(area_normal(points(t))); });
    std::ranges::stable_sort(order, std::greater(), [&](std::uint32_t t) { return areas[t]; });
    for (const std::uint32_t seed : order) {
      if (!is_taken_[seed]) grow(seed);
    }

    FacedSurface& surface = result_.surface;
    surface.vertices = std::move(mesh_.vertices);
    const auto exact = std::make_shared<const std::vector<ExactPoint>>(tabulate(
        surface.vertices.size(), [&](std::size_t v) { return to_exact(surface.vertices[v]); }));
    surface.geometry = {
        [exact](std::uint32_t vertex) -> const ExactPoint& { return (*exact)[vertex]; },
        [exact, seeds = std::move(seeds_)](std::uint32_t face) {
          const auto [a, b, c] = seeds[face];
          return plane_through((*exact)[a], (*exact)[b], (*exact)[c]);
        }};
    surface.sides = link_sides(surface.faces, surface.vertices.size(), surface.geometry);
    return std::move(result_);
  }

 private:
  [[nodiscard]] TrianglePoints points(std::uint32_t t) const {
    return points_of(mesh_.vertices, mesh_.triangles[t]);
  }

  void grow(std::uint32_t seed) {
    checkpoint();
    const TrianglePoints base = points(seed);
    const Vec3 normal = area_normal(base);
    const auto is_in_plane = [&](const Vec3& p) {
      return foot_on_plane(p, base).distance() <= flatness_;
    };
    JaggedArray<Triangle>& triangles = result_.surface.triangles;
    is_taken_[seed] = true;
    for (std::vector<std::uint32_t> waiting{seed}; !waiting.empty();) {
      const std::uint32_t t = waiting.back();
      waiting.pop_back();
      triangles.items.push_back(mesh_.triangles[t]);
      for (const std::uint32_t next : neighbours_[t]) {
        if (is_taken_[next] || triangle_labels_[next] != triangle_labels_[seed]) continue;
        const TrianglePoints p = points(next);
        if (dot(area_normal(p), normal) < 0 || !std::ranges::all_of(p, is_in_plane)) continue;
        is_taken_[next] = true;
        waiting.push_back(next);
      }
    }
    triangles.close();
    add_rings(rim_of(triangles[triangles.size() - 1]), normal);
    seeds_.push_back(mesh_.triangles[seed]);
    result_.face_labels.push_back(triangle_labels_[seed]);
  }

  void add_rings(std::vector<Edge> rim, const Vec3& normal) {
    chain_up(rim);
    std::vector<std::span<const Edge>> walks;
    for_each_walk(rim, [&](std::span<const Edge> walk) { walks.push_back(walk); });
    const auto area_of = [&](std::span<const Edge> walk) {
      double area = 0;
      for (const auto& [from, to] : walk)
        area += dot(area_normal(points_of(mesh_.vertices, {walk[0].from, from, to})), normal);
      return area;
    };
    std::iter_swap(walks.begin(), std::ranges::max_element(walks, {}, area_of));
    RingedFaces& faces = result_.surface.faces;
    for (const std::span<const Edge> walk : walks) {
      for (const Edge& edge : walk) faces.rings.items.push_back(edge.from);
      faces.rings.close();
    }
    faces.close();
  }

  Mesh mesh_;
  std::vector<std::uint32_t> triangle_labels_;
  double flatness_;
  std::vector<bool> is_taken_;
  JaggedArray<std::uint32_t> neighbours_;  // Across the edges that have just two triangles.
  std::vector<Triangle> seeds_;            // For each face.
  CadFaces result_;
};

CadFaces exact_faces(const LabelledBoundary& own) {
  std::vector<std::uint32_t> old_faces;
  std::optional<Boundary> split = split_at_contacts(*own.boundary, &old_faces);
  if (!split) return {faced_surface(own.boundary), own.labels, own.face_labels};
  return {faced_surface(std::make_shared<const Boundary>(*std::move(split))), own.labels,
          tabulate(old_faces.size(), [&](std::size_t i) { return own.face_labels[old_faces[i]]; })};
}

/// The faces of a mesh within a tolerance.
struct Simplified {
  CadFaces faces;
  bool keeps_volume;  ///< To a thousandth.
};

Simplified simplified(const Solid& solid, const RoundingOptions& options, double resolution) {
  const std::shared_ptr<const LabelledBoundary> faces = labelled_boundary(solid);
  auto [rounded, labels] = sound_mesh(*faces, options);
  LabelledMesh mesh{std::move(rounded.mesh), faces->labels, std::move(labels)};
  double volume = 0;
  for (const Triangle& triangle : mesh.mesh.triangles) {
    const TrianglePoints p = points_of(mesh.mesh.vertices, triangle);
    volume += dot(area_normal(p), p[0] - mesh.mesh.vertices.front()) / 6;
  }
  CadFaces grown = FaceGrower(std::move(mesh), resolution / 4).run();
  grown.unsoundness = rounded.unsoundness;
  return {std::move(grown), std::abs(volume - solid.volume()) <= 1e-3 * solid.volume()};
}

}  // namespace

double resolution_at(double reach) {
  // OpenCascade's. Far from the origin, the spacing of doubles is the limit.
  return std::max(1e-7, 16 * spacing_at(reach, Precision::Double));
}

CadFaces cad_faces(const Solid& solid, const WriteOptions& options) {
  const WarningHandler& warn = options.on_warning;
  CadFaces faces = exact_faces(*labelled_boundary(solid));
  if (faces.surface.vertices.empty()) return faces;
  const double resolution = resolution_at(reach_of(box_of_vertices(faces.surface.vertices)));
  const double fine = 2.5 * resolution;  // Each of two vertices reaches as far as the resolution.
  const bool has_tolerance = options.tolerance > 0;
  if (has_tolerance) {
    faces = simplified(solid, {.tolerance = options.tolerance}, resolution).faces;
    if (faces.surface.vertices.empty())
      warn(fmt::format("the tolerance {} leaves nothing of the solid", options.tolerance));
  }
  const std::optional<Vec3> place = find_fine_feature(faces.surface, fine);
  if (!place) return faces;

  const auto [x, y, z] = *place;
  const std::string feature =
      fmt::format("a feature near ({:.9g}, {:.9g}, {:.9g}) is finer than {:.2g}", x, y, z, fine);
  RoundingOptions cleaning;
  // Dissolving the vertices of nearly straight edges would bend faces that are fine as they are.
  if (!has_tolerance) cleaning.is_pinned = [](const Vec3&) { return true; };
  for (const double factor : {0.01, 4.0, 40.0, 400.0}) {
    cleaning.tolerance = options.tolerance + factor * resolution;
    Simplified result = simplified(solid, cleaning, resolution);
    if (!has_tolerance && !result.keeps_volume) break;
    if (find_fine_feature(result.faces.surface, fine)) continue;
    if (!has_tolerance) {
      warn(fmt::format(
          "{}, which CAD systems cannot hold; a tolerance of {:.1g} has turned {} faces into {}",
          feature, cleaning.tolerance, faces.surface.faces.size(),
          result.faces.surface.faces.size()));
    }
    return std::move(result.faces);
  }
  warn(feature + " and could not be removed, so CAD systems may find the solid invalid");
  return faces;
}

}  // namespace polychain::step
