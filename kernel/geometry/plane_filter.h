#pragma once

#include <algorithm>

#include "kernel/geometry/point.h"

namespace polychain {

/// The filter of certain_orientation() for several tests against the plane of one triangle. It is
/// inline, and needs no division, so it suits a pass over a whole mesh.
class PlaneFilter {
 public:
  PlaneFilter(const IntervalPoint& a, const IntervalPoint& b, const IntervalPoint& c) : origin_(a) {
    const Vec3 u = b.centre - a.centre;
    const Vec3 v = c.centre - a.centre;
    const double error = a.error + std::max(b.error, c.error);
    normal_ = cross(u, v);
    // Each coordinate is a determinant as in certain_turn().
    normal_error_ =
        (error * (sum_norm(u) + sum_norm(v) + 2 * error) + rounding * sum_norm(u) * sum_norm(v)) *
        slack;
  }

  /// Its length is about twice the triangle's area.
  [[nodiscard]] const Vec3& normal() const { return normal_; }
  /// Whether the corners are certainly not on a line.
  [[nodiscard]] bool certainly_exists() const { return max_norm(normal_) > normal_error_; }

  /// +1 if a vector points above the plane, -1 if below, and 0 if the doubles cannot tell. It may
  /// have been rounded once more than its error says.
  [[nodiscard]] int certain_direction(const IntervalPoint& step) const {
    const double value = dot(normal_, step.centre);
    const double size = sum_norm(step.centre);
    const double error = (normal_error_ * (size + 3 * step.error) +
                          sum_norm(normal_) * (step.error + rounding * size)) *
                         slack;
    return static_cast<int>(value > error) - static_cast<int>(value < -error);
  }
  /// The same for a point.
  [[nodiscard]] int certain_side(const IntervalPoint& p) const {
    return certain_direction({p.centre - origin_.centre, p.error + origin_.error});
  }

 private:
  IntervalPoint origin_;
  Vec3 normal_;
  double normal_error_;
};

}  // namespace polychain
