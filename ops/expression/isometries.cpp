// Turns about any axis, and mirror images.
//
// A turn is Rodrigues' formula: cos I + sin [a]x / |a| + (1 - cos) a a' / |a|^2. Only the cosine
// and the factor sin / |a| are irrational, and each is rounded once. So the axis does not move.
#include <algorithm>

#include <fmt/format.h>

#include <polychain/error.h>
#include <polychain/solid.h>

#include "kernel/numeric/elimination.h"
#include "kernel/numeric/irrational.h"
#include "ops/polyhedra/solid_cells.h"

namespace polychain {
namespace {

/// sin / |axis|, from the square of that length.
Rational sine_per_length(const Rational& degrees, const Row& axis, const Integer& square) {
  if (mpz_perfect_square_p(square.get_mpz_t()) != 0)
    return ratio(direction(degrees).sin, sqrt(square) << trig_bits);
  // The largest entry of the matrix goes on the grid, which makes the turns of a cube exact.
  Integer largest;
  for (const Integer& x : axis) largest = std::max<Integer>(largest, abs(x));
  const Integer above = fine_direction(degrees).sin * largest;
  return ratio(coarsened(sgn(above) * sqrt(above * above / square)), largest << trig_bits);
}

}  // namespace

Solid Solid::rotated(const Number& degrees, const Point& axis) const {
  if (dimension() != 3) {
    throw DimensionError(
        fmt::format("a turn about an axis needs a 3D solid, not a {}D one", dimension()));
  }
  require_dimension(axis, 3, "the axis");
  Row a = to_row(axis, 0);
  make_primitive(a);
  Integer square;
  set_dot_product(square, a, a);
  if (sgn(square) == 0) throw InputError("the axis of a turn is zero");
  const Rational cos = ratio(direction(degrees.rational()).cos, Integer(1) << trig_bits);
  const Rational across = sine_per_length(degrees.rational(), a, square);
  Matrix rows(3, Point(4));
  for (int i = 0; i < 3; ++i) {
    const int j = (i + 1) % 3;
    const int k = (i + 2) % 3;
    const Rational share = (1 - cos) * a[i] / square;
    rows[i][i] = Number(Rational(share * a[i] + cos));
    rows[i][j] = Number(Rational(share * a[j] - across * a[k]));
    rows[i][k] = Number(Rational(share * a[k] + across * a[j]));
  }
  return transformed(rows);
}

Solid Solid::mirrored(const Point& normal, const Number& offset) const {
  require_dimension(normal, dimension(), "the normal");
  Number square;
  for (const Number& x : normal) square = square + x * x;
  if (square == 0) throw InputError("the normal of a mirror is zero");
  Matrix rows(normal.size());
  for (std::size_t i = 0; i < normal.size(); ++i) {
    const Number share = 2 * normal[i] / square;
    for (std::size_t j = 0; j < normal.size(); ++j)
      rows[i].push_back((i == j ? 1 : 0) - share * normal[j]);
    rows[i].push_back(share * offset);
  }
  return transformed(rows);
}

}  // namespace polychain
