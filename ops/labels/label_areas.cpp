// The area of a face is the sum of those of its triangles: in doubles if a bound on the error
// allows, and otherwise from exact cross products. All terms are positive, so nothing cancels.
#include <cmath>

#include "brep/crossings/spacing.h"
#include "kernel/parallel/parallel.h"
#include "ops/labels/labelled_boundary.h"

namespace polychain {
namespace {

/// Exact products cost a small solid little, and then an area of 24 prints as 24.
constexpr std::size_t few_vertices = 128;

double accurate_area(const Boundary& boundary, const Triangle& triangle) {
  const auto at = [&](int i) -> const ExactPoint& { return boundary.point(triangle[i]); };
  std::array<std::array<Integer, 3>, 2> sides;
  for (int i = 0; i < 2; ++i) {
    for (int axis = 0; axis < 3; ++axis)
      sides[i][axis] = at(i + 1)[axis] * at(0)[3] - at(0)[axis] * at(i + 1)[3];
  }
  const Integer denominator = at(0)[3] * at(0)[3] * at(1)[3] * at(2)[3];
  const auto normal = [&](int x, int y) {
    return nearest<double>(sides[0][x] * sides[1][y] - sides[0][y] * sides[1][x], denominator);
  };
  return length_of({normal(1, 2), normal(2, 0), normal(0, 1)}) / 2;
}

double area_of_face(const Boundary& boundary, std::size_t face) {
  double area = 0;
  double area_error = 0x1p-510;  // The square of a smaller area underflows in length_of().
  for (const auto& [a, b, c] : boundary.triangles()[face]) {
    const Vec3 u = boundary.approx(b).centre - boundary.approx(a).centre;
    const Vec3 v = boundary.approx(c).centre - boundary.approx(a).centre;
    const double error =
        boundary.approx(a).error + boundary.approx(b).error + boundary.approx(c).error;
    area += length_of(cross(u, v)) / 2;
    area_error += error * (sum_norm(u) + sum_norm(v) + 3 * error);
    area_error += rounding * sum_norm(u) * sum_norm(v);
  }
  if (area_error <= 0.5e-9 * area && boundary.vertex_count() > few_vertices) return area;
  area = 0;
  for (const Triangle& triangle : boundary.triangles()[face])
    area += accurate_area(boundary, triangle);
  return area;
}

}  // namespace

std::vector<LabelArea> areas_by_label(const Solid& solid) {
  const auto faces = labelled_boundary(solid);
  std::vector<double> areas(faces->face_labels.size());
  for_each_index(areas.size(), 256,
                 [&](std::size_t i) { areas[i] = area_of_face(*faces->boundary, i); });
  std::vector<double> sums(faces->labels.size());
  for (std::size_t i = 0; i < areas.size(); ++i) sums[faces->face_labels[i]] += areas[i];
  std::vector<LabelArea> result;
  result.reserve(sums.size());
  for (std::size_t i = 0; i < sums.size(); ++i) result.push_back({faces->labels[i], sums[i]});
  return result;
}

}  // namespace polychain
