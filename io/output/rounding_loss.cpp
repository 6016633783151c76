// Detects when rounding visibly changes a solid. A cheap test accepts meshes that kept all vertices
// and whose rounding step is tiny for their size. Otherwise the meshes' volume and area are
// compared with those of the exact solids. The result only decides a warning.

#include "io/output/rounding_loss.h"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <limits>

#include <fmt/format.h>

#include "brep/measure.h"
#include "kernel/parallel/parallel.h"
#include "ops/expression/access.h"

namespace polychain {
namespace {

constexpr double visible = 1e-3;

/// Whether rounding merged no vertices, and moved none by much for the size of the mesh.
bool is_plainly_intact(const Solid& solid, const Mesh& mesh, Precision precision) {
  if (mesh.vertices.size() != boundary_of(solid)->vertex_count()) return false;
  double reach = 0;
  double size = 0;
  for (const Vec3& vertex : mesh.vertices) {
    reach = std::max(reach, max_norm(vertex));
    size = std::max(size, max_norm(vertex - mesh.vertices.front()));
  }
  const double step = precision == Precision::Single ? std::numeric_limits<float>::epsilon()
                                                     : std::numeric_limits<double>::epsilon();
  return reach * step <= visible * visible * size;
}

void add(Measures& sum, const Measures& part) {
  sum.volume += part.volume;
  sum.area += part.area;
}

Measures measure(std::span<const Vec3> vertices, std::span<const Triangle> triangles) {
  const auto parts = map_blocks(triangles.size(), 16'384, [&](auto begin, auto end) {
    Measures sum;
    for (std::size_t i = begin; i < end; ++i) {
      const auto& [a, b, c] = triangles[i];
      const Vec3& corner = vertices[a];
      const Vec3 normal = cross(vertices[b] - corner, vertices[c] - corner);
      add(sum, {dot(normal, corner - vertices.front()), std::sqrt(dot(normal, normal))});
    }
    return Measures{sum.volume / 6, sum.area / 2};
  });
  Measures sum;
  for (const Measures& part : parts) add(sum, part);
  return sum;
}

double relative_change(double exact, double rounded) {
  return exact == rounded ? 0 : std::abs(rounded - exact) / exact;
}

}  // namespace

std::optional<std::string> visible_rounding_loss(std::span<const Solid> solids,
                                                 std::span<const Mesh> meshes, Precision precision,
                                                 double tolerance) {
  assert(solids.size() == meshes.size());
  const bool vanished = meshes.size() == 1 && meshes.front().triangles.empty();
  if (tolerance > 0) {
    if (!vanished || boundary_of(solids.front())->faces().empty()) return std::nullopt;
    return fmt::format("the tolerance {} leaves nothing of the solid", tolerance);
  }
  bool is_intact = true;
  for (std::size_t i = 0; i < solids.size() && is_intact; ++i) {
    is_intact = is_plainly_intact(solids[i], meshes[i], precision);
  }
  if (is_intact) return std::nullopt;

  Measures exact;
  Measures rounded;
  for (std::size_t i = 0; i < solids.size(); ++i) {
    add(exact, {solids[i].volume(), solids[i].area()});
    add(rounded, measure(meshes[i].vertices, meshes[i].triangles));
  }
  // Cells may be slivers whose faces are no part of the solid's, so only their volume can tell.
  const double area = solids.size() == 1 ? relative_change(exact.area, rounded.area) : 0;
  const double volume = relative_change(exact.volume, rounded.volume);
  if (area <= visible && volume <= visible && !vanished) return std::nullopt;

  const bool is_single = precision == Precision::Single;
  const std::string effect =
      vanished ? "leaves nothing of the solid"
               : fmt::format("changes the {} by {:.3g}%", area > volume ? "area" : "volume",
                             100 * std::max(area, volume));
  return fmt::format(
      "rounding to {} precision {}: features are too fine for their distance from the origin{}",
      is_single ? "single" : "double", effect,
      is_single ? "; .3mf, .obj, .off and .ply keep double precision" : "");
}

double thin_share_of(const WriteOptions& options) {
  if (options.input_digits <= 0 || options.tolerance > 0 || options.cells) return 0;
  double share = 1;
  for (int i = 1; i < std::min(options.input_digits, 20); ++i) share /= 10;
  return share;
}

std::string describe(const ThinPart& part, int digits) {
  double advice = 1;  // The next power of ten.
  while (advice < part.thickness) advice *= 10;
  while (advice / 10 >= part.thickness) advice /= 10;
  return fmt::format(
      "a wall or a gap near ({:.6g}, {:.6g}, {:.6g}) is at most {:.1g} thick, which the input's {} "
      "digits may have left by rounding; --tolerance {:g} removes it",
      part.place[0], part.place[1], part.place[2], part.thickness, digits, advice);
}

}  // namespace polychain
