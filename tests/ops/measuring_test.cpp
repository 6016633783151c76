// Rays and distances against brute force over the cells, in rationals. The engine answers from the
// boundary, so the two share no geometry.
#include <algorithm>
#include <cmath>
#include <optional>

#include <polychain/measuring.h>
#include <polychain/polytopes.h>
#include <polychain/queries.h>

#include "kernel/numeric/irrational.h"
#include "tests/models/random_model.h"
#include "tests/models/trials.h"
#include "tests/shapes/helpers.h"

namespace polychain {
namespace {

using Triple = std::array<double, 3>;

Number dot_of(const Point& a, const Point& b) {
  Number total;
  for (std::size_t i = 0; i < a.size(); ++i) total = total + a[i] * b[i];
  return total;
}

Point stepped(Point from, const Number& t, const Point& step) {
  for (std::size_t i = 0; i < from.size(); ++i) from[i] = from[i] + t * step[i];
  return from;
}

/// The least t at which a ray is in one of some closed cells.
std::optional<Number> entry_by_trial(const std::vector<Inequalities>& cells, const Point& origin,
                                     const Point& direction) {
  std::optional<Number> first;
  for (const auto& [a, b] : cells) {
    Number in;
    std::optional<Number> out = first;
    for (std::size_t i = 0; i < b.size() && (!out || in <= *out); ++i) {
      const Number room = b[i] - dot_of(a[i], origin);
      const Number rate = dot_of(a[i], direction);
      if (rate < 0) in = std::max(in, room / rate);
      if (rate > 0 && (!out || room / rate < *out)) out = room / rate;
      if (rate == 0 && room < 0) out = -1;
    }
    if (!out || in <= *out) first = in;
  }
  return first;
}

/// Whether a cell has a facet with that normal through the point.
bool has_facet_at(const std::vector<Inequalities>& cells, const Point& point,
                  const Triple& normal) {
  const Point rough{normal[0], normal[1], normal[2]};
  for (const auto& [a, b] : cells) {
    for (std::size_t i = 0; i < b.size(); ++i) {
      const Number along = dot_of(a[i], rough);
      if (dot_of(a[i], point) == b[i] && along > 0 &&
          std::abs((along * along / dot_of(a[i], a[i])).to_double() - 1) < 1e-14)
        return true;
    }
  }
  return false;
}

/// The boundary is what the solid shares with its complement. Returns the number of hits.
int expect_rays_as_by_trial(const Solid& solid, const Matrix& origins, const Matrix& directions) {
  const auto hits = cast_rays(solid, origins, directions);
  const std::vector<Inequalities> inside = inequalities(solid);
  const std::vector<Inequalities> outside = inequalities(~solid);
  int count = 0;
  for (std::size_t i = 0; i < hits.size(); ++i) {
    const auto in = entry_by_trial(inside, origins[i], directions[i]);
    EXPECT_EQ(hits[i].has_value(), in.has_value()) << "ray " << i;
    if (!in || !hits[i]) continue;
    ++count;
    const Number t = *in > 0 ? *in : entry_by_trial(outside, origins[i], directions[i]).value();
    const Point point = stepped(origins[i], t, directions[i]);
    EXPECT_EQ(hits[i]->point,
              (Triple{point[0].to_double(), point[1].to_double(), point[2].to_double()}));
    EXPECT_DOUBLE_EQ(hits[i]->distance,
                     std::sqrt((t * t * dot_of(directions[i], directions[i])).to_double()));
    EXPECT_TRUE(has_facet_at(inside, point, hits[i]->normal)) << "ray " << i;
  }
  return count;
}

TEST(Rays, AgreeWithBruteForceOnALattice) {
  int hits = 0;
  for (unsigned seed = 0; seed < trials(20U); ++seed) {
    SCOPED_TRACE(seed);
    RandomSolids random(3, seed);
    const Solid solid = random.boolean(seed % 2 == 0 ? &RandomSolids::box : &RandomSolids::convex);
    Matrix directions = random.points(80, 3);
    for (Point& step : directions)
      step = step == Point(3, 1) ? step : stepped(step, -1, Point(3, 1));
    hits += expect_rays_as_by_trial(solid, random.points(80, 7), directions);
  }
  EXPECT_GT(hits, 10 * trials(20));
}

TEST(Rays, AgreeWithBruteForceThroughCornersThatDoublesCannotTellApart) {
  for (unsigned seed = 0; seed < trials(8U); ++seed) {
    SCOPED_TRACE(seed);
    testing::RandomModels models(seed, {3, seed % 2 == 0, true});
    const Solid solid = models.expression(3).solid;
    if (!is_bounded(solid) || is_empty(solid)) continue;
    Matrix targets;
    for (const Solid& cell : cells(solid))
      std::ranges::copy(corners(cell), std::back_inserter(targets));
    std::mt19937 random(seed);
    Matrix origins;
    Matrix directions;
    while (origins.size() < 30) {
      // From a random point or from afar, through one corner or through two.
      const Point& target = targets[random() % targets.size()];
      const Point from = random() % 2 == 0 ? models.point() : targets[random() % targets.size()];
      if (from == target) continue;
      directions.push_back(stepped(target, -1, from));
      origins.push_back(stepped(from, random() % 2 == 0 ? 0 : -1e9, directions.back()));
    }
    EXPECT_EQ(expect_rays_as_by_trial(solid, origins, directions), 30);
  }
}

TEST(Rays, TouchingCountsAndDoublesAreDecimals) {
  const Solid box = cube(0.3);
  const std::vector<Triple> origins{
      {-1, 0.1, 0.3}, {-1, 0.1, 0.1 + 0.2}, {0.1, 0.1, 0.3}, {0.1, 0.1, 0.1}, {1, 0.1, 0.1}};
  for (const double length : {5e-324, 1.0, 1e308}) {
    const auto hits = cast_rays(box, origins, std::vector<Triple>{{length, 0, 0}});
    EXPECT_EQ(hits[0].value().point, (Triple{0, 0.1, 0.3}));
    EXPECT_EQ(hits[0].value().normal, (Triple{-1, 0, 0}));
    EXPECT_FALSE(hits[1]);
    EXPECT_EQ(hits[2].value().distance, 0);
    EXPECT_EQ(hits[2].value().normal, (Triple{0, 0, 1}));
    EXPECT_EQ(hits[3].value().distance, 0.2);
    EXPECT_EQ(hits[3].value().normal, (Triple{1, 0, 0}));
    EXPECT_FALSE(hits[4]);
  }
  EXPECT_EQ(cast_ray(box, {-1, -2, 0.1}, {1, 2, 0}).value().normal, (Triple{0, -1, 0}));
  EXPECT_EQ(cast_ray(box, {-1, -1, -1}, {1, 1, 1}).value().distance, std::sqrt(3));
  EXPECT_FALSE(cast_ray(Solid::empty(3), {0, 0, 0}, {1, 0, 0}));
}

TEST(Rays, AnEvaluatedSolidCanUseTheTreeOfItsOriginal) {
  // The two share a chain and its tree, but each assembles a boundary of its own.
  for (unsigned seed = 0; seed < trials(4U); ++seed) {
    SCOPED_TRACE(seed);
    RandomSolids random(3, seed);
    const Solid solid = polytope(random.points(6, 7)) | polytope(random.points(6, 7));
    const Solid twin = solid.evaluated();
    const Matrix origins = random.points(40, 7);
    const Matrix directions(origins.size(), Point{1, 2, 3});
    (void)cast_rays(solid, origins, directions);
    (void)solid.space().compact();
    expect_rays_as_by_trial(twin, origins, directions);
  }
}

TEST(Rays, BadOnesAreNamed) {
  const auto cast = [](const std::vector<Triple>& origins, const std::vector<Triple>& directions) {
    return message_of<Error>([&] { return cast_rays(cube(1), origins, directions); });
  };
  EXPECT_EQ(cast({{0, 0, 0}}, {{1, 0, 0}, {0, 0, 0}}), "the direction of ray 1 is zero");
  EXPECT_EQ(cast({{NAN, 0, 0}}, {{1, 0, 0}}), "the origin of ray 0 is NaN or infinite");
  EXPECT_EQ(cast({{1e31, 0, 0}}, {{1, 0, 0}}),
            "the origin of ray 0 has a coordinate larger than 1e30");
  EXPECT_EQ(cast({{0, 0, 0}, {0, 0, 0}}, {}), "there are 2 origins of rays, but 0 directions");
  EXPECT_THROW((void)cast_ray(square(1), {0, 0}, {1, 0}), DimensionError);
  EXPECT_THROW((void)cast_ray(cube(1), {0, 0}, {1, 0, 0}), DimensionError);
  EXPECT_THROW((void)cast_ray(~cube(1), {0, 0, 0}, {1, 0, 0}), UnboundedError);
}

/// The distance is that from the origin to the differences of the points, cell by cell.
Number squared_distance_by_trial(const Solid& a, const Solid& b) {
  std::optional<Number> least;
  for (const Solid& p : cells(a)) {
    const Solid reflected = p.scaled(Point(a.dimension(), -1));
    for (const Solid& q : cells(b)) {
      const Point gap = nearest_point(minkowski_sum(q, reflected), Point(a.dimension())).value();
      if (!least || dot_of(gap, gap) < *least) least = dot_of(gap, gap);
    }
  }
  return least.value();
}

void expect_distance(const Solid& a, const Solid& b, const Number& squared) {
  const Distance found = distance(a, b).value();
  EXPECT_EQ(found.squared, squared);
  EXPECT_DOUBLE_EQ(found.value, std::sqrt(squared.to_double()));
  const Point gap = stepped(found.point_b, -1, found.point_a);
  EXPECT_EQ(dot_of(gap, gap), squared);
  EXPECT_TRUE(contains(a, found.point_a));
  EXPECT_TRUE(contains(b, found.point_b));
  EXPECT_EQ(distance(b, a).value().squared, squared);
}

TEST(Distances, AgreeWithBruteForce) {
  int apart = 0;
  for (unsigned seed = 0; seed < trials(40U); ++seed) {
    SCOPED_TRACE(seed);
    const int dimension = 2 + static_cast<int>(seed % 2);
    RandomSolids random(dimension, seed);
    const Solid a = (random.convex() | random.box()) - random.box();
    Solid b = (random.convex() | random.convex()).translated(random.points(1, 7).front());
    if (seed % 4 > 1) b = b.rotated(seed % 8 > 3 ? 1e-13 : 25);
    if (is_empty(a) || is_empty(b)) continue;
    const Number squared = squared_distance_by_trial(a, b);
    expect_distance(a, b, squared);
    apart += squared > 0 ? 1 : 0;
  }
  EXPECT_GT(apart, trials(40) / 8);
}

TEST(Distances, AgreeWithBruteForceInOtherDimensionsAndWithoutBounds) {
  for (unsigned seed = 0; seed < trials(24U); ++seed) {
    SCOPED_TRACE(seed);
    const int dimension = 1 + static_cast<int>(seed % 4);
    RandomSolids random(dimension, seed);
    const auto part = [&](bool has_bounds) {
      if (has_bounds) return polytope(random.points(dimension + 2, 5));
      Matrix normals = random.points(dimension, 3);
      for (Point& normal : normals) normal[0] = normal[0] + 1;
      return from_inequalities(normals, random.points(1, 5).front());
    };
    Point shift(dimension);
    shift[0] = -3;
    const Solid a = (part(true) | part(seed / 4 % 3 == 0)).translated(shift);
    const Solid b =
        part(seed / 4 % 3 != 1).scaled(Point(dimension, -1)).translated(stepped(shift, -3, shift));
    if (!is_empty(a) && !is_empty(b)) expect_distance(a, b, squared_distance_by_trial(a, b));
  }
}

TEST(Distances, AreZeroForWhatTouchesOrIsHeld) {
  const Solid big = cube(10);
  const Solid small = cube(1).translated({4, 4, 4});
  expect_distance(big, small, 0);
  expect_distance(big, small | cube(1).translated({-5, 0, 0}), 0);
  expect_distance(big, cube(1).translated({10, 10, 10}), 0);
  expect_distance(square(10), square(1).translated({4, 4}), 0);
  expect_distance(big - cube(5).translated({2, 2, 2}), small, 4);
  expect_distance(~big, small, 16);
  expect_distance(Solid::everything(3), small, 0);
  expect_distance(big, cube(1).translated({Number(10) + 1e-40, 0, 0}), 1e-80);
  expect_distance(half_space({1, 1, 0}, 0), half_space({-1, -1, 0}, -2), 2);
  EXPECT_FALSE(distance(big, Solid::empty(3)));
  EXPECT_THROW((void)distance(big, square(1)), DimensionError);
}

TEST(Distances, AreZeroForRingsThatOverlapWithoutCrossing) {
  // The order of the operands decides whether the first vertex is on the outline or on the hole.
  const auto rings = [](int outer, int inner) {
    const Solid outline = square(outer, {.center = true});
    const Solid hole = square(inner, {.center = true});
    return std::array{outline - hole, ~hole & outline};
  };
  for (const Solid& a : rings(6, 2)) {
    for (const Solid& b : rings(8, 4)) expect_distance(a, b, 0);
    for (const Solid& b : rings(10, 8)) expect_distance(a, b, 1);
  }
}

TEST(Distances, ManyTiesBetweenParallelFaces) {
  const Solid disc = cylinder(1, 10, {.fragments = 100});
  expect_distance(disc, disc.rotated(17).translated({0, 0, 1.1}), 0.01);
}

TEST(Roots, AreTheNearestDoubles) {
  std::mt19937_64 random(1);
  for (int i = 0; i < 1000; ++i) {
    const double value =
        std::ldexp(static_cast<double>(random() >> 11), static_cast<int>(random() % 1200) - 600);
    const Rational exact(value);
    EXPECT_EQ(nearest_root(3 * exact.get_num(), 3 * exact.get_den()), std::sqrt(value));
  }
}

using Tensor = std::array<Triple, 3>;

TEST(Inertia, OfKnownShapes) {
  const Tensor of_box{{{6.5, 0, 0}, {0, 5, 0}, {0, 0, 2.5}}};
  EXPECT_EQ(inertia_tensor(cube({1, 2, 3})), of_box);
  EXPECT_EQ(inertia_tensor(cube({1, 2, 3}).translated({1e20, Number(1) / 3, -0.7})), of_box);
  const double own = 1.0 / 80;
  const double mixed = 1.0 / 480;
  EXPECT_EQ(inertia_tensor(polytope({{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}})),
            (Tensor{{{own, mixed, mixed}, {mixed, own, mixed}, {mixed, mixed, own}}}));
  const Solid hollow = cube(2, {.center = true}) - cube(1, {.center = true});
  EXPECT_EQ(inertia_tensor(hollow)[1], (Triple{0, 31.0 / 6, 0}));
  EXPECT_DOUBLE_EQ(inertia_tensor(cube({1e10, 1e-10, 1e-10}))[0][0], 1e-30 / 6);
  EXPECT_THROW((void)inertia_tensor(Solid::empty(3)), InputError);
  EXPECT_THROW((void)inertia_tensor(~cube(1)), UnboundedError);
  EXPECT_THROW((void)inertia_tensor(square(1)), DimensionError);
}

TEST(Inertia, TurnsWithTheSolid) {
  const Tensor turned = inertia_tensor(
      cube({1, 2, 3}).transformed({{0.6, -0.8, 0, 0}, {0.8, 0.6, 0, 0}, {0, 0, 1, 0}}));
  EXPECT_EQ(turned, (Tensor{{{5.54, 0.72, 0}, {0.72, 5.96, 0}, {0, 0, 2.5}}}));
}

}  // namespace
}  // namespace polychain
