// Solids of any dimension, bounded or not, from inequalities, boxes and points, and back.
// Each function that takes a space throws DimensionError unless the dimension is from 1 to 64.
// Those that take a solid evaluate it at once.
#pragma once

#include <vector>

#include <polychain/number.h>
#include <polychain/solid.h>
#include <polychain/space.h>

namespace polychain {

/// The points between two corners, coordinate by coordinate.
struct Box {
  Point min;
  Point max;

  friend bool operator==(const Box&, const Box&) = default;
};

/// The inequalities a x <= b.
struct Inequalities {
  Matrix a;
  std::vector<Number> b;

  friend bool operator==(const Inequalities&, const Inequalities&) = default;
};

/// The points x with normal . x <= offset. A zero normal gives all of space, or nothing.
[[nodiscard]] Solid half_space(const Point& normal, const Number& offset,
                               const Space& space = Space::standard());

/// The points x with a x <= b, or nothing if they have no interior.
/// \throws InputError if `a` is ragged, has no rows, or has another number of them than `b`.
[[nodiscard]] Solid from_inequalities(const Matrix& a, const std::vector<Number>& b,
                                      const Space& space = Space::standard());

/// A box, or nothing unless min < max in every coordinate.
/// \throws DimensionError if the corners differ in dimension.
[[nodiscard]] Solid from_box(const Box& box, const Space& space = Space::standard());

/// The convex hull of points of any dimension, or nothing if it has no interior.
/// \throws InputError if there are none; DimensionError if they differ in dimension.
[[nodiscard]] Solid polytope(const std::vector<Point>& points,
                             const Space& space = Space::standard());

/// The cells of the solid's chain, each a convex solid. They may overlap.
[[nodiscard]] std::vector<Solid> cells(const Solid& solid);
/// Convex solids with disjoint interiors, whose union is the solid.
[[nodiscard]] std::vector<Solid> convex_cells(const Solid& solid);
/// The same point set, as a chain of cells with disjoint interiors.
[[nodiscard]] Solid make_disjoint(const Solid& solid);
/// The same point set, as a chain in which no two cells have a convex union.
[[nodiscard]] Solid merge_cells(const Solid& solid);

/// For each of cells(solid), one inequality per facet: coprime integers, in lexicographic order.
[[nodiscard]] std::vector<Inequalities> inequalities(const Solid& solid);
/// The corners of the solid's convex hull in lexicographic order; for a cell, its own corners.
/// An unbounded solid may have none. Their number can grow exponentially with the dimension.
[[nodiscard]] std::vector<Point> corners(const Solid& solid);

/// The part of the closed solid in the hyperplane normal . x = offset, regularised there, so a face
/// in the hyperplane counts. The last coordinate whose `normal` entry is not zero is dropped.
/// \throws DimensionError in 1D or if `normal` has another dimension; InputError if it is zero.
[[nodiscard]] Solid slice(const Solid& solid, const Point& normal, const Number& offset);

/// The solid's shadow on some coordinates, counted from 0: coordinate i of the result is axes[i].
/// \throws DimensionError unless there are axes, all different and all of this solid.
[[nodiscard]] Solid project(const Solid& solid, const std::vector<int>& axes);

}  // namespace polychain
