// Each segment of a path has a frame: its direction, and two axes square to it. The next frame is
// the reflection of those axes in the mitre plane, which halves the corner. That is the least
// rotation from one direction to the other, so these are the rotation-minimising frames of a
// polyline (compare Wang, Jüttler, Zheng and Liu, "Computation of Rotation Minimizing Frames",
// 2008). The axes of a cross-section are those of a frame, projected along its segment onto a mitre
// plane.
//
// Around a closed path the frame comes back turned. The opposite twist is spread over the length.
//
// Frames are integers over 2^fine_bits, so errors do not pile up along the path, and only the axes
// of the sections are rounded to 53 bits.
#include "shapes/freeform/cross_sections.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include <fmt/format.h>

#include "kernel/geometry/coordinates.h"
#include "kernel/geometry/double_box.h"
#include "kernel/numeric/irrational.h"
#include "kernel/support/job.h"
#include "shapes/checks.h"

namespace polychain {
namespace {

using AxisPair = std::array<IntegerVector, 2>;

/// Of the path's size. A shorter segment is rounding noise, and its direction means nothing.
constexpr double least_segment = 0x1p-40;
/// A corner must be more than 2^-20 radians short of a U-turn, whose mitre would be endless.
constexpr int sharpest_corner_bits = 20;
constexpr double degrees_per_slice = 5;

Integer scalar_product(const IntegerVector& a, const IntegerVector& b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/// (p a + q b) / divisor, rounded towards zero.
IntegerVector blend(const Integer& p, const IntegerVector& a, const Integer& q,
                    const IntegerVector& b, const Integer& divisor = 1) {
  IntegerVector result;
  for (int i = 0; i < 3; ++i) result[i] = (p * a[i] + q * b[i]) / divisor;
  return result;
}

IntegerVector fine_unit(IntegerVector vector) {
  const Integer length = sqrt(scalar_product(vector, vector) << 2 * fine_bits);
  for (Integer& x : vector) x = (x << 2 * fine_bits) / length;
  return vector;
}

/// In lowest terms, so that equal directions are equal.
IntegerVector direction_of(const ExactPoint& vector) {
  IntegerVector result{vector[0], vector[1], vector[2]};
  make_primitive(result);
  return result;
}

struct PathCorner {
  std::size_t number;  // In the caller's list.
  ExactPoint point;
};

std::vector<PathCorner> distinct_points(const std::vector<Point>& path, bool is_closed) {
  std::vector<ExactPoint> points;
  DoubleBox box;
  for (const Point& point : path) {
    require_coordinates(point, 3, "a point of the path");
    const IntervalPoint approx = to_interval(points.emplace_back(to_exact(point)));
    require_in_range(approx);
    box.add(approx.centre);
  }
  share_denominator(points);
  const auto are_apart = [&](const ExactPoint& a, const ExactPoint& b) {
    return max_norm(to_interval(difference(a, b)).centre) >
           least_segment * max_norm(box.high - box.low);
  };
  std::vector<PathCorner> kept;
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (kept.empty() || are_apart(kept.back().point, points[i]))
      kept.push_back({i, std::move(points[i])});
  }
  while (is_closed && kept.size() > 1 && !are_apart(kept.front().point, kept.back().point))
    kept.pop_back();
  if (kept.size() < 2) throw InputError("the path of a sweep needs two different points");
  return kept;
}

/// Without the points at which the path goes straight on. The first segment keeps its direction.
std::vector<PathCorner> true_corners(const std::vector<PathCorner>& points, bool is_closed) {
  const std::size_t count = points.size();
  const auto heading = [&](std::size_t i) {
    return direction_of(difference(points[(i + 1) % count].point, points[i % count].point));
  };
  std::vector<PathCorner> kept;
  for (std::size_t i = 0; i < count; ++i) {
    const bool is_end = !is_closed && (i == 0 || i + 1 == count);
    if (is_end || heading(i + count - 1) != heading(i)) kept.push_back(points[i]);
  }
  if (kept.front().number != 0) std::rotate(kept.begin(), kept.end() - 1, kept.end());
  return kept;
}

AxisPair first_axes(const IntegerVector& ahead, const Point& up) {
  const bool is_vertical = sgn(ahead[0]) == 0 && sgn(ahead[1]) == 0;
  IntegerVector y{0, is_vertical ? 1 : 0, is_vertical ? 0 : 1};
  if (!up.empty()) {
    require_coordinates(up, 3, "'up'");
    y = direction_of(to_exact(up));
  }
  y = blend(scalar_product(ahead, ahead), y, -scalar_product(y, ahead), ahead);
  if (y == IntegerVector()) throw InputError("'up' is zero, or parallel to the start of the path");
  const IntegerVector x{y[1] * ahead[2] - y[2] * ahead[1], y[2] * ahead[0] - y[0] * ahead[2],
                        y[0] * ahead[1] - y[1] * ahead[0]};
  return {fine_unit(x), fine_unit(y)};
}

/// Moves each axis along `way` to the plane of a normal, or that many `times` as far.
AxisPair moved_to_plane(AxisPair axes, const IntegerVector& way, const IntegerVector& normal,
                        int times = 1) {
  const Integer rate = scalar_product(way, normal);
  for (IntegerVector& axis : axes)
    axis = blend(rate, axis, -times * scalar_product(axis, normal), way, rate);
  return axes;
}

/// A segment, with the axes of the sections at its ends before any twist.
struct PathSegment {
  ExactPoint from;
  ExactPoint step;
  double length;
  AxisPair start{};
  AxisPair end{};
};

struct FramedPath {
  std::vector<PathSegment> segments;
  double twist = 0;  // In degrees, for the ends of a closed path to fit.
};

FramedPath framed(const std::vector<PathCorner>& corners, const SweepOptions& options) {
  const std::size_t count = corners.size() - (options.closed ? 0 : 1);
  FramedPath path;
  std::vector<IntegerVector> tangents;
  for (std::size_t i = 0; i < count; ++i) {
    const ExactPoint step = difference(corners[(i + 1) % corners.size()].point, corners[i].point);
    const Vec3 rough = to_interval(step).centre;
    path.segments.push_back({corners[i].point, step, std::sqrt(dot(rough, rough))});
    tangents.push_back(fine_unit(direction_of(step)));
  }
  const auto mitre_at = [&](std::size_t i) {
    if (!options.closed && i % count == 0) return tangents[std::min(i, count - 1)];
    IntegerVector normal = blend(1, tangents[(i + count - 1) % count], 1, tangents[i % count]);
    if (scalar_product(normal, normal) >> 2 * (fine_bits - sharpest_corner_bits) == 0) {
      throw InputError(
          fmt::format("the path doubles back on itself at point {}", corners[i % count].number));
    }
    return normal;
  };
  const AxisPair first = first_axes(direction_of(path.segments[0].step), options.up);
  AxisPair axes = first;
  for (std::size_t i = 0; i < count; ++i) {
    checkpoint();
    const IntegerVector mitre = mitre_at(i + 1);
    path.segments[i].start = moved_to_plane(axes, tangents[i], mitre_at(i));
    path.segments[i].end = moved_to_plane(axes, tangents[i], mitre);
    axes = moved_to_plane(axes, mitre, mitre, 2);
  }
  if (options.closed)
    path.twist = degrees_of(scalar_product(first[0], axes[0]), scalar_product(first[0], axes[1]));
  return path;
}

/// The section at `slice` out of `slices` of a segment.
CrossSection section_within(const PathSegment& segment, int slice, int slices, double twist) {
  AxisPair axes;
  for (int k = 0; k < 2; ++k)
    axes[k] = blend(slices - slice, segment.start[k], slice, segment.end[k], slices);
  if (twist != 0) {
    const auto [cos, sin] = fine_direction(twist);
    const Integer one = Integer(1) << fine_bits;
    axes = {blend(cos, axes[0], sin, axes[1], one), blend(-sin, axes[0], cos, axes[1], one)};
  }
  for (IntegerVector& axis : axes) std::ranges::transform(axis, axis.begin(), coarsened);
  return {sum(segment.from, scaled(segment.step, ratio(slice, slices))), std::move(axes)};
}

}  // namespace

ExactPoint CrossSection::place(const ExactPoint& point) const {
  ExactPoint result;
  result[3] = point[3] << trig_bits;
  for (int i = 0; i < 3; ++i) {
    set_product(result[i], axes[0][i], point[0]);
    add_product(result[i], axes[1][i], point[1]);
    result[i] *= origin[3];
    add_product(result[i], origin[i], result[3]);
  }
  result[3] *= origin[3];
  return result;
}

std::vector<CrossSection> cross_sections(const std::vector<Point>& path,
                                         const SweepOptions& options) {
  const MemoryCharge charge(2048 * path.size());
  const FramedPath frames =
      framed(true_corners(distinct_points(path, options.closed), options.closed), options);
  double length = tiny;
  for (const PathSegment& segment : frames.segments) length += segment.length;
  std::vector<CrossSection> sections;
  double twisted = 0;
  for (const PathSegment& segment : frames.segments) {
    checkpoint();
    const double twist = frames.twist * (segment.length / length);
    const int slices =
        std::max(1, static_cast<int>(std::ceil(std::abs(twist) / degrees_per_slice)));
    for (int slice = 0; slice < slices; ++slice)
      sections.push_back(section_within(segment, slice, slices, twisted + twist * slice / slices));
    twisted += twist;
  }
  if (!options.closed) sections.push_back(section_within(frames.segments.back(), 1, 1, 0));
  return sections;
}

}  // namespace polychain
