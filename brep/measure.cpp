// By the divergence theorem, the volume is the sum of the signed cones from one point to the faces.
// The area of a face is the length of its vector area.
//
// Both are summed in doubles with a running error bound. If that is too wide, the sum is repeated
// with the least accurate vertices recomputed in double-doubles. If it is still too wide, as
// for a thin part far from the rest, the sums are taken over integer coordinates on ever finer
// grids.
#include "brep/measure.h"

#include <algorithm>
#include <cmath>

#include "brep/cone.h"
#include "kernel/numeric/double_double.h"
#include "kernel/parallel/bulk.h"

namespace polychain {
namespace {

constexpr double tolerance = 0.9e-9;
/// Small solids go to the grid at once. That costs them little, and is accurate to the last digit,
/// so that a volume of 3.6 prints as 3.6.
constexpr std::size_t few_vertices = 128;

/// Measures with bounds on their absolute errors.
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

/// A sum that carries the rounding error of each addition along (Knuth's TwoSum), so that its error
/// does not grow with the number of terms.
class CompensatedSum {
 public:
  void add(double term) {
    const double sum = sum_ + term;
    const double taken = sum - sum_;
    rest_ += (sum_ - (sum - taken)) + (term - taken);
    sum_ = sum;
  }
  void add(const CompensatedSum& other) {
    add(other.sum_);
    rest_ += other.rest_;
  }
  [[nodiscard]] double value() const { return sum_ + rest_; }

 private:
  double sum_ = 0;
  double rest_ = 0;
};

Vec3 magnitudes(const Vec3& v) { return {std::abs(v[0]), std::abs(v[1]), std::abs(v[2])}; }

/// For each coordinate of a cross product, the sum of the magnitudes of its two terms.
Vec3 cross_terms(const Vec3& u, const Vec3& v) {
  const Vec3 a = magnitudes(u);
  const Vec3 b = magnitudes(v);
  return {a[1] * b[2] + a[2] * b[1], a[2] * b[0] + a[0] * b[2], a[0] * b[1] + a[1] * b[0]};
}

/// Sums over some triangles of one face.
struct TriangleSums {
  std::array<CompensatedSum, 3> normal;  // Twice the vector area.
  CompensatedSum cones;                  // Six times the volume of the cones from the origin.
  double volume_error = 0;
  double area_error = 0;

  void add(const IntervalPoint& a, const IntervalPoint& b, const IntervalPoint& c) {
    const Vec3 u = b.centre - a.centre;
    const Vec3 v = c.centre - a.centre;
    const Vec3 n = cross(u, v);
    for (int axis = 0; axis < 3; ++axis) normal[axis].add(n[axis]);
    cones.add(dot(n, a.centre));
    // The volume that the triangle sweeps as its corners move, and then the roundings here.
    const double error = a.error + b.error + c.error;
    volume_error += error * (sum_norm(n) / 6 + 2 * error * (sum_norm(u) + sum_norm(v) + error));
    const Vec3 terms = cross_terms(u, v);
    volume_error += rounding / 4 * dot(terms, magnitudes(a.centre));
    area_error += rounding * sum_norm(terms);
  }

