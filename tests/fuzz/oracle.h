// Whether a point is in a shape, by the textbook, in rationals and with no code of the engine.
// Each point must be generic: on no plane, and above no edge.
#pragma once

#include <vector>

#include <polychain/number.h>
#include <polychain/polyhedra.h>

namespace polychain::fuzz::oracle {

using Ring = std::vector<Point>;

/// a + t b
[[nodiscard]] Point moved(const Point& a, const Number& t, const Point& b);
[[nodiscard]] Number inner(const Point& a, const Point& b);
[[nodiscard]] Point normal_of(const Point& a, const Point& b, const Point& c);

/// The image under d rows of d + 1 numbers.
[[nodiscard]] Point mapped(const Matrix& map, const Point& point);
/// \pre `map` is not singular.
[[nodiscard]] Matrix inverse_of(Matrix map);

/// How often a ring runs counter-clockwise around a point, seen from above.
[[nodiscard]] int turns_around(const Ring& ring, const Point& point);

struct PlanarRing {
  Ring ring;
  Point normal;
};

/// The winding number of a closed surface.
[[nodiscard]] int wraps_around(const std::vector<PlanarRing>& surface, const Point& point);

/// The hull of points in 3D, from every triple. If they are flat, it holds no generic point.
[[nodiscard]] Inequalities hull_by_trial(const std::vector<Point>& points);
[[nodiscard]] bool satisfies(const Point& point, const Inequalities& cell);

}  // namespace polychain::fuzz::oracle
