// Each coordinate is rounded once, to the nearest value. It comes from the first of these that is
// certain: the vertex's interval, which suffices only for floats; the exact plane of a level face
// (one perpendicular to an axis); the vertex in double-doubles; and the exact vertex. That leaves
// GMP the ties, and the zeros that are on no level face.
#include "brep/rounding/rounding.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "brep/rounding/certain_rounding.h"
#include "kernel/numeric/double_double.h"
#include "kernel/parallel/concatenate.h"

namespace polychain {
namespace {

constexpr double unknown = std::numeric_limits<double>::quiet_NaN();

bool has_unknown(const Vec3& vertex) { return std::isnan(vertex[0] + vertex[1] + vertex[2]); }

/// The vertices as far as their intervals tell them. The other coordinates are `unknown`.
template <class T>
std::vector<Vec3> round_intervals(const Boundary& boundary) {
  if (std::is_same_v<T, double>) {
    return tabulate(boundary.vertex_count(), [&](std::uint32_t v) {
      if (!boundary.is_double(v)) return Vec3{unknown, unknown, unknown};
      const auto [x, y, z] = boundary.approx(v).centre;
      return Vec3{x + 0.0, y + 0.0, z + 0.0};  // No -0.
    });
  }
  constexpr std::size_t batch = 256;
  std::vector<Vec3> vertices = filled<Vec3>(boundary.vertex_count());
  for_each_block(vertices.size(), 32 * batch, [&](std::size_t first, std::size_t end) {
    static_assert(sizeof(IntervalPoint) == 4 * sizeof(double));
    std::array<IntervalPoint, batch> intervals;
    for (; first < end; first += batch) {
      const std::size_t count = std::min(batch, end - first);
      for (std::size_t i = 0; i < count; ++i) intervals[i] = boundary.approx(first + i);
      round_certainly_to_floats(intervals[0].centre.data(), count, vertices[first].data());
    }
  });
  return vertices;
}

bool may_be_zero(const IntervalPoint& approx, const Vec3& rounded, int axis) {
  return std::isnan(rounded[axis]) && std::abs(approx.centre[axis]) <= approx.error;
}

/// Whether a coordinate that is still unknown is probably 0, which no filter can show.
bool needs_zero(const Boundary& boundary, std::uint32_t v, const Vec3& rounded) {
  const IntervalPoint& approx = boundary.approx(v);
  return may_be_zero(approx, rounded, 0) || may_be_zero(approx, rounded, 1) ||
         may_be_zero(approx, rounded, 2);
}

/// The axis across which a face lies at exactly 0, if the first of its vertices needs to know that.
/// Otherwise -1.
int axis_of_zero_face(const Boundary& boundary, const Face& face, std::span<const Vec3> vertices) {
  const std::uint32_t first = boundary.loops()[face.first_loop].front();
  if (!has_unknown(vertices[first])) return -1;
  const Vec3 normal = boundary.normal_of(face);
  const int axis = main_axis(normal);
  if (!may_be_zero(boundary.approx(first), vertices[first], axis) ||
      sum_norm(normal) > 1.000001 * max_norm(normal)) {
    return -1;
  }
  const ExactPlane plane = boundary.plane_of(face);
  const auto is_zero = [](const Integer& coefficient) { return sgn(coefficient) == 0; };
  return std::ranges::count_if(plane, is_zero) == 3 ? axis : -1;
}

/// One exact plane shows that a coordinate is 0 for a whole face.
void fill_in_zeros(const Boundary& boundary, std::vector<Vec3>& vertices) {
  const std::span<const Face> faces = boundary.faces();
  const std::vector<std::int8_t> axes = tabulate(faces.size(), [&](std::size_t i) {
    return static_cast<std::int8_t>(axis_of_zero_face(boundary, faces[i], vertices));
  });
  for (const std::uint32_t i : indices_where(axes.size(), [&](auto k) { return axes[k] >= 0; })) {
    for (std::uint32_t loop = 0; loop < faces[i].loop_count; ++loop) {
      for (const std::uint32_t v : boundary.loops()[faces[i].first_loop + loop])
        vertices[v][axes[i]] = 0;
    }
  }
}

/// The rounded number if its whole interval rounds to one non-zero value, and otherwise `unknown`.
template <class T>
double certain_rounding(const DoubleDouble& x) {
  // A float is rounded twice here, so its ends must be clear of the first rounding.
  const double reach =
      x.error * slack + 0x1p-51 * std::abs(std::is_same_v<T, double> ? x.low : x.high);
  const auto low = static_cast<T>(x.high + (x.low - reach));
  const auto high = static_cast<T>(x.high + (x.low + reach));
  return low == high && low != 0 ? low : unknown;
}

template <class T>
void round_precisely(const Boundary& boundary, std::uint32_t v, Vec3& rounded) {
  if (!needs_zero(boundary, v, rounded)) {
    const std::array<DoubleDouble, 3> precise = boundary.precise(v);
    for (int axis = 0; axis < 3; ++axis) {
      if (std::isnan(rounded[axis])) rounded[axis] = certain_rounding<T>(precise[axis]);
    }
  }
  for (int axis = 0; axis < 3; ++axis) {
    if (!std::isnan(rounded[axis])) continue;
    rounded[axis] = nearest<T>(boundary.point(v)[axis], boundary.point(v)[3]);
  }
}

template <class T>
std::vector<Vec3> round_all(const Boundary& boundary) {
  std::vector<Vec3> vertices = round_intervals<T>(boundary);
  const auto open =
      indices_where(vertices.size(), [&](std::size_t v) { return has_unknown(vertices[v]); });
  const auto zeros = indices_where(
      open.size(), [&](std::size_t i) { return needs_zero(boundary, open[i], vertices[open[i]]); });
  // An exact vertex costs as much as a look at this many faces.
  constexpr std::size_t faces_per_vertex = 64;
  if (zeros.size() * faces_per_vertex > boundary.faces().size()) fill_in_zeros(boundary, vertices);
  for_each_index(open.size(), 128, [&](std::size_t i) {
    if (has_unknown(vertices[open[i]])) round_precisely<T>(boundary, open[i], vertices[open[i]]);
  });
  return vertices;
}

}  // namespace

std::vector<Vec3> rounded_vertices(const Boundary& boundary, Precision precision) {
  return precision == Precision::Single ? round_all<float>(boundary) : round_all<double>(boundary);
}

}  // namespace polychain