  void add(const TriangleSums& other) {
    for (int axis = 0; axis < 3; ++axis) normal[axis].add(other.normal[axis]);
    cones.add(other.cones);
    volume_error += other.volume_error;
    area_error += other.area_error;
  }
};

TriangleSums sum_triangles(std::span<const Triangle> triangles,
                           std::span<const IntervalPoint> points) {
  constexpr std::size_t grain = 4096;
  const auto sum_of = [&](std::size_t begin, std::size_t end) {
    TriangleSums sums;
    for (const auto& [a, b, c] : triangles.subspan(begin, end - begin))
      sums.add(points[a], points[b], points[c]);
    return sums;
  };
  if (triangles.size() <= grain) return sum_of(0, triangles.size());
  TriangleSums total;
  for (const TriangleSums& part : map_blocks(triangles.size(), grain, sum_of)) total.add(part);
  return total;
}

Estimate estimate_face(const Boundary& boundary, std::size_t i,
                       std::span<const IntervalPoint> approximations) {
  const TriangleSums sums = sum_triangles(boundary.triangles()[i], approximations);
  // The square of a smaller area underflows in length().
  double area_error = sums.area_error + 0x1p-510;
  double perimeter = 0;
  double perimeter_error = 0;
  for_each_edge(boundary, boundary.faces()[i], [&](std::uint32_t from, std::uint32_t to) {
    const Vec3 step = approximations[to].centre - approximations[from].centre;
    const double error = approximations[from].error + approximations[to].error;
    area_error += error * (sum_norm(step) + 2 * error);
    if (boundary.dimension() == 3) return;
    perimeter += length(step);
    perimeter_error += 2 * error + rounding * length(step) + 0x1p-53 * perimeter;
  });
  const auto& normal = sums.normal;
  const double area = length({normal[0].value(), normal[1].value(), normal[2].value()}) / 2;
  if (boundary.dimension() == 2) return {{area, perimeter}, {area_error, perimeter_error}};
  return {{sums.cones.value() / 6, area}, {sums.volume_error, area_error}};
}

/// A vertex less `origin`, with an error of at most `worst_error` if doubles allow that.
IntervalPoint moved_vertex(const Boundary& boundary, std::uint32_t v, const Vec3& origin,
                           double worst_error) {
  const IntervalPoint& approx = boundary.approx(v);
  IntervalPoint moved{approx.centre - origin, approx.error};
  if (approx.error > worst_error) {
    const std::array<DoubleDouble, 3> precise = boundary.precise(v);
    moved.error = tiny;
    for (int axis = 0; axis < 3; ++axis) {
      const DoubleDouble coordinate = precise[axis] - DoubleDouble{origin[axis]};
      moved.centre[axis] = coordinate.high;
      moved.error += coordinate.error;
    }
  }
  if (moved.error <= worst_error)
    return {moved.centre, moved.error + 0x1p-53 * max_norm(moved.centre)};
  const ExactPoint exact_origin = to_exact(origin);
  ExactPoint point = boundary.point(v);
  for (int axis = 0; axis < 3; ++axis) {
    point[axis] = point[axis] * exact_origin[3] - exact_origin[axis] * point[3];
  }
  point[3] *= exact_origin[3];
  return to_interval(point);
}

/// Sums over all faces, with the first vertex as the origin. Vertices whose error exceeds
/// `worst_error` are recomputed first.
Estimate estimate(const Boundary& boundary, double worst_error) {
  const Vec3 origin = boundary.approx(0).centre;
  std::vector<IntervalPoint> approximations = filled<IntervalPoint>(boundary.vertex_count());
  for_each_index(approximations.size(), 512, [&](std::uint32_t v) {
    approximations[v] = moved_vertex(boundary, v, origin, worst_error);
  });
  const auto sum_of = [&](std::size_t begin, std::size_t end) {
    Estimate sum;
    for (std::size_t i = begin; i < end; ++i) sum.add(estimate_face(boundary, i, approximations));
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
      : flat_(boundary.dimension() == 2),
        bits_(bits),
        points_(boundary.vertex_count()),
        edge_count_(boundary.loops().items.size()) {
    for_each_index(points_.size(), 256, [&](std::uint32_t v) {
      const ExactPoint& point = boundary.point(v);
      for (int axis = 0; axis < 3; ++axis) points_[v][axis] = (point[axis] << bits) / point[3];
    });
    const auto sum_of = [&](std::size_t begin, std::size_t end) {
      Sums sums;
      for (std::size_t i = begin; i < end; ++i) add(boundary, boundary.faces()[i], sums);
      return sums;
    };
    for (const Sums& part : map_blocks(boundary.faces().size(), 256, sum_of)) {
      sums_.lengths += part.lengths;
      sums_.areas += part.areas;
      sums_.cones += part.cones;
    }
  }

  [[nodiscard]] Measures measures() const {
    const Integer step = Integer(1) << bits_;
    const auto scaled = [](const Integer& a, const Integer& b) { return nearest<double>(a, b); };
    if (flat_) return {scaled(sums_.areas, 2 * step * step), scaled(sums_.lengths, step)};
    return {scaled(sums_.cones, 6 * step * step * step), scaled(sums_.areas, 2 * step * step)};
  }

  /// Whether moving the vertices by one step cannot show in a double.
  [[nodiscard]] bool is_fine_enough() const {
    const Integer length_error = 4 * edge_count_;
    const Integer area_error = 8 * (sums_.lengths + length_error);
    if (sums_.areas < area_error << 60) return false;
    return flat_ ? sums_.lengths >= length_error << 60
                 : sums_.cones >= 8 * (sums_.areas + area_error) << 60;
  }

 private:
  struct Sums {
    Integer lengths;
    Integer areas;  // Twice.
    Integer cones;  // Six times.
  };

  static Integer norm(const GridPoint& v) { return sqrt(v[0] * v[0] + v[1] * v[1] + v[2] * v[2]); }

  void add(const Boundary& boundary, const Face& face, Sums& sums) const {
    GridPoint normal;
    for_each_edge(boundary, face, [&](std::uint32_t from, std::uint32_t to) {
      const GridPoint& a = points_[from];
      const GridPoint& b = points_[to];
      for (int i = 0; i < 3; ++i) {
        add_product(normal[i], a[(i + 1) % 3], b[(i + 2) % 3]);
        subtract_product(normal[i], a[(i + 2) % 3], b[(i + 1) % 3]);
      }
      sums.lengths += norm({b[0] - a[0], b[1] - a[1], b[2] - a[2]});
    });
    sums.areas += norm(normal);
    const GridPoint& apex = points_[boundary.loops()[face.first_loop].front()];
    for (int i = 0; i < 3; ++i) add_product(sums.cones, normal[i], apex[i]);
  }

  bool flat_;
  long bits_;
  std::vector<GridPoint> points_;
  std::size_t edge_count_;
  Sums sums_;
};

/// Adds in pairs, so that the large denominators appear only at the end.
Rational sum_of_cones(std::span<const ExactPoint> points, std::span<const Triangle> triangles,
                      int dimension) {
  if (triangles.empty()) return 0;
  if (triangles.size() > 1) {
    const std::array halves{triangles.first(triangles.size() / 2),
                            triangles.subspan(triangles.size() / 2)};
    std::array<Rational, 2> sums;
    for_each_index(2, triangles.size() > 512 ? 1 : 2,
                   [&](std::size_t i) { sums[i] = sum_of_cones(points, halves[i], dimension); });
    return sums[0] + sums[1];
  }
  const auto [a, b, c] = triangles.front();
  return cone_volume(dimension, points[a], points[b], points[c]);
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
  return sum_of_cones(boundary.reduced_points(), boundary.triangles().items, boundary.dimension());
}

}  // namespace polychain
