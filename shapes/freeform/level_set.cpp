// Marching tetrahedra (Doi and Koide, "An Efficient Method of Triangulating Equi-Valued Surfaces by
// Using Tetrahedral Cells", 1991). Each cube of the grid is six tetrahedra around its main
// diagonal, so neighbours split their shared square alike, no case is ambiguous, and the surface is
// closed. On the sides of the box, the inside parts of the same triangles are its caps.
//
// A vertex lies on each link that has just one end inside. One that is very near an end moves onto
// it, with all others there, since flat faces of a field often lie in the planes of the grid. That
// flattens some triangles, and lays others on their own reverse. Both kinds are dropped.
#include <algorithm>
#include <atomic>
#include <cassert>
#include <cmath>
#include <map>
#include <unordered_map>
#include <utility>

#include <fmt/format.h>

#include <polychain/freeform.h>
#include <polychain/shapes.h>

#include "kernel/parallel/concatenate.h"
#include "kernel/surface/surface.h"
#include "shapes/checks.h"
#include "shapes/freeform/sample_grid.h"

namespace polychain {
namespace {

using Index = std::uint32_t;

/// Of a link.
constexpr double snap_share = 0x1p-20;

/// The corners of a cube are steps from its lowest one. Each of these has a positive volume.
constexpr std::array<std::array<Index, 4>, 6> cube_tetrahedra{
    {{0, 1, 3, 7}, {0, 3, 2, 7}, {0, 2, 6, 7}, {0, 6, 4, 7}, {0, 4, 5, 7}, {0, 5, 1, 7}}};

class MarchingTetrahedra {
 public:
  MarchingTetrahedra(const SampleGrid& grid, std::optional<double> tolerance)
      : grid_(grid),
        links_(concatenate(map_rows<JaggedArray<Link>>(&MarchingTetrahedra::add_links))) {
    charge_ = MemoryCharge(128 * links_.items.size());
    place_vertices(grid.crossings(links_.items, tolerance));
  }

  Mesh run() && {
    mesh_.triangles = concatenate(map_rows<Triangles>(&MarchingTetrahedra::add_cubes));
    cancel_opposites();
    return std::move(mesh_);
  }

 private:
  using Link = SampleGrid::Link;
  using Place = std::array<Index, 3>;
  using Triangles = std::vector<std::array<Index, 3>>;

  /// Calls a member for each row of points along x, in parallel, with one result for each block.
  template <class Result>
  std::vector<Result> map_rows(void (MarchingTetrahedra::*add)(Index, Result&) const) const {
    const std::size_t grain = 1 + 16384 / grid_.size(0);
    return map_blocks(grid_.size(1) * grid_.size(2), grain,
                      [&](std::size_t begin, std::size_t end) {
                        Result result;
                        for (auto row = static_cast<Index>(begin); row < end; ++row)
                          (this->*add)(row, result);
                        return result;
                      });
  }

  /// The axes, as a step, on which a point of a row is the first one, and those on which it is
  /// last.
  [[nodiscard]] std::array<Index, 2> sides_at(Index x, Index y, Index z) const {
    const Place place{x, y, z};
    std::array<Index, 2> sides{};
    for (int axis = 0; axis < 3; ++axis) {
      if (place[axis] == 0) sides[0] |= 1U << axis;
      if (place[axis] + 1 == grid_.size(axis)) sides[1] |= 1U << axis;
    }
    return sides;
  }

  /// The links from a row that carry a vertex, and its points that are corners of caps.
  void add_links(Index row, JaggedArray<Link>& links) const {
    const std::size_t before = links.items.size();
    for (Index x = 0, point = row * grid_.size(0); x < grid_.size(0); ++x, ++point) {
      const auto [first, last] = sides_at(x, row % grid_.size(1), row / grid_.size(1));
      const bool is_inside = grid_.is_inside(point);
      if (is_inside && (first | last) != 0) links.items.push_back({point, 0});
      for (Index step = 1; step < 8; ++step) {
        if ((step & last) == 0 && grid_.is_inside(grid_.end_of({point, step})) != is_inside)
          links.items.push_back({point, step});
      }
      if (links.items.size() - before > max_shape_facets) break;  // One row can be the whole grid.
    }
    links.close();
    // Counted on the way, since noise has several links for each point of the grid.
    const std::size_t total = link_count_ += links.items.size() - before;
    if (2 * total > max_shape_facets)
      throw LimitError(
          fmt::format("the level set would have more than {} facets", max_shape_facets));
  }

  void place_vertices(std::span<const double> shares) {
    std::unordered_map<Index, Index> vertex_at_point;
    vertex_of_link_.reserve(shares.size());
    for (std::size_t i = 0; i < shares.size(); ++i) {
      Link link = links_.items[i];
      if (shares[i] < snap_share) link.step = 0;
      if (shares[i] > 1 - snap_share) link = {grid_.end_of(link), 0};
      const auto fresh = static_cast<Index>(mesh_.vertices.size());
      vertex_of_link_.push_back(
          link.step == 0 ? vertex_at_point.try_emplace(link.point, fresh).first->second : fresh);
      if (vertex_of_link_.back() != fresh) continue;
      mesh_.vertices.push_back(grid_.position(link, shares[i]));
      is_on_grid_.push_back(link.step == 0);
    }
  }

  /// The vertex between two corners of a cube, or at one that is given twice.
  [[nodiscard]] Index vertex_between(Index cube, Index a, Index b) const {
    const Link link{grid_.end_of({cube, a & b}), a ^ b};
    const std::span<const Link> row = links_[link.point / grid_.size(0)];
    const auto found = std::ranges::lower_bound(row, link);
    assert(found != row.end() && *found == link);
    return vertex_of_link_[&*found - links_.items.data()];
  }

