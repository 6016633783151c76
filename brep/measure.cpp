// Measures are summed in doubles with a running error bound. Where that is too wide, as for a thin
// part far from the rest, they are summed again over integer coordinates on ever finer grids.
#include "brep/measure.h"

#include <algorithm>
#include <cmath>

#include "kernel/bulk.h"

namespace polychain {
namespace {

constexpr double tolerance = 0.9e-9;
/// Small solids go to the grid at once. It costs them little, and gives 3.6 where 3.6 is meant.
constexpr std::size_t few_vertices = 128;

struct Estimate {
  Measures value;
  Measures error;

  void add(const Estimate& other) {
    value = {value.volume + other.value.volume, value.area + other.value.area};
    error.volume += other.error.volume + 0x1p-53 * std::abs(value.volume);
    error.area += other.error.area + 0x1p-53 * value.area;
  }
  [[nodiscard]] bool is_good() const {
    return error.volume <= tolerance * value.volume && error.area <= tolerance * value.area;
  }
};

/// Calls `visit(from, to)` for each edge of a face.
template <class Visit>
void for_each_edge(const Boundary& boundary, const Face& face, const Visit& visit) {
  for (std::uint32_t i = 0; i < face.loop_count; ++i) {
    const auto loop = boundary.loops()[face.first_loop + i];
    for (std::size_t j = 0; j < loop.size(); ++j)
      visit(loop[(j == 0 ? loop.size() : j) - 1], loop[j]);
  }
}

double length(const Vec3& v) { return std::sqrt(dot(v, v)); }

Estimate estimate_face(const Boundary& boundary, std::size_t i, std::span<const Ball> balls) {
  Vec3 normal{};     // Twice the vector area.
  double cones = 0;  // Six times the volume of the cone from the origin.
  double swept = 0;  // Bounds the volume that the triangles sweep as their corners move.
  double terms = 0;  // Bounds the terms of `normal`.
  double reach = 0;
  for (const Triangle& triangle : boundary.triangles()[i]) {
    const Ball& a = balls[triangle[0]];
    const Vec3 u = balls[triangle[1]].centre - a.centre;
    const Vec3 v = balls[triangle[2]].centre - a.centre;
    const Vec3 n = cross(u, v);
    for (int axis = 0; axis < 3; ++axis) normal[axis] += n[axis];
    cones += dot(n, a.centre);
    const double error = a.error + balls[triangle[1]].error + balls[triangle[2]].error;
    swept += error * (sum_norm(n) / 6 + 2 * error * (sum_norm(u) + sum_norm(v) + error));
    terms += sum_norm(u) * sum_norm(v) + sum_norm(normal) / 8;
    reach = std::max(reach, sum_norm(a.centre));
  }
  double perimeter = 0;
  double perimeter_error = 0;
  double area_error = rounding * terms;
  for_each_edge(boundary, boundary.faces()[i], [&](std::uint32_t from, std::uint32_t to) {
    const Vec3 step = balls[to].centre - balls[from].centre;
    const double error = balls[from].error + balls[to].error;
    area_error += error * (sum_norm(step) + 2 * error);
    if (boundary.dimension() == 3) return;
    perimeter += length(step);
    perimeter_error += 2 * error + rounding * length(step) + 0x1p-53 * perimeter;
  });
  const double area = length(normal) / 2;
  if (boundary.dimension() == 2) return {{area, perimeter}, {area_error, perimeter_error}};
  return {{cones / 6, area}, {swept + rounding * terms * reach, area_error}};
}

/// Vertices that are less accurate than `worst_error` are computed exactly first.
Estimate estimate(const Boundary& boundary, double worst_error) {
  const Vec3 origin = boundary.ball(0).centre;
  const ExactPoint exact_origin = to_exact(origin);
  std::vector<Ball> balls = filled<Ball>(boundary.vertex_count());
  for_each_index(balls.size(), 512, [&](std::uint32_t v) {
    const Ball& ball = boundary.ball(v);
    const Vec3 shifted = ball.centre - origin;
    balls[v] = {shifted, ball.error + 0x1p-53 * max_norm(shifted)};
    if (ball.error <= worst_error) return;
    ExactPoint point = boundary.point(v);
    for (int axis = 0; axis < 3; ++axis) {
      point[axis] = point[axis] * exact_origin[3] - exact_origin[axis] * point[3];
    }
    point[3] *= exact_origin[3];
    balls[v] = to_ball(point);
  });
  const auto sum_of = [&](std::size_t begin, std::size_t end) {
    Estimate sum;
    for (std::size_t i = begin; i < end; ++i) sum.add(estimate_face(boundary, i, balls));
    return sum;
  };
  Estimate total;
  for (const Estimate& part : map_blocks(boundary.faces().size(), 512, sum_of)) total.add(part);
  return total;
}

using GridPoint = std::array<Integer, 3>;

/// The measures of the solid with its vertices moved to a grid of step 2^-bits.
class GridMeasure {
 public:
  GridMeasure(const Boundary& boundary, long bits)
      : flat_(boundary.dimension() == 2), bits_(bits), points_(boundary.vertex_count()) {
    for_each_index(points_.size(), 256, [&](std::uint32_t v) {
      const ExactPoint& point = boundary.point(v);
      for (int axis = 0; axis < 3; ++axis) points_[v][axis] = (point[axis] << bits) / point[3];
    });
    for (const Face& face : boundary.faces()) add(boundary, face);
  }

