#include "shapes/repair/mesh_draft.h"

#include <algorithm>
#include <array>
#include <utility>

#include <fmt/format.h>

#include "kernel/geometry/point_tree.h"
#include "kernel/parallel/concatenate.h"
#include "kernel/parallel/parallel.h"
#include "shapes/loops.h"
#include "shapes/parts.h"
#include "shapes/repair/bent_faces.h"
#include "shapes/repair/face_facets.h"
#include "shapes/repair/holes/caps.h"
#include "shapes/repair/holes/scraps.h"
#include "shapes/repair/mesh_closing.h"
#include "shapes/repair/mesh_orientation.h"

namespace polychain {
namespace {

using Index = std::uint32_t;

/// How far rounding may move a point, relative to the largest coordinate: not at all, and then as
/// for doubles, nine digits, floats and six digits.
constexpr std::array noise_levels{0.0, 1e-13, 1e-8, 5e-7, 1e-5};
/// No seam is wider than this share of the mesh, however far that is from the origin.
constexpr double widest_seam = 1e-4;

std::string edge_between(Index a, Index b, const FilteredPoints& points) {
  const auto text = [&](Index vertex) {
    const Vec3& p = points.centre(vertex);
    return fmt::format("({:.9g}, {:.9g}, {:.9g})", p[0], p[1], p[2]);
  };
  return fmt::format("the edge from {} to {}", text(std::min(a, b)), text(std::max(a, b)));
}

std::vector<EdgeTable::Use> open_uses(const JaggedArray<Index>& faces,
                                      const FilteredPoints& points) {
  const EdgeTable table(faces, points.size());
  std::vector<EdgeTable::Use> uses;
  for (const EdgeTable::Edge edge : table.open_edges()) uses.push_back(prevailing_use(edge));
  return uses;
}

JaggedArray<Index> to_facets(const JaggedArray<Index>& faces, const FilteredPoints& points,
                             Repairs& repairs) {
  constexpr std::size_t grain = 4096;
  std::vector<Repairs> found(faces.size() / grain + 1);
  auto blocks = map_blocks(faces.size(), grain, [&](std::size_t begin, std::size_t end) {
    Repairs& own = found[begin / grain];
    JaggedArray<Index> facets;
    facets.items.reserve(faces.starts[end] - faces.starts[begin]);
    for (std::size_t f = begin; f < end; ++f) {
      const std::size_t before = facets.items.size();
      if (is_bent(points, faces[f])) {
        own.volume_at_stake += add_bent_face(facets, points, faces[f]);
        ++own.bent_faces;
      } else {
        add_face(facets, points, faces[f]);
      }
      if (facets.items.size() == before) ++own.degenerate_faces;
    }
    return facets;
  });
  for (const Repairs& own : found) repairs += own;
  return concatenate(std::move(blocks));
}

}  // namespace

void MeshDraft::close_seams() {
  is_known_balanced = is_balanced(faces, points.size());
  if (is_known_balanced) return;
  merge_equal_points(faces, points);
  is_known_balanced = is_balanced(faces, points.size());
  if (is_known_balanced) return;
  repairs.duplicate_faces += drop_duplicate_faces(faces, points);
  const DoubleBox box = box_of(points, faces.items);
  const double reach = std::max(max_norm(box.low), max_norm(box.high));
  std::vector<EdgeTable::Use> open = open_uses(faces, points);
  for (const double noise : noise_levels) {
    const double tolerance = std::min(noise * reach, widest_seam * max_norm(box.high - box.low));
    if (const std::size_t welds = noise > 0 ? weld_open_vertices(faces, points, tolerance) : 0) {
      repairs.welds += welds;
      open = open_uses(faces, points);
    }
    if (open.empty()) return;
    // Split a copy: if that does not close the mesh, it may have bent edges that a wider weld would
    // have matched.
    JaggedArray<Index> split = faces;
    const std::size_t split_edges = split_open_edges(split, points, tolerance);
    if (split_edges == 0) continue;
    std::vector<EdgeTable::Use> left = open_uses(split, points);
    if (!left.empty() && (noise < noise_levels.back() || left.size() > open.size())) continue;
    faces = std::move(split);
    repairs.split_edges += split_edges;
    open = std::move(left);
    if (open.empty()) return;
  }
  open_edges = open.size();
  openings = fmt::format(
      "it has {} with {}; one is at {}", count_of(trace_rims(open).size(), "hole"),
      count_of(open_edges, "open edge"), edge_between(open.front().low, open.front().high, points));
}

void MeshDraft::drop_stray_scraps() {
  repairs.turned_faces += orient_faces(faces, points);
  const Scraps scraps = drop_scraps(faces, points);
  repairs.scraps += scraps.count;
  loose_area = scraps.loose_area;
}

void MeshDraft::fill_holes(double small_size, bool fills_all, bool fills_planar, double mesh_size) {
  const std::vector<EdgeTable::Use> open = open_uses(faces, points);
  const std::vector<Cap> caps = caps_for(faces, points, trace_rims(open), small_size);
  const Cap* widest = nullptr;
  for (const Cap& cap : caps) {
    if (fills_all || cap.size < small_size || (fills_planar && cap.is_planar)) continue;
    if (widest == nullptr || cap.size > widest->size) widest = &cap;
  }
  if (widest != nullptr) {
    throw InputError(fmt::format(
        "the mesh is not closed: it has {} with {}; one is at {}, {}spans {:.0f}% of the mesh, "
        "and is only filled with --holes all",
        count_of(caps.size(), "hole"), count_of(open.size(), "open edge"),
        edge_between(widest->rim.corners[0], widest->rim.corners[1], points),
        fills_planar ? "is not planar, " : "", 100 * widest->size / mesh_size));
  }
  for (const Cap& cap : caps) {
    for (std::size_t f = 0; f < cap.faces.size(); ++f) faces.push_back(cap.faces[f]);
  }
  repairs.filled_holes += caps.size();
}

Solid MeshDraft::to_solid(Surface::Fill fill, const Space& space, bool keeps_facets) {
  if (is_two_sided || !(is_known_balanced || is_balanced(faces, points.size()))) {
    repairs.turned_faces += orient_faces(faces, points, is_two_sided);
    const EdgeTable table(faces, points.size());
    for (const EdgeTable::Edge edge : table.edges()) {
      if (balance(edge) == 0) continue;
      throw InputError("the mesh has no consistent inside: its faces disagree at " +
                       edge_between(edge[0].low, edge[0].high, points));
    }
  }
  if (is_two_sided) repairs.turned_faces = 0;
  JaggedArray<Index> facets = to_facets(faces, points, repairs);
  const double volume = clear_volume(facets, points);
  repairs.volume = std::abs(volume);
  if (volume < 0) {
    reverse_each(facets);
    ++repairs.turned_meshes;
  }
  std::vector<ExactPoint> vertices = std::move(points).extract(facets.items);
  auto surface = std::make_shared<Surface>(3, fill, std::move(vertices), std::move(facets));
  if (keeps_facets) return solid_or_empty(std::move(surface), 3, space);
  return solid_or_empty(as_convex_if_possible(std::move(surface)), 3, space);
}

}  // namespace polychain
