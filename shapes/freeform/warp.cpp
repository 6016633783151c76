// A warp moves the vertices of a solid's mesh, and leaves the rest to from_mesh().
//
// To refine the mesh first, each edge is split into equal parts, alike for both of its triangles. A
// triangle is then filled with rungs, from the corner that faces its shortest side down to that
// side. Each rung is split like an edge, and joined to the one before by a strip. So a long needle
// gets triangles in proportion to its length, where bisection would give many more.
#include <algorithm>
#include <cmath>
#include <unordered_map>
#include <utility>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <polychain/freeform.h>
#include <polychain/shapes.h>

#include "kernel/geometry/point.h"
#include "kernel/support/job.h"
#include "shapes/checks.h"

namespace polychain {
namespace {

using Index = std::uint32_t;

class MeshRefiner {
 public:
  MeshRefiner(Mesh mesh, double edge_length)
      : coarse_(std::move(mesh.triangles)),
        fine_{std::move(mesh.vertices), {}},
        edge_length_(edge_length) {}

  Mesh run() && {
    double count = 0;
    for (Corners& corners : coarse_) {
      std::ranges::rotate(corners, corners.begin() + corner_facing_shortest(corners));
      const auto [apex, left, right] = corners;
      count += std::max(parts(apex, left), parts(apex, right)) * parts(left, right);
    }
    require_facet_count(count, "the refined mesh");
    const MemoryCharge charge(48 * static_cast<std::size_t>(count));
    for (const Corners& corners : coarse_) fill_triangle(corners);
    return std::move(fine_);
  }

 private:
  using Corners = std::array<Index, 3>;
  /// Vertices at equal steps along a segment, with both of its ends.
  using Run = std::vector<Index>;

  [[nodiscard]] double length(Index a, Index b) const {
    const Vec3 step = fine_.vertices[b] - fine_.vertices[a];
    return std::sqrt(dot(step, step));
  }

  [[nodiscard]] double parts(Index a, Index b) const {
    return std::max(1.0, std::ceil(length(a, b) / edge_length_));
  }

  [[nodiscard]] int corner_facing_shortest(const Corners& corners) const {
    const auto [a, b, c] = corners;
    const std::array lengths{length(b, c), length(c, a), length(a, b)};
    return static_cast<int>(std::ranges::min_element(lengths) - lengths.begin());
  }

  Run new_run(Index from, Index to) {
    const auto count = static_cast<Index>(parts(from, to));
    const Vec3 start = fine_.vertices[from];
    const Vec3 step = fine_.vertices[to] - start;
    Run run{from};
    for (Index i = 1; i < count; ++i) {
      run.push_back(static_cast<Index>(fine_.vertices.size()));
      Vec3& vertex = fine_.vertices.emplace_back();
      for (int axis = 0; axis < 3; ++axis) vertex[axis] = start[axis] + step[axis] * i / count;
    }
    run.push_back(to);
    return run;
  }

  /// The run along an edge of the coarse mesh.
  Run shared_run(Index from, Index to) {
    if (parts(from, to) == 1) return {from, to};
    const auto [low, high] = std::minmax(from, to);
    Run& known = edges_[std::uint64_t{low} << 32 | high];
    if (known.empty()) known = new_run(low, high);
    return from == low ? known : Run(known.rbegin(), known.rend());
  }

  void fill_triangle(const Corners& corners) {
    const auto [apex, a, b] = corners;
    const Run left = shared_run(apex, a);
    const Run right = shared_run(apex, b);
    const std::size_t rungs = std::max(left.size(), right.size()) - 1;
    Run above{apex};
    for (std::size_t i = 1; i <= rungs; ++i) {
      checkpoint();
      const auto end_on = [&](const Run& side) {
        return side[(i * (side.size() - 1) + rungs - 1) / rungs];
      };
      Run below = i == rungs ? shared_run(a, b) : new_run(end_on(left), end_on(right));
      add_strip(above, below);
      above = std::move(below);
    }
  }

  /// Takes the edges of two rungs in the order of their middles. The rungs may share an end.
  void add_strip(const Run& above, const Run& below) {
    const std::size_t m = above.size() - 1;
    const std::size_t n = below.size() - 1;
    for (std::size_t i = 0, j = 0; i < m || j < n;) {
      const Index p = above[i];
      const Index q = below[j];
      const bool goes_below = i == m || (j < n && (2 * j + 1) * m <= (2 * i + 1) * n);
      const Index next = goes_below ? below[++j] : above[++i];
      if (p != q && next != p && next != q) fine_.triangles.push_back({p, q, next});
    }
  }

  std::vector<Corners> coarse_;
  Mesh fine_;
  double edge_length_;
  std::unordered_map<std::uint64_t, Run> edges_;
};

}  // namespace

Solid warp(const Solid& solid, const WarpFunction& function, const WarpOptions& options) {
  require_dimension(solid, 3, 3, "warp");
  if (!function) throw InputError("a warp needs a function");
  if (!(options.edge_length.value_or(1) > 0)) throw InputError("the edge length must be positive");
  Mesh mesh = solid.mesh(Precision::Double, {.on_warning = options.on_warning});
  if (mesh.triangles.empty()) return Solid::empty(3, solid.space());
  if (options.edge_length) mesh = MeshRefiner(std::move(mesh), *options.edge_length).run();
  const std::vector<Vec3> before = mesh.vertices;
  function(mesh.vertices);
  for (std::size_t v = 0; v < before.size(); ++v) {
    if (std::ranges::all_of(mesh.vertices[v], [](double x) { return std::isfinite(x); })) continue;
    throw InputError(fmt::format("the warp moves ({}) to ({})", fmt::join(before[v], ", "),
                                 fmt::join(mesh.vertices[v], ", ")));
  }
  return from_mesh(mesh, {.on_warning = options.on_warning}, solid.space());
}

}  // namespace polychain