  static void add_fan(std::span<const Index> polygon, Triangles& triangles) {
    for (std::size_t i = 2; i < polygon.size(); ++i) {
      const std::array corners{polygon[0], polygon[i - 1], polygon[i]};
      if (corners[0] != corners[1] && corners[1] != corners[2] && corners[2] != corners[0])
        triangles.push_back(corners);
    }
  }

  void add_cubes(Index row, Triangles& triangles) const {
    const Index y = row % grid_.size(1);
    const Index z = row / grid_.size(1);
    if (sides_at(0, y, z)[1] != 0) return;
    for (Index x = 0, cube = row * grid_.size(0); x + 1 < grid_.size(0); ++x, ++cube) {
      Index inside = 0;  // A bit for each corner.
      for (Index corner = 0; corner < 8; ++corner)
        inside |= grid_.is_inside(grid_.end_of({cube, corner})) ? 1U << corner : 0;
      if (inside == 0) continue;
      if (inside != 0xff) {
        for (const auto& corners : cube_tetrahedra)
          add_tetrahedron(cube, corners, inside, triangles);
      }
      const std::array sides{sides_at(x, y, z)[0], sides_at(x + 1, y + 1, z + 1)[1]};
      for (int axis = 0; axis < 3; ++axis) {
        for (const bool is_high : {false, true}) {
          if ((sides[is_high ? 1 : 0] >> axis & 1) != 0)
            add_cap(cube, axis, is_high, inside, triangles);
        }
      }
    }
  }

  void add_tetrahedron(Index cube, std::array<Index, 4> corners, Index inside,
                       Triangles& triangles) const {
    // Brings the inside corners to the front, with an even number of swaps to keep the orientation.
    int count = 0;
    bool is_mirrored = false;
    for (int i = 0; i < 4; ++i) {
      if ((inside >> corners[i] & 1) == 0) continue;
      is_mirrored = is_mirrored != (i != count);
      std::swap(corners[i], corners[count++]);
    }
    if (is_mirrored)
      count < 2 ? std::swap(corners[2], corners[3]) : std::swap(corners[0], corners[1]);
    const auto on = [&](int i, int j) { return vertex_between(cube, corners[i], corners[j]); };
    if (count == 1) add_fan(std::array{on(0, 1), on(0, 2), on(0, 3)}, triangles);
    if (count == 2) add_fan(std::array{on(0, 2), on(0, 3), on(1, 3), on(1, 2)}, triangles);
    if (count == 3) add_fan(std::array{on(0, 3), on(1, 3), on(2, 3)}, triangles);
  }

  void add_cap(Index cube, int axis, bool is_high, Index inside, Triangles& triangles) const {
    const Index base = is_high ? 1U << axis : 0;
    const Index u = 1U << (axis + (is_high ? 1 : 2)) % 3;
    const Index v = 1U << (axis + (is_high ? 2 : 1)) % 3;
    for (const Place& corners : {Place{0, u, u | v}, Place{0, u | v, v}}) {
      std::array<Index, 4> polygon{};
      std::size_t size = 0;
      for (int i = 0; i < 3; ++i) {
        const Index from = base | corners[i];
        const Index to = base | corners[(i + 1) % 3];
        if ((inside >> from & 1) != 0) polygon[size++] = vertex_between(cube, from, from);
        if (((inside >> from ^ inside >> to) & 1) != 0)
          polygon[size++] = vertex_between(cube, from, to);
      }
      add_fan(std::span(polygon).first(size), triangles);
    }
  }

  /// Only a triangle on three points of the grid can have come from both of its sides.
  void cancel_opposites() {
    Triangles& triangles = mesh_.triangles;
    std::map<Place, std::size_t> unpaired;
    for (std::size_t i = 0; i < triangles.size(); ++i) {
      Place corners = triangles[i];
      if (!std::ranges::all_of(corners, [&](Index vertex) { return is_on_grid_[vertex]; }))
        continue;
      checkpoint();
      std::ranges::rotate(corners, std::ranges::min_element(corners));
      if (const auto twin = unpaired.extract({corners[0], corners[2], corners[1]})) {
        triangles[i][0] = triangles[twin.mapped()][0] = no_index;
      } else {
        unpaired.emplace(corners, i);
      }
    }
    std::erase_if(triangles, [](const Place& corners) { return corners[0] == no_index; });
  }

  const SampleGrid& grid_;
  mutable std::atomic<std::size_t> link_count_ = 0;
  JaggedArray<Link> links_;  // By row, and sorted.
  MemoryCharge charge_;
  std::vector<Index> vertex_of_link_;
  std::vector<bool> is_on_grid_;  // By vertex.
  Mesh mesh_;
};

}  // namespace

Solid level_set(const ScalarField& function, const Box& bounds, const Number& edge_length,
                const LevelSetOptions& options, const Space& space) {
  if (!function) throw InputError("a level set needs a function");
  require_coordinates(bounds.min, 3, "a corner of the bounds");
  require_coordinates(bounds.max, 3, "a corner of the bounds");
  if (edge_length <= 0) throw InputError("the edge length must be positive");
  if (!(options.tolerance.value_or(1) > 0)) throw InputError("the tolerance must be positive");
  if (!std::isfinite(options.level)) throw InputError("the level is NaN or infinite");
  if (!std::ranges::equal(bounds.min, bounds.max, std::less())) return Solid::empty(3, space);
  const Mesh mesh = MarchingTetrahedra(SampleGrid(function, options.level, bounds, edge_length),
                                       options.tolerance)
                        .run();
  return mesh.triangles.empty() ? Solid::empty(3, space) : from_mesh(mesh, {}, space);
}

}  // namespace polychain
