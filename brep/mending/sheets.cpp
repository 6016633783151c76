// The two sides of a flattened sheet are opposite, but seldom the same triangles. Seen along the
// sheet's normal, though, their sum is a problem of 2D:
//
//   gather the triangles in the slab that overlap, and remove them
//   add up their edges, which leaves an outline with the winding number 0 where both sides lay
//   snap the outline together, and take the same steps on the mesh around the hole
//   triangulate the regions of positive and of negative winding number
//
// The new triangles have the snapped outline for their boundary, so the mesh is closed again.
//
// Among several bodies, each wall counts with a weight: the potential of the body below it, less
// that of the body above. In a stack of walls those of the inner bodies cancel, so a region's
// winding number is the weight of the one wall that is left there.
#include "brep/mending/sheets.h"

#include <algorithm>
#include <cassert>
#include <set>
#include <unordered_set>

#include "brep/crossings/edge_uses.h"
#include "brep/mending/proximity.h"
#include "brep/mending/snapped_outline.h"
#include "kernel/support/disjoint_sets.h"
#include "kernel/support/random.h"

namespace polychain {
namespace {

bool are_facing(const TrianglePoints& p, const TrianglePoints& q) {
  const Vec3 m = area_normal(p);
  const Vec3 n = area_normal(q);
  const double product = dot(m, n);
  return product < 0 && product * product > 0.8 * dot(m, m) * dot(n, n);
}

/// Whether the square of an area can underflow here, which would make any shape look like a line.
bool is_too_small_to_measure(const TrianglePoints& p) { return reach_of(p) < 0x1p-200; }

/// Grows a set of triangles by those that overlap it, as long as their slab stays thin.
void gather_layers(const EditableMesh& mesh, std::vector<std::uint32_t>& layers, Slab& slab,
                   double max_thickness) {
  std::unordered_set<std::uint32_t> is_known(layers.begin(), layers.end());
  for (std::size_t i = 0; i < layers.size(); ++i) {
    const TrianglePoints p = mesh.points(layers[i]);
    const double noise = 4 * spacing_at(reach_of(p), Precision::Double);
    mesh.any_near(layers[i], max_thickness, [&](std::uint32_t other) {
      if (is_known.contains(other)) return false;
      const TrianglePoints q = mesh.points(other);
      if (!(overlap_width(p, q, slab.normal()) > noise)) return false;
      is_known.insert(other);
      Slab grown = slab;
      grown.add(q);
      if (grown.thickness() <= max_thickness) {
        slab = grown;
        layers.push_back(other);
      }
      return false;
    });
  }
}

void fill_outline(EditableMesh& mesh, const SnappedOutline& outline, int axis, double drift,
                  Wall wall) {
  for (const int sign : {1, -1}) {
    for (int level = sign;; level += sign) {
      const std::vector<Edge> border = outline.border(level);
      if (border.empty()) break;
      for (const auto& [a, b, c] : triangulate(outline.points(), border, {axis}).triangles) {
        mesh.add(sign > 0 ? Triangle{a, b, c} : Triangle{a, c, b}, drift, wall);
      }
    }
  }
}

/// Potentials are scattered over 44 bits, so that no sum of weights is that of a wall by accident.
std::int64_t weight_of(Wall wall) {
  const auto potential = [](std::uint64_t body) {
    return static_cast<std::int64_t>(SplitMix(body).next() >> 20);
  };
  return potential(wall.below) - potential(wall.above);
}

/// Returns false if a region is no single wall, as where rounding has folded a layer over.
bool fill_with_walls(EditableMesh& mesh, const SnappedOutline& outline, int axis, double drift,
                     const std::set<std::uint32_t>& bodies) {
  const auto regions = outline.regions();
  std::size_t filled = 0;
  for (const std::uint32_t below : bodies) {
    for (const std::uint32_t above : bodies) {
      const auto region = regions.find(weight_of({below, above}));
      if (region == regions.end()) continue;
      ++filled;
      for (const Triangle& t : triangulate(outline.points(), region->second, {axis}).triangles)
        mesh.add(t, drift, {below, above});
    }
  }
  return filled == regions.size();
}

/// The corners of `t`, turned over if it has a body of `s` on the other side than `s` has.
TrianglePoints points_beside(const EditableMesh& mesh, std::uint32_t s, std::uint32_t t) {
  TrianglePoints points = mesh.points(t);
  if (stacked(mesh.wall(s), mesh.wall(t))) std::swap(points[1], points[2]);
  return points;
}

/// Merges one pair of close vertices of two triangles.
bool merge_close_corners(EditableMesh& mesh, std::uint32_t s, std::uint32_t t) {
  const double radius = mesh.allowance().snap_radius(mesh.points(s), mesh.points(t));
  for (const std::uint32_t a : mesh.triangle(s)) {
    for (const std::uint32_t b : mesh.triangle(t)) {
      if (a == b || length_of(mesh.vertices()[a] - mesh.vertices()[b]) > radius) continue;
      mesh.merge(std::max(a, b), std::min(a, b));
      if (mesh.commit_if_within(radius)) return true;
    }
  }
  return false;
}

/// Calls `edit(s, t)` for the other sides t of a triangle's sheet, until it returns true.
template <class Edit>
void edit_sheet_at(EditableMesh& mesh, std::uint32_t s, const Edit& edit) {
  if (!mesh.is_alive(s)) return;
  checkpoint();
  const TrianglePoints p = mesh.points(s);
  std::vector<std::uint32_t> partners;
  mesh.any_near(s, 2 * mesh.allowance().snap_radius(p, p), [&](std::uint32_t t) {
    if (form_sheet(p, points_beside(mesh, s, t), mesh.allowance())) partners.push_back(t);
    return partners.size() == 8;
  });
  for (const std::uint32_t t : partners) {
    if (edit(s, t)) return;
  }
}

}  // namespace

bool form_sheet(const TrianglePoints& p, const TrianglePoints& q, double thickness, double width) {
  if (!are_facing(p, q)) return false;
  // Only a narrow triangle can tilt much within the slab. This spares most wedges the rest.
  const double tilt = length_of(cross(direction_of(area_normal(p)), direction_of(area_normal(q))));
  if ((tilt - 1e-9) * std::min(width_of(p), width_of(q)) > 8 * thickness) return false;
  return overlap_width(p, q, area_normal(p)) > width &&
         Slab::around(std::array{p, q}).thickness() <= thickness;
}

bool form_sheet(const TrianglePoints& p, const TrianglePoints& q, const Allowance& allowance) {
  if (!are_facing(p, q)) return false;
  const double thickness = allowance.max_thickness(std::array{p, q}, direction_of(area_normal(p)));
  return form_sheet(p, q, thickness, allowance.snap_radius(p, q) - allowance.tolerance);
}

bool flatten(EditableMesh& mesh, std::uint32_t s, std::uint32_t t) {
  const Allowance& allowance = mesh.allowance();
  const std::array pair{mesh.points(s), mesh.points(t)};
  Slab slab = Slab::around(pair);
  const double max_thickness = allowance.max_thickness(pair, slab.normal());
  if (s == t || slab.normal() == Vec3{} || slab.thickness() > max_thickness) return false;
  std::vector<std::uint32_t> layers{s, t};
  gather_layers(mesh, layers, slab, max_thickness);

  std::vector<Edge> edges;
  std::vector<std::int64_t> weights;
  std::set<std::uint32_t> bodies;
  double radius = 0;
  for (const std::uint32_t layer : layers) {
    const auto [a, b, c] = mesh.triangle(layer);
    edges.insert(edges.end(), {{a, b}, {b, c}, {c, a}});
    weights.resize(edges.size(), weight_of(mesh.wall(layer)));
    bodies.insert({mesh.wall(layer).below, mesh.wall(layer).above});
    radius = std::max(radius, allowance.snap_radius(pair[0], mesh.points(layer)));
  }
  if (bodies.size() == 2) weights.clear();  // The same wall throughout can also be layered.
  const int axis = main_axis(slab.normal());
  SnappedOutline outline(
      mesh.vertices(), [&](const Vec3& point) { return mesh.add_vertex(point); },
      allowance.precision, axis, edges, weights);
  if (!outline.snap(radius)) return false;

  const double drift = mesh.remove(layers);
  for (const auto& [edge, vertex] : outline.steps()) {
    edge.from == edge.to ? mesh.merge(edge.from, vertex)
                         : mesh.split_edge(edge.from, edge.to, vertex);
  }
  // Each new point lies in the slab, and has an old one above or below it along the axis.
  const double height = slab.thickness() / std::abs(slab.normal()[axis]);
  const double total = drift + height + outline.drift();
  if (bodies.size() > 2) return fill_with_walls(mesh, outline, axis, total, bodies);
  fill_outline(mesh, outline, axis, total, mesh.wall(s));
  return true;
}

void cancel_sheets(EditableMesh& mesh, std::span<const std::uint32_t> seeds) {
  const std::uint32_t first_new = mesh.size();
  const auto for_each_sheet = [&](const auto& edit) {
    for (const std::uint32_t s : seeds) edit_sheet_at(mesh, s, edit);
    const std::size_t end = 16 * (mesh.size() - first_new) + 1024 + first_new;
    for (std::uint32_t s = first_new; s < mesh.size() && s < end; ++s) edit_sheet_at(mesh, s, edit);
  };
  // Where the sides are copies of each other, as on a curved skin, merging alone cancels them.
  for_each_sheet([&](std::uint32_t s, std::uint32_t t) { return merge_close_corners(mesh, s, t); });
  for_each_sheet([&](std::uint32_t s, std::uint32_t t) {
    if (flatten(mesh, s, t)) return mesh.commit_if_within(mesh.allowance().max_drift());
    mesh.roll_back();
    return false;
  });
}

std::vector<std::uint32_t> find_specks(const Mesh& mesh, std::span<const std::uint32_t> candidates,
                                       const Allowance& allowance) {
  using Use = EdgeUses::Use;
  const EdgeUses uses(mesh, candidates);
  // A shell ends at an edge of more than two triangles, so a flake that hangs on one is its own.
  DisjointSets shells(candidates.size());
  uses.for_each_edge([&](std::span<const Use> edge) {
    if (edge.size() == 2) shells.unite(edge[0].place, edge[1].place);
  });
  std::vector<int> balance(candidates.size());
  std::vector<bool> is_open(candidates.size());
  uses.for_each_edge([&](std::span<const Use> edge) {
    for (const Use& use : edge) balance[shells.find(use.place)] += use.sense;
    for (const Use& use : edge) {
      const std::uint32_t shell = shells.find(use.place);
      if (std::exchange(balance[shell], 0) != 0) is_open[shell] = true;
    }
  });
  const auto closed = group<std::uint32_t>(candidates.size(), [&](const auto& add) {
    for (std::uint32_t i = 0; i < candidates.size(); ++i) {
      if (!is_open[shells.find(i)]) add(shells.find(i), candidates[i]);
    }
  });
  std::vector<std::uint32_t> specks;
  std::vector<TrianglePoints> points;
  for (std::size_t shell = 0; shell < closed.size(); ++shell) {
    if (closed[shell].empty()) continue;
    points.clear();
    for (const std::uint32_t t : closed[shell]) {
      points.push_back(points_of(mesh.vertices, mesh.triangles[t]));
    }
    if (allowance.tolerance == 0 && std::ranges::all_of(points, is_too_small_to_measure)) continue;
    const Slab slab = Slab::around(points);
    if (slab.thickness() > allowance.max_thickness(points, slab.normal())) continue;
    specks.insert(specks.end(), closed[shell].begin(), closed[shell].end());
  }
  return specks;
}

}  // namespace polychain
