#include "tests/models/random_polyhedra.h"

#include <utility>

namespace polychain::testing {
namespace {

Number dot(const Point& a, const Point& b) {
  Number sum;
  for (std::size_t i = 0; i < a.size(); ++i) sum = sum + a[i] * b[i];
  return sum;
}

}  // namespace

Solid hypercube(int dimension, const Number& low, const Number& high, const Space& space) {
  return from_box(Box{Point(dimension, low), Point(dimension, high)}, space);
}

RandomPolyhedra::RandomPolyhedra(unsigned seed, int dimension, Space space)
    : random_(seed), dimension_(dimension), space_(std::move(space)) {}

Inequalities RandomPolyhedra::rows(bool bounded) {
  const Point centre = grid_point(dimension_ < 4 ? 2 : 1);
  Inequalities rows;
  const auto add = [&](const Point& normal) {
    rows.a.push_back(normal);
    rows.b.push_back(dot(normal, centre) + between(1, 3));
  };
  for (int i = 0; bounded && i < 2 * dimension_; ++i) {
    Point normal(dimension_);
    normal[i / 2] = i % 2 == 0 ? 1 : -1;
    add(normal);
  }
  for (int cuts = between(1, 3); cuts > 0; --cuts) add(grid_point(between(1, 2)));
  return rows;
}

PointSet RandomPolyhedra::cell(bool bounded) {
  const Inequalities system = rows(bounded);
  return {from_inequalities(system.a, system.b, space_), [system](const Point& point) {
            for (std::size_t i = 0; i < system.a.size(); ++i) {
              if (dot(system.a[i], point) > system.b[i]) return false;
            }
            return true;
          }};
}

PointSet RandomPolyhedra::expression(int leaves, bool bounded) {
  if (leaves == 1) return cell(bounded || between(0, 1) == 0);
  const int left = between(1, leaves - 1);
  const PointSet a = expression(left, bounded);
  const PointSet b = expression(leaves - left, bounded);
  const auto both = [&](Solid solid, bool (*rule)(bool, bool)) {
    return PointSet{std::move(solid), [=](const Point& p) { return rule(a.holds(p), b.holds(p)); }};
  };
  switch (between(0, bounded ? 4 : 5)) {
    case 0:
      return both(a.solid & b.solid, [](bool x, bool y) { return x && y; });
    case 1:
      return both(a.solid - b.solid, [](bool x, bool y) { return x && !y; });
    case 2:
      return both(a.solid ^ b.solid, [](bool x, bool y) { return x != y; });
    case 3:
      return both(a.solid | b.solid, [](bool x, bool y) { return x || y; });
    case 4:
      return both(a.solid.evaluated() | b.solid, [](bool x, bool y) { return x || y; });
    default:
      return both(a.solid | ~b.solid, [](bool x, bool y) { return x || !y; });
  }
}

Point RandomPolyhedra::point() {
  constexpr int prime = 100'000'007;
  const int radius = dimension_ < 4 ? 5 : 2;
  Point point;
  for (int i = 0; i < dimension_; ++i) {
    point.push_back(Number(between(-radius * prime, radius * prime)) / prime);
  }
  return point;
}

Point RandomPolyhedra::grid_point(int radius) {
  Point point;
  for (int i = 0; i < dimension_; ++i) point.emplace_back(between(-radius, radius));
  return point;
}

int RandomPolyhedra::between(int low, int high) {
  return low + static_cast<int>(random_() % (high - low + 1));
}

}  // namespace polychain::testing
