// Faces that bound the same wedge of material at an edge belong to one shell. A shell of positive
// volume is the outside of a lump, and one of negative volume is a void. Shells never cross, so one
// point of a shell tells which others enclose it. A void belongs to the innermost outer shell
// around it, which is the one that is itself inside the most.
#include "shapes/bodies/lumps.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include <polychain/queries.h>

#include "brep/assembly/contacts.h"
#include "brep/crossings/pair_tree.h"
#include "kernel/geometry/box_tree.h"
#include "kernel/parallel/parallel.h"
#include "kernel/support/disjoint_sets.h"
#include "ops/labels/labelling.h"
#include "ops/walls/points.h"

namespace polychain {
namespace {

struct Shell {
  std::vector<std::uint32_t> faces;
  DoubleBox box;
  bool is_void = false;
  std::vector<std::uint32_t> around;  ///< The outer shells that enclose it.
};

bool has_negative_volume(const FacedSurface& surface, const Shell& shell) {
  double sum = 0;
  double magnitude = 0;
  double count = 0;
  for (const std::uint32_t face : shell.faces) {
    for (const Triangle& triangle : surface.triangles[face]) {
      const TrianglePoints p = points_of(surface.vertices, triangle);
      const double term = dot(area_normal(p), p[0] - shell.box.low);
      sum += term;
      magnitude += std::abs(term);
      ++count;
    }
  }
  // A term is six products of three differences. Each of those is at most `size`, and off by at
  // most `noise`, which also covers the rounding of the products.
  const double noise = 2 * rounding * reach_of(shell.box) + tiny;
  const double size = max_norm(shell.box.high - shell.box.low) + noise;
  if (std::abs(sum) > count * (32 * noise * size * size + rounding * magnitude)) return sum < 0;

  Rational exact;
  for (const std::uint32_t face : shell.faces) {
    checkpoint();
    for (const Triangle& triangle : surface.triangles[face]) {
      const ExactPoint& a = surface.geometry.point(triangle[0]);
      const ExactPoint& b = surface.geometry.point(triangle[1]);
      const ExactPoint& c = surface.geometry.point(triangle[2]);
      exact += ratio(a[0] * (b[1] * c[2] - b[2] * c[1]) + a[1] * (b[2] * c[0] - b[0] * c[2]) +
                         a[2] * (b[0] * c[1] - b[1] * c[0]),
                     a[3] * b[3] * c[3]);
    }
  }
  return sgn(exact) < 0;
}

std::vector<Shell> shells_of(const FacedSurface& surface) {
  const LinkedSides& sides = surface.sides;
  DisjointSets linked(surface.faces.size());
  for (std::size_t side = 0; side < sides.mate.size(); ++side)
    linked.unite(sides.face[side], sides.face[sides.mate[side]]);
  std::vector<Shell> shells;
  std::vector<std::uint32_t> shell_of = std::move(linked).names();
  for (std::uint32_t face = 0; face < shell_of.size(); ++face) {
    const bool is_first = shell_of[face] == face;
    shell_of[face] = is_first ? shells.size() : shell_of[shell_of[face]];
    Shell& shell = is_first ? shells.emplace_back() : shells[shell_of[face]];
    shell.faces.push_back(face);
    for (const std::uint32_t vertex : surface.faces.rings[surface.faces.first_rings[face]])
      shell.box.add(surface.vertices[vertex]);
  }
  std::ranges::stable_sort(shells, {}, [](const Shell& shell) { return shell.box.low; });
  if (shells.size() == 1) return shells;
  for_each_index(shells.size(), 16, [&](std::size_t i) {
    shells[i].is_void = has_negative_volume(surface, shells[i]);
  });
  return shells;
}

/// The centroid of a triangle, which no other shell touches.
Point point_on(const FacedSurface& surface, const Shell& shell) {
  Point centroid(3);
  for (const std::uint32_t vertex : surface.triangles[shell.faces.front()].front()) {
    const Point corner = coordinates_of(surface.geometry.point(vertex));
    for (int axis = 0; axis < 3; ++axis) centroid[axis] = centroid[axis] + corner[axis] / 3;
  }
  return centroid;
}

IntervalBox interval_box_of(const DoubleBox& box) {
  return {{{box.low[0], box.high[0]}, {box.low[1], box.high[1]}, {box.low[2], box.high[2]}}};
}

/// Fills in Shell::around. Rounding keeps the order of coordinates, so nested shells have nested
/// boxes, and a void with one such box around it needs no test.
void find_nesting(const FacedSurface& surface, std::vector<Shell>& shells) {
  const BoxTree tree(3, shells.size(),
                     [&](std::size_t i) { return interval_box_of(shells[i].box); });
  std::vector<std::vector<std::uint32_t>> inside(shells.size());
  std::vector<std::uint32_t> boxes_around(shells.size());
  for (std::uint32_t outer = 0; outer < shells.size(); ++outer) {
    if (shells[outer].is_void) continue;
    checkpoint();
    const DoubleBox& box = shells[outer].box;
    for (const std::uint32_t i : tree.near(interval_box_of(box))) {
      if (i == outer || !box.contains(shells[i].box.low) || !box.contains(shells[i].box.high))
        continue;
      inside[outer].push_back(i);
      ++boxes_around[i];
    }
  }
  bool is_plain = true;
  for (std::size_t i = 0; i < shells.size(); ++i)
    is_plain = is_plain && (!shells[i].is_void || boxes_around[i] == 1);
  const Space space;
  for (std::uint32_t outer = 0; outer < shells.size(); ++outer) {
    if (inside[outer].empty()) continue;
    std::vector<Location> places(inside[outer].size(), Location::Inside);
    if (!is_plain) {
      std::vector<Point> points;
      points.reserve(places.size());
      for (const std::uint32_t i : inside[outer]) points.push_back(point_on(surface, shells[i]));
      places = locate(solid_within(surface, shells[outer].faces, space), points);
    }
    for (std::size_t i = 0; i < places.size(); ++i) {
      if (places[i] == Location::Inside) shells[inside[outer][i]].around.push_back(outer);
    }
  }
}

}  // namespace

std::vector<Lump> lumps_of(const FacedSurface& surface) {
  std::vector<Shell> shells = shells_of(surface);
  if (std::ranges::any_of(shells, &Shell::is_void)) find_nesting(surface, shells);
  const auto depth = [&](std::uint32_t i) { return shells[i].around.size(); };
  // Only a mesh that rounding has left unsound can have a void with nothing around it.
  const auto has_owner = [](const Shell& shell) { return shell.is_void && !shell.around.empty(); };
  std::vector<Lump> lumps(shells.size());
  for (std::size_t i = 0; i < shells.size(); ++i) {
    if (!has_owner(shells[i])) lumps[i].push_back(shells[i].faces);
  }
  for (const Shell& shell : shells) {
    if (has_owner(shell)) lumps[std::ranges::max(shell.around, {}, depth)].push_back(shell.faces);
  }
  std::erase_if(lumps, [](const Lump& lump) { return lump.empty(); });
  return lumps;
}

std::vector<Solid> labelled_components(const Solid& solid) {
  std::vector<Solid> found;
  if (solid.dimension() == 3) {
    std::shared_ptr<const Boundary> boundary = boundary_of(solid);
    if (std::optional<Boundary> split = split_at_contacts(*boundary))
      boundary = std::make_shared<const Boundary>(*std::move(split));
    const FacedSurface surface = faced_surface(boundary);
    const std::vector<Lump> lumps = lumps_of(surface);
    if (lumps.size() == 1) return {solid};
    for (const Lump& lump : lumps)
      found.push_back(solid_within(surface, lump.items, solid.space()));
  } else {
    found = components(solid);
  }
  for (Solid& component : found) component = with_labels_of(component, solid);
  return found;
}

}  // namespace polychain
