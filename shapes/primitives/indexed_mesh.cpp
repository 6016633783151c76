// A mesh that needs no repair becomes a surface with its doubles as they are. Any other takes the
// way of a polygon soup, which makes every vertex exact.
#include "shapes/primitives/indexed_mesh.h"

#include <algorithm>
#include <numeric>
#include <optional>

#include <fmt/format.h>

#include "kernel/geometry/decimal.h"
#include "kernel/geometry/plane_filter.h"
#include "kernel/parallel/concatenate.h"
#include "kernel/surface/convexity.h"
#include "kernel/surface/prefetch.h"
#include "ops/expression/access.h"
#include "shapes/checks.h"
#include "shapes/repair/mesh_repair.h"

namespace polychain {
namespace {

using IndexTriple = std::array<std::uint32_t, 3>;

/// Larger convex meshes are not worth making exact in order to know them as convex.
constexpr std::size_t most_tested_for_convexity = 1024;

JaggedArray<std::uint32_t> faces_of(std::span<const IndexTriple> triangles) {
  auto faces = blank_jagged_array<std::uint32_t>(triangles.size(), 3 * triangles.size());
  for_each_index(triangles.size(), 16384, [&](std::size_t i) {
    std::ranges::copy(triangles[i], &faces.items[3 * i]);
    faces.starts[i + 1] = static_cast<std::uint32_t>(3 * i + 3);
  });
  return faces;
}

void require_finite(std::span<const Vec3> vertices) {
  const auto bad = indices_where(vertices.size(), [&](std::size_t v) {
    return !std::ranges::all_of(vertices[v], [](double x) { return std::isfinite(x); });
  });
  if (!bad.empty()) throw InputError(fmt::format("point {} is NaN or infinite", bad.front()));
}

bool has_area(const Vec3& a, const Vec3& b, const Vec3& c) {
  const ExactPlane plane = plane_through(decimal_point(a), decimal_point(b), decimal_point(c));
  return sgn(plane[0]) != 0 || sgn(plane[1]) != 0 || sgn(plane[2]) != 0;
}

/// Whether each triangle has area, and the doubles show that the volume is positive.
bool has_proper_triangles(std::span<const Vec3> vertices, std::span<const IndexTriple> triangles) {
  const Vec3 origin = vertices[triangles[0][0]];
  const auto cones = map_blocks(triangles.size(), 2048, [&](std::size_t begin, std::size_t end) {
    double sum = 0;
    for (std::size_t i = begin; i < end; ++i) {
      prefetch_ahead(triangles, vertices, i);
      const Vec3& a = vertices[triangles[i][0]];
      const Vec3& b = vertices[triangles[i][1]];
      const Vec3& c = vertices[triangles[i][2]];
      const PlaneFilter plane(decimal_interval(a), decimal_interval(b), decimal_interval(c));
      if (!plane.certainly_exists() && !has_area(a, b, c)) return -infinity;
      sum += dot(plane.normal(), a - origin);
    }
    return sum;
  });
  return std::accumulate(cones.begin(), cones.end(), 0.0) > 0;
}

/// Without the vertices that no triangle uses, if there are any.
std::optional<Mesh> without_unused(const Surface& surface, std::span<const IndexTriple> triangles) {
  const auto used = indices_where(surface.vertex_count(),
                                  [&](std::uint32_t v) { return !surface.facets_at(v).empty(); });
  if (used.size() == surface.vertex_count()) return std::nullopt;
  std::vector<std::uint32_t> numbers(surface.vertex_count());
  for (std::uint32_t i = 0; i < used.size(); ++i) numbers[used[i]] = i;
  return Mesh{tabulate(used.size(),
                       [&](std::size_t i) { return surface.approximations()[used[i]].centre; }),
              tabulate(triangles.size(), [&](std::size_t i) {
                const auto [a, b, c] = triangles[i];
                return IndexTriple{numbers[a], numbers[b], numbers[c]};
              })};
}

}  // namespace

Solid solid_from_arrays(std::span<const Vec3> vertices, std::span<const IndexTriple> triangles,
                        const PolyhedronOptions& options, const Space& space) {
  require_rounding_to_nearest();
  require_finite(vertices);
  JaggedArray<std::uint32_t> faces = faces_of(triangles);
  require_indices(faces, vertices.size(), "face");
  if (!triangles.empty() && has_proper_triangles(vertices, triangles)) {
    const auto fill = options.trusted ? Surface::Fill::Simple : Surface::Fill::NonZero;
    auto surface = std::make_shared<const Surface>(fill, vertices, std::move(faces));
    if (const std::optional<Mesh> mesh = without_unused(*surface, triangles))
      return from_mesh(*mesh, options, space);
    if (surface->has_paired_edges() && !surface->index().has_fold) {
      const bool may_be_convex =
          triangles.size() <= most_tested_for_convexity && !surface->index().has_reflex_edge;
      return solid_from(may_be_convex ? as_convex_if_possible(surface) : surface, space);
    }
    faces = faces_of(triangles);
  }
  PolygonSoup soup;
  soup.points.resize(vertices.size());
  for_each_index(vertices.size(), 1024,
                 [&](std::size_t v) { soup.points[v] = decimal_point(vertices[v]); });
  soup.faces = std::move(faces);
  soup.holes = options.holes;
  return solid_from_soup(std::move(soup), space, options.on_warning);
}

Solid from_mesh(const Mesh& mesh, const PolyhedronOptions& options, const Space& space) {
  return solid_from_arrays(mesh.vertices, mesh.triangles, options, space);
}

}  // namespace polychain
