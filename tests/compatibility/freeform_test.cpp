// A user's program with the names of <polychain/freeform.h> and <polychain/measuring.h>.
#include <array>
#include <optional>
#include <span>
#include <vector>

#include <gtest/gtest.h>

#include <polychain/freeform.h>
#include <polychain/measuring.h>
#include <polychain/queries.h>
#include <polychain/shapes.h>

namespace {

using Xyz = std::array<double, 3>;

TEST(Freeform, KeepsWorking) {
  using namespace polychain;
  const SweepOptions open{.closed = false, .up = {0, 1, 0}};
  EXPECT_TRUE(is_equal(sweep(square(1), {{0, 0, 0}, {0, 0, 1}}, open), cube(1)));
  EXPECT_EQ(loft({square(1), square(2)}, {0, 3}).exact_volume(), 7);
  const WarpFunction stretch = [](std::span<Xyz> points) {
    for (Xyz& point : points) point[0] *= 2;
  };
  EXPECT_EQ(warp(cube(1), stretch, WarpOptions{.edge_length = 0.5, .on_warning = {}}).volume(), 2);
  const ScalarField height = [](std::span<const Xyz> points, std::span<double> values) {
    for (std::size_t i = 0; i < points.size(); ++i) values[i] = points[i][2];
  };
  const LevelSetOptions low{.level = 0.25, .tolerance = 0.1};
  EXPECT_EQ(level_set(height, Box{{0, 0, 0}, {1, 1, 1}}, 0.5, low, Space()).volume(), 0.25);
}

TEST(Turns, NumbersOfAxesKeepTheirMeaningBesideAVector) {
  using namespace polychain;
  const Solid box = cube({1, 2, 3});
  EXPECT_TRUE(is_equal(box.rotated(30, {}), box.rotated(30, {0, 0, 1})));
  EXPECT_TRUE(is_equal(box.rotated(30, 0), box.rotated(30, Point{0, 0, 1})));
  EXPECT_TRUE(is_equal(box.rotated(30, {}, 2), box.rotated(30, {0, -1, 0})));
  EXPECT_TRUE(is_equal(box.rotated(30, 0, 2), box.rotated(30, {0, -1, 0})));
  EXPECT_TRUE(is_equal(box.rotated(30, std::size_t{2}), box.rotated(30, {-1, 0, 0})));
  EXPECT_TRUE(is_equal(box.mirrored({1, 0, 0}), box.translated({-1, 0, 0})));
  EXPECT_TRUE(is_equal(box.mirrored({1, 0, 0}, 0.5), box));
}

TEST(Measuring, KeepsWorking) {
  using namespace polychain;
  const RayHit hit = cast_ray(cube(2), {1, 1, 5}, {0, 0, -2}).value();
  EXPECT_EQ(hit.distance, 3);
  EXPECT_EQ(hit.point, (Xyz{1, 1, 2}));
  EXPECT_EQ(hit.normal, (Xyz{0, 0, 1}));
  const std::vector<Xyz> doubles{{1, 1, 1}};
  EXPECT_TRUE(cast_rays(cube(2), doubles, doubles).at(0));
  const std::vector<Point> points{{3, 3, 3}};
  EXPECT_FALSE(cast_rays(cube(2), points, points).at(0));
  const Distance gap = distance(square(1), square(1).translated({4, 5})).value();
  EXPECT_EQ(gap.value, 5);
  EXPECT_EQ(gap.squared, 25);
  EXPECT_EQ(gap.point_a, (Point{1, 1}));
  EXPECT_EQ(gap.point_b, (Point{4, 5}));
  EXPECT_EQ(inertia_tensor(cube({1, 2, 3}))[0], (Xyz{6.5, 0, 0}));
}

}  // namespace