  [[nodiscard]] Measures measures() const {
    const Integer step = Integer(1) << bits_;
    const auto scaled = [](const Integer& a, const Integer& b) { return nearest<double>(a, b); };
    if (flat_) return {scaled(areas_, 2 * step * step), scaled(lengths_, step)};
    return {scaled(cones_, 6 * step * step * step), scaled(areas_, 2 * step * step)};
  }

  /// Whether moving the vertices by one step cannot show in a double.
  [[nodiscard]] bool is_fine_enough() const {
    const Integer length_error = 4 * edge_count_;
    const Integer area_error = 8 * (lengths_ + length_error);
    if (areas_ < area_error << 60) return false;
    return flat_ ? lengths_ >= length_error << 60 : cones_ >= 8 * (areas_ + area_error) << 60;
  }

 private:
  static Integer norm(const GridPoint& v) { return sqrt(v[0] * v[0] + v[1] * v[1] + v[2] * v[2]); }

  void add(const Boundary& boundary, const Face& face) {
    GridPoint normal;
    for_each_edge(boundary, face, [&](std::uint32_t from, std::uint32_t to) {
      const GridPoint& a = points_[from];
      const GridPoint& b = points_[to];
      for (int i = 0; i < 3; ++i) {
        add_product(normal[i], a[(i + 1) % 3], b[(i + 2) % 3]);
        subtract_product(normal[i], a[(i + 2) % 3], b[(i + 1) % 3]);
      }
      lengths_ += norm({b[0] - a[0], b[1] - a[1], b[2] - a[2]});
      ++edge_count_;
    });
    areas_ += norm(normal);
    const GridPoint& apex = points_[boundary.loops()[face.first_loop].front()];
    for (int i = 0; i < 3; ++i) add_product(cones_, normal[i], apex[i]);
  }

  bool flat_;
  long bits_;
  std::vector<GridPoint> points_;
  Integer lengths_;
  Integer areas_;  // Twice.
  Integer cones_;  // Six times.
  std::size_t edge_count_ = 0;
};

/// Adds in pairs, so that the large denominators appear only at the end.
Rational sum_of_cones(std::span<const ExactPoint> points, std::span<const Triangle> triangles,
                      bool flat) {
  if (triangles.empty()) return 0;
  if (triangles.size() > 1) {
    const std::array halves{triangles.first(triangles.size() / 2),
                            triangles.subspan(triangles.size() / 2)};
    std::array<Rational, 2> sums;
    for_each_index(2, triangles.size() > 512 ? 1 : 2,
                   [&](std::size_t i) { sums[i] = sum_of_cones(points, halves[i], flat); });
    return sums[0] + sums[1];
  }
  const ExactPoint& a = points[triangles[0][0]];
  const ExactPoint& b = points[triangles[0][1]];
  const ExactPoint& c = points[triangles[0][2]];
  const int last = flat ? 3 : 2;
  const Integer determinant = a[0] * (b[1] * c[last] - b[last] * c[1]) -
                              a[1] * (b[0] * c[last] - b[last] * c[0]) +
                              a[last] * (b[0] * c[1] - b[1] * c[0]);
  return ratio(determinant, (flat ? 2 : 6) * a[3] * b[3] * c[3]);
}

}  // namespace

Measures measure(const Boundary& boundary) {
  if (boundary.vertex_count() == 0) return {};
  if (boundary.vertex_count() > few_vertices) {
    const Estimate rough = estimate(boundary, HUGE_VAL);
    if (rough.is_good()) return rough.value;
    const double thickness = std::abs(rough.value.volume) / rough.value.area;
    const Estimate better = estimate(boundary, tolerance * thickness / 8);
    if (better.is_good()) return better.value;
  }
  for (long bits = 128;; bits *= 2) {
    const GridMeasure grid(boundary, bits);
    if (grid.is_fine_enough()) return grid.measures();
  }
}

Rational exact_volume(const Boundary& boundary) {
  return sum_of_cones(boundary.reduced_points(), boundary.triangles().items,
                      boundary.dimension() == 2);
}

}  // namespace polychain
