// Sweeps and lofts.
#include <cmath>
#include <numbers>

#include <polychain/freeform.h>
#include <polychain/queries.h>
#include <polychain/topology.h>

#include "tests/models/trials.h"
#include "tests/shapes/helpers.h"

namespace polychain {
namespace {

Solid square_pipe() { return square(2, {.center = true}) - square(1, {.center = true}); }

/// `point_at(angle)` for equal steps of a full turn, with both ends.
template <class PointAt>
Matrix around_a_turn(int steps, const PointAt& point_at) {
  Matrix path;
  for (int i = 0; i <= steps; ++i) path.push_back(point_at(2 * std::numbers::pi * i / steps));
  return path;
}

double length_of_path(const Matrix& path) {
  double length = 0;
  for (std::size_t i = 1; i < path.size(); ++i) {
    const auto step = [&](int axis) { return (path[i][axis] - path[i - 1][axis]).to_double(); };
    length += std::hypot(step(0), step(1), step(2));
  }
  return length;
}

TEST(Sweep, AlongAxesIsExact) {
  const Solid profile = square({1, 2});
  EXPECT_TRUE(
      same_points(sweep(profile, {{0, 0, 0}, {0, 0, 1}, {0, 0, 1}, {0, 0, 3}}), cube({1, 2, 3})));
  EXPECT_TRUE(same_points(sweep(profile, {{0, 0, 0}, {3, 0, 0}}), cube({3, 1, 2})));
  EXPECT_TRUE(same_points(sweep(profile, {{0, 0, 0}, {3, 0, 0}}, {.up = {7, -1, 0}}),
                          block({0, -2, 0}, {3, 0, 1})));
  const Solid frame =
      sweep(profile, {{2, 0, 0}, {5, 0, 0}, {5, 5, 0}, {0, 5, 0}, {0, 0, 0}}, {.closed = true});
  EXPECT_TRUE(same_points(frame, cube({5, 5, 2}) - block({1, 1, 0}, {4, 4, 2})));
  EXPECT_EQ(sweep(square_pipe(), {{0, 0, 0}, {5, 0, 0}, {5, 5, 0}, {5, 5, 5}}).exact_volume(), 45);
  EXPECT_TRUE(is_empty(sweep(Solid::empty(2), {{0, 0, 0}, {1, 0, 0}})));
}

TEST(Sweep, HasTheVolumeOfAreaTimesLength) {
  const Matrix helix = around_a_turn(40, [](double t) {
    return Point{5 * std::cos(2 * t), 5 * std::sin(2 * t), 2 * t};
  });
  const Solid spring = sweep(square_pipe(), helix);
  EXPECT_NEAR(spring.volume(), 3 * length_of_path(helix), 1e-7);
  EXPECT_EQ(Topology(spring).genus(), 1);
}

TEST(Sweep, AClosedPathInSpaceClosesWithoutASeam) {
  // Its last point misses the first by a rounding error, and its frame comes back turned.
  const Matrix knot = around_a_turn(60, [](double t) {
    const double radius = 12 + 6 * std::cos(3 * t);
    return Point{radius * std::cos(2 * t), radius * std::sin(2 * t), 6 * std::sin(3 * t)};
  });
  const Solid solid = sweep(square({2, 1}, {.center = true}), knot, {.closed = true});
  EXPECT_NEAR(solid.volume() / length_of_path(knot), 2, 0.04);
  EXPECT_NEAR(solid.area() / length_of_path(knot), 6, 0.02);
  EXPECT_EQ(Topology(solid).genus(), 1);
  const Matrix skew{{0, 0, 0}, {20, 0, 0}, {20, 20, 0}, {20, 20, 20}, {0, 0, 0}};
  EXPECT_NEAR(
      sweep(square(1, {.center = true}), skew, {.closed = true}).volume() / length_of_path(skew), 1,
      0.05);
}

TEST(Sweep, KeepsAllThatItPassesInATightBend) {
  // The profile reaches across the middle of the loop, where the windings of one tube would cancel.
  const Matrix loop{{-1, -1, 0}, {1, -1, 0}, {1, 1, 0}, {-1, 1, 0}};
  const Solid slab = sweep(square({6, 2}, {.center = true}), loop, {.closed = true});
  EXPECT_TRUE(same_points(slab, cube({8, 8, 2}, {.center = true})));
  const Matrix ring = around_a_turn(12, [](double t) {
    return Point{std::cos(t), std::sin(t), 0};
  });
  const Solid profile = circle(2, {.fragments = 8});
  const Solid apple = sweep(profile, ring, {.closed = true});
  const Solid half =
      trim(profile.scaled({1 / std::cos(std::numbers::pi / 12), 1}).translated({1, 0}), {-1, 0}, 0);
  EXPECT_NEAR(apple.volume(), rotate_extrude(half, {.fragments = 12}).volume(), 1e-7);
  EXPECT_EQ(Topology(apple).genus(), 0);
}

TEST(Sweep, APipeInATightBendKeepsItsCavities) {
  const Matrix ring = around_a_turn(16, [](double t) {
    return Point{std::cos(t), std::sin(t), 0};
  });
  const Solid profile = square({6, 4}, {.center = true}) - square({5, 2}, {.center = true});
  const Solid solid = sweep(profile, ring, {.closed = true});
  // The far wall, and the near one from across the axis, stand between two lids.
  const std::vector<Location> found = locate(
      solid,
      Matrix{{0, 0, 0}, {1.75, 0, 0}, {2.5, 0, 0}, {3.75, 0, 0}, {0, 0, 1.5}, {-2.5, 0, -1.5}});
  using enum Location;
  EXPECT_EQ(found, (std::vector{Outside, Inside, Outside, Inside, Inside, Inside}));
  EXPECT_EQ(Topology(solid).shell_count(), 3);
}

TEST(Sweep, HoldsItsPathHoweverThatCrossesItself) {
  for (unsigned seed = 0; seed < trials(6U); ++seed) {
    SCOPED_TRACE(seed);
    Matrix path = RandomSolids(3, seed).points(6, 5);
    for (std::size_t i = 0; i < path.size(); ++i) path[i][2] = path[i][2] + Number(i * i) / 64;
    const Solid solid = sweep(square({3, 1}, {.center = true}), path, {.closed = seed % 2 == 0});
    for (std::size_t i = 1; i < path.size(); ++i) {
      Point point(3);
      for (int axis = 0; axis < 3; ++axis)
        point[axis] = (path[i - 1][axis] + 2 * path[i][axis]) / 3;
      EXPECT_EQ(locate(solid, point), Location::Inside);
    }
    EXPECT_EQ(components(solid).size(), 1);
  }
}

TEST(Sweep, RefusesBadPaths) {
  const auto refusal = [](const Matrix& path, const SweepOptions& options = {}) {
    return message_of<Error>([&] { return sweep(square(1), path, options); });
  };
  EXPECT_EQ(refusal({}), "the path of a sweep needs two different points");
  EXPECT_EQ(refusal({{1, 2, 3}, {1, 2, 3}}), "the path of a sweep needs two different points");
  EXPECT_EQ(refusal({{0, 0, 0}, {1, 0, 0}, {2, 0, 0}, {1, 0, 0}}),
            "the path doubles back on itself at point 2");
  EXPECT_EQ(refusal({{0, 0, 0}, {1, 0, 0}}, {.closed = true}),
            "the path doubles back on itself at point 1");
  EXPECT_EQ(refusal({{0, 0, 0}, {1, 0, 0}}, {.up = {2, 0, 0}}),
            "'up' is zero, or parallel to the start of the path");
  EXPECT_EQ(refusal({{0, 0}, {1, 0}}), "a point of the path needs 3 numbers, not 2");
  EXPECT_THROW((void)sweep(cube(1), {{0, 0, 0}, {1, 0, 0}}), DimensionError);
}

TEST(Loft, OfConvexProfilesIsTheirHull) {
  for (unsigned seed = 0; seed < trials(30U); ++seed) {
    RandomSolids random(2, seed);
    const std::vector<Solid> profiles{
        random.convex(), seed % 2 == 0 ? random.convex() : circle(2, {.fragments = 7})};
    if (is_empty(profiles[0]) || is_empty(profiles[1])) continue;
    Matrix points;
    for (int i = 0; i < 2; ++i) {
      for (const Point& corner : corners(profiles[i]))
        points.push_back({corner[0], corner[1], 3 * i - 1});
    }
    EXPECT_TRUE(same_points(loft(profiles, {-1, 2}), polytope(points))) << seed;
  }
}

TEST(Loft, JoinsScaledCopiesCornerToCorner) {
  for (unsigned seed = 0; seed < trials(20U); ++seed) {
    const Solid profile = RandomSolids(2, seed).boolean();
    const Solid solid = loft({profile, profile.scaled({2, 2}), profile}, {0, 3, 6});
    const Solid half = linear_extrude(profile, 3, {.scale = {2, 2}});
    EXPECT_TRUE(same_points(solid, half | half.scaled({1, 1, -1}).translated({0, 0, 6}))) << seed;
  }
  const auto angle = [](int wall) { return square(4) - square(4).translated({wall, wall}); };
  EXPECT_EQ(loft({angle(1), angle(3)}, {0, 3}).exact_volume(), 48 - 13);
}

TEST(Loft, OfAnyTwoOutlinesEndsInThem) {
  for (unsigned seed = 0; seed < trials(20U); ++seed) {
    SCOPED_TRACE(seed);
    RandomSolids random(2, seed);
    const auto outline = [&] {
      const std::vector<Solid> parts = components(fill(random.boolean() | random.box()));
      return fill(parts.front());
    };
    const Solid lower = outline();
    const Solid upper = outline().rotated(40 * seed);
    const Solid solid = loft({lower, upper}, {0, 1});
    EXPECT_TRUE(same_points(section(solid, 0), lower));
    EXPECT_TRUE(same_points(section(solid, 1), upper));
    EXPECT_FALSE(is_empty(section(solid, 0.5)));
  }
}

TEST(Loft, KeepsHolesBetweenDifferentOutlines) {
  const Solid round = circle(2) - circle(1, {.fragments = 5});
  EXPECT_TRUE(
      same_points(loft({square_pipe(), round}, {0, 4}),
                  loft({square(2, {.center = true}), circle(2)}, {0, 4}) -
                      loft({square(1, {.center = true}), circle(1, {.fragments = 5})}, {0, 4})));
  const Solid cross = square({6, 2}, {.center = true}) | square({2, 6}, {.center = true});
  const Solid solid = loft({cross - square(1, {.center = true}), round}, {0, 4});
  EXPECT_EQ(Topology(solid).genus(), 1);
  EXPECT_TRUE(same_points(section(solid, 4), round));
  EXPECT_TRUE(is_inside(circle(1.2) - circle(1), section(solid, 2)));
}

TEST(Loft, OfLongOutlinesSearchesABand) {
  const auto flower = [](int count) {
    return polygon(around_a_turn(count, [](double t) {
      const double radius = 10 + std::cos(5 * t);
      return Point{static_cast<float>(radius * std::cos(t)),
                   static_cast<float>(radius * std::sin(t))};
    }));
  };
  EXPECT_NEAR(loft({flower(2500), flower(2100)}, {0, 1}).volume(), 100.5 * std::numbers::pi, 0.01);
}

TEST(Loft, RefusesProfilesThatDoNotMatch) {
  EXPECT_EQ(message_of<InputError>([] {
              return loft({square(1), square_pipe()}, {0, 1});
            }),
            "a loft needs the same parts and holes in each profile, but profile 0 has 1 part with "
            "0 holes, and the next has 1 part with 1 hole");
  EXPECT_THROW((void)loft({square(1)}, {0}), InputError);
  EXPECT_THROW((void)loft({square(1), square(1)}, {0}), InputError);
  EXPECT_THROW((void)loft({square(1), square(1)}, {1, 1}), InputError);
  EXPECT_THROW((void)loft({square(1), Solid::empty(2)}, {0, 1}), InputError);
  EXPECT_THROW((void)loft({square(1), cube(1)}, {0, 1}), DimensionError);
  EXPECT_TRUE(is_empty(loft({Solid::empty(2), Solid::empty(2)}, {0, 1})));
}

}  // namespace
}  // namespace polychain
