// The points of one plane as a View sees them, with a filter that is small enough to inline.
#pragma once

#include <cmath>

#include "brep/triangulate/triangulate.h"

namespace polychain {

/// An interval point of two coordinates.
struct FlatPoint {
  double x;
  double y;
  double error;
};

/// Drops the axis of a view. What looks counter-clockwise in the view is so afterwards.
struct Flattening {
  int x_axis;
  int y_axis;

  explicit Flattening(View view)
      : x_axis((view.axis + (view.from_behind ? 2 : 1)) % 3), y_axis(3 - view.axis - x_axis) {}

  [[nodiscard]] FlatPoint operator()(const IntervalPoint& point) const {
    return {point.centre[x_axis], point.centre[y_axis], point.error};
  }
};

/// As for interval points, and with the same bound.
[[nodiscard]] inline int certain_turn(const FlatPoint& a, const FlatPoint& b, const FlatPoint& c) {
  const FlatPoint u{b.x - a.x, b.y - a.y, a.error + b.error};
  const FlatPoint v{c.x - a.x, c.y - a.y, a.error + c.error};
  const double u_size = std::abs(u.x) + std::abs(u.y);
  const double v_size = std::abs(v.x) + std::abs(v.y);
  const double value = u.x * v.y - u.y * v.x;
  const double error =
      (u.error * (v_size + 2 * v.error) + u_size * (v.error + rounding * v_size)) * slack;
  return static_cast<int>(value > error) - static_cast<int>(value < -error);
}

}  // namespace polychain
