// Each coordinate is rounded once, to the nearest value. It is taken from the vertex's interval if
// all of that rounds alike, else from the exact plane of a level face (one perpendicular to an
// axis), else from the exact vertex.
#include "brep/rounding/rounding.h"

#include <cmath>
#include <limits>

#include "kernel/parallel/concatenate.h"

namespace polychain {
namespace {

constexpr double unknown = std::numeric_limits<double>::quiet_NaN();

bool is_open(const Vec3& vertex) { return std::isnan(vertex[0] + vertex[1] + vertex[2]); }

/// The rounded coordinate if its whole interval rounds to one non-zero value, and otherwise
/// `unknown`.
template <class T>
double certain_rounding(const IntervalPoint& approx, int axis) {
  const double reach = approx.error + 0x1p-51 * std::abs(approx.centre[axis]);
  const auto low = static_cast<T>(approx.centre[axis] - reach);
  const auto high = static_cast<T>(approx.centre[axis] + reach);
  return low == high && low != 0 ? low : unknown;
}

/// Fills in unknown coordinates from level faces. No interval can show that a coordinate is 0, but
/// one exact plane shows it for a whole face.
template <class T>
void round_level_faces(const Boundary& boundary, std::span<const std::uint32_t> open,
                       std::vector<Vec3>& vertices) {
  std::vector<bool> is_listed(vertices.size());  // Unlike the vertices, this fits in the cache.
  for (const std::uint32_t v : open) is_listed[v] = true;
  const auto may_help = [&](std::size_t i) {
    const Face& face = boundary.faces()[i];
    const std::uint32_t first = boundary.loops()[face.first_loop].front();
    if (!is_listed[first]) return false;
    const Vec3 normal = boundary.normal_of(face);
    return std::isnan(vertices[first][main_axis(normal)]) &&
           sum_norm(normal) < 1.000001 * max_norm(normal);
  };
  for (const std::uint32_t level_face : indices_where(boundary.faces().size(), may_help)) {
    const Face& face = boundary.faces()[level_face];
    const int axis = main_axis(boundary.normal_of(face));
    ExactPlane plane = boundary.plane_of(face);
    if (sgn(plane[(axis + 1) % 3]) != 0 || sgn(plane[(axis + 2) % 3]) != 0) continue;
    if (sgn(plane[axis]) < 0) negate(plane);
    const double level = nearest<T>(-plane[3], plane[axis]);
    for (std::uint32_t i = 0; i < face.loop_count; ++i) {
      for (const std::uint32_t v : boundary.loops()[face.first_loop + i]) vertices[v][axis] = level;
    }
  }
}

template <class T>
std::vector<Vec3> round_all(const Boundary& boundary) {
  std::vector<Vec3> vertices = filled<Vec3>(boundary.vertex_count());
  for_each_index(vertices.size(), 8192, [&](std::uint32_t v) {
    const IntervalPoint& approx = boundary.approx(v);
    if (std::is_same_v<T, double> && boundary.is_double(v)) {
      for (int axis = 0; axis < 3; ++axis) vertices[v][axis] = approx.centre[axis] + 0.0;  // No -0.
      return;
    }
    for (int axis = 0; axis < 3; ++axis) vertices[v][axis] = certain_rounding<T>(approx, axis);
  });
  const auto open =
      indices_where(vertices.size(), [&](std::size_t v) { return is_open(vertices[v]); });
  if (open.empty()) return vertices;
  round_level_faces<T>(boundary, open, vertices);
  for_each_index(open.size(), 32, [&](std::size_t i) {
    const std::uint32_t v = open[i];
    for (int axis = 0; axis < 3; ++axis) {
      if (!std::isnan(vertices[v][axis])) continue;
      vertices[v][axis] = nearest<T>(boundary.point(v)[axis], boundary.point(v)[3]);
    }
  });
  return vertices;
}

}  // namespace

std::vector<Vec3> rounded_vertices(const Boundary& boundary, Precision precision) {
  return precision == Precision::Single ? round_all<float>(boundary) : round_all<double>(boundary);
}

}  // namespace polychain
