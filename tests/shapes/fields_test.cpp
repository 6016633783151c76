// Warps and level sets.
#include <algorithm>
#include <cmath>
#include <numbers>

#include <polychain/freeform.h>
#include <polychain/queries.h>
#include <polychain/topology.h>

#include "kernel/support/random.h"
#include "tests/models/trials.h"
#include "tests/shapes/helpers.h"

namespace polychain {
namespace {

using Place = std::array<double, 3>;

template <class Move>
WarpFunction moving_each(Move move) {
  return [=](std::span<Place> points) {
    for (Place& p : points) p = move(p[0], p[1], p[2]);
  };
}

template <class Value>
ScalarField sampling_each(Value value) {
  return [=](std::span<const Place> points, std::span<double> values) {
    for (std::size_t i = 0; i < points.size(); ++i)
      values[i] = value(points[i][0], points[i][1], points[i][2]);
  };
}

Box centred_box(const Number& reach) { return {Point(3, -reach), Point(3, reach)}; }

/// Bends x around the z axis, by one radian for each unit.
Place rolled_up(double x, double y, double z) {
  return {(1 - y) * std::sin(x), -(1 - y) * std::cos(x), z};
}

TEST(Warp, MovesVertices) {
  const Solid part = cube(2) - cube(1);
  const auto shear = moving_each([](double x, double y, double z) {
    return Place{x + z, y, 2 * z};
  });
  EXPECT_TRUE(
      same_points(warp(part, shear), part.transformed({{1, 0, 1, 0}, {0, 1, 0, 0}, {0, 0, 2, 0}})));
  const auto mirror = moving_each([](double x, double y, double z) { return Place{-x, y, z}; });
  EXPECT_TRUE(same_points(warp(part, mirror), part.scaled({-1, 1, 1})));
  const auto taper = moving_each([](double x, double y, double z) {
    return Place{x * z, y * z, z};
  });
  EXPECT_EQ(warp(cube(1), taper).exact_volume(), Number(1) / 3);
  EXPECT_TRUE(is_empty(warp(Solid::empty(3), shear)));
}

TEST(Warp, RefinesToAboutTheEdgeLength) {
  const auto bulge = moving_each([](double x, double y, double z) {
    return Place{x + 1e-6 * y * y, y + 1e-6 * z * z, z + 1e-6 * x * x};
  });
  for (unsigned seed = 0; seed < trials(6U); ++seed) {
    const Solid solid = RandomSolids(3, seed).convex().rotated(10, 0, 2).rotated(20);
    const Solid warped = warp(solid, bulge, {.edge_length = 0.5});
    EXPECT_NEAR(warped.volume(), solid.volume(), 1e-5);
    const auto [vertices, triangles] = warped.mesh();
    for (const auto& corners : triangles) {
      for (int i = 0; i < 3; ++i) {
        const Place& p = vertices[corners[i]];
        const Place& q = vertices[corners[(i + 1) % 3]];
        EXPECT_LE(std::hypot(p[0] - q[0], p[1] - q[1], p[2] - q[2]), 1);
      }
    }
  }
  std::size_t count = 0;
  (void)warp(cube({100, 0.1, 0.1}), [&](std::span<Place> points) { count = points.size(); },
             {.edge_length = 1});
  EXPECT_LT(count, 1000);
}

TEST(Warp, MayCrossItself) {
  const Solid arc = warp(cube({3, 0.5, 1}), moving_each(rolled_up), {.edge_length = 0.1});
  EXPECT_NEAR(arc.volume(), 3 * 0.375, 0.005);
  const Solid ring = warp(cube({7, 0.5, 1}), moving_each(rolled_up), {.edge_length = 0.2});
  EXPECT_NEAR(ring.volume(), 0.75 * std::numbers::pi, 0.02);
  EXPECT_EQ(Topology(ring).genus(), 1);
}

TEST(Warp, RefusesBadInput) {
  const auto inverse = moving_each([](double x, double y, double z) {
    return Place{1 / (x + y + z), y, z};
  });
  EXPECT_EQ(message_of<InputError>([&] { return warp(cube(1), inverse); }),
            "the warp moves (0, 0, 0) to (inf, 0, 0)");
  EXPECT_THROW((void)warp(cube(1), inverse, {.edge_length = 0}), InputError);
  EXPECT_THROW((void)warp(cube(1), inverse, {.edge_length = 1e-300}), LimitError);
  EXPECT_THROW((void)warp(cube(1), {}), InputError);
  EXPECT_THROW((void)warp(square(1), inverse), DimensionError);
}

TEST(LevelSet, ApproachesABallAndATorus) {
  const auto radius =
      sampling_each([](double x, double y, double z) { return std::hypot(x, y, z); });
  EXPECT_NEAR(level_set(radius, centred_box(1.2), 0.1, {.level = 1}).volume(),
              4 * std::numbers::pi / 3, 0.03);
  const auto torus = sampling_each(
      [](double x, double y, double z) { return std::hypot(std::hypot(x, y) - 2, z) - 0.7; });
  EXPECT_EQ(Topology(level_set(torus, centred_box(3), 0.4)).genus(), 1);
}

TEST(LevelSet, BisectsToATolerance) {
  const auto step =
      sampling_each([](double x, double y, double z) { return std::hypot(x, y, z) < 1 ? -1 : 1; });
  const Mesh mesh = level_set(step, centred_box(1.3), 0.3, {.tolerance = 1e-4}).mesh();
  EXPECT_GT(mesh.vertices.size(), 100);
  for (const auto& [x, y, z] : mesh.vertices) EXPECT_NEAR(std::hypot(x, y, z), 1, 1e-4);
}

TEST(LevelSet, IsExactOnThePlanesOfTheGridAndTheBox) {
  const auto plane = sampling_each([](double x, double y, double) { return x - y; });
  EXPECT_TRUE(same_points(level_set(plane, centred_box(1), 0.1),
                          trim(cube(2, {.center = true}), {1, -1, 0}, 0)));
  const auto noisy = sampling_each([](double x, double, double) { return 3 * x - 0.9; });
  EXPECT_EQ(level_set(noisy, centred_box(1), 0.1).exact_volume(), 5.2);
  EXPECT_TRUE(
      same_points(level_set(plane, centred_box(1), 7, {.level = 9}), cube(2, {.center = true})));
  EXPECT_TRUE(is_empty(level_set(plane, centred_box(1), 0.5, {.level = -3})));
  EXPECT_TRUE(is_empty(level_set(plane, centred_box(-1), 0.5)));
  // A box, and a sheet that sticks out of it.
  const auto finned = sampling_each([](double x, double y, double z) {
    return std::min(std::abs(z), std::max({std::abs(x), std::abs(y), std::abs(z)}) - 0.5);
  });
  const Solid solid = level_set(finned, centred_box(1), 0.25);
  EXPECT_TRUE(is_inside(cube(1, {.center = true}), solid));
  EXPECT_TRUE(is_inside(solid, cube({1.5, 1.5, 1}, {.center = true})));
}

TEST(LevelSet, OfNoiseAndOfItsNegativeFillTheBox) {
  for (unsigned seed = 0; seed < trials(12U); ++seed) {
    SCOPED_TRACE(seed);
    // With whole values, many points lie at the level, and then the two may overlap.
    const bool has_zeros = seed % 2 == 0;
    const auto noise = [&](int sign) {
      return sampling_each([=](double x, double y, double z) {
        const double value =
            SplitMix(std::lround(seed * 999 + x + 9 * y + 81 * z)).fraction() - 0.5;
        return sign * (has_zeros ? std::round(3 * value) : value);
      });
    };
    const Box bounds{{0, 0, 0}, {3, 3, 3}};
    const Solid below = level_set(noise(1), bounds, 1);
    const Solid above = level_set(noise(-1), bounds, 1);
    EXPECT_GT(below.volume(), 1);
    EXPECT_NEAR((below | above).volume(), 27, 1e-7);
    EXPECT_TRUE(has_zeros || std::abs(below.volume() + above.volume() - 27) < 1e-7);
  }
}

TEST(LevelSet, RefusesBadInput) {
  const auto pole = sampling_each([](double x, double, double) { return 1 / x; });
  EXPECT_EQ(message_of<InputError>([&] { return level_set(pole, centred_box(1), 1); }),
            "the function of a level set is inf at (0, -1, -1)");
  EXPECT_THROW((void)level_set(pole, centred_box(1), 0), InputError);
  EXPECT_THROW((void)level_set(pole, centred_box(1), 1, {.tolerance = 0}), InputError);
  EXPECT_THROW((void)level_set(pole, centred_box(1), 1e-300), LimitError);
  EXPECT_THROW((void)level_set(pole, {{1e20, 0, 0}, {Number(1e20) + 2, 1, 1}}, 1), LimitError);
  EXPECT_THROW((void)level_set(pole, {{0, 0}, {1, 1}}, 1), DimensionError);
  EXPECT_THROW((void)level_set({}, centred_box(1), 1), InputError);
}

}  // namespace
}  // namespace polychain
