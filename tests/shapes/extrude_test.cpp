#include <cmath>
#include <numbers>

#include "tests/shapes/helpers.h"

namespace polychain {
namespace {

TEST(Polygon, FillsEvenOdd) {
  EXPECT_EQ(polygon({{0, 0}, {0, 2}, {3, 0}}).exact_volume(), 3);
  EXPECT_EQ(polygon({{0, 0}, {2, 2}, {2, 0}, {0, 2}}).exact_volume(), 2);
  const std::vector<Point> points{{0, 0}, {4, 0}, {4, 4}, {0, 4}, {1, 1}, {5, 1}, {5, 2}, {1, 2}};
  EXPECT_TRUE(same_points(polygon(points, {{0, 1, 2, 3}, {4, 5, 6, 7}}),
                          square(4) ^ block({1, 1}, {5, 2})));
  EXPECT_EQ(polygon(points, {{0, 1, 2, 3}, {3, 2, 1, 0}}).exact_volume(), 0);
}

TEST(Polygon, AStarIsNotTakenForConvex) {
  const Solid star = polygon({{0, 10}, {6, -8}, {-10, 3}, {10, 3}, {-6, -8}});
  EXPECT_EQ((star & square(1, {.center = true})).exact_volume(), 0);
}

TEST(Polygon, ToleratesDegenerateLoops) {
  EXPECT_EQ(polygon({{0, 0}, {0, 0}, {1, 0}, {2, 0}, {2, 2}, {0, 0}}).exact_volume(), 2);
  EXPECT_EQ(polygon({{0, 0}, {1, 1}, {2, 2}}).exact_volume(), 0);
  EXPECT_EQ(polygon({}).exact_volume(), 0);
}

TEST(Polygon, RefusesBadPointsAndIndices) {
  EXPECT_THROW((void)polygon({{0, 0, 0}}), DimensionError);
  EXPECT_EQ(message_of<InputError>([] {
              return polygon({{0, 0}, {1, 0}, {0, 1}}, {{0, 1, 3}});
            }),
            "loop 0 uses point 3, but there are only 3 points");
}

TEST(LinearExtrude, VolumeIsExactlyAreaTimesHeight) {
  RandomSolids random(2, 1);
  for (int trial = 0; trial < 60; ++trial) {
    SCOPED_TRACE(trial);
    Solid profile = trial % 2 == 0 ? random.boolean() : polygon(random.points(9, 7));
    if (trial % 3 == 0) profile = (profile - circle(2.3)).rotated(trial).scaled({-1, 0.7});
    const Number height = Number(1 + random.below(99)) / 7;
    const Number area = profile.exact_volume();
    EXPECT_EQ(linear_extrude(profile, height).exact_volume(), area * height);
    EXPECT_EQ(linear_extrude(profile, height, {.shift = {3, -1}}).exact_volume(), area * height);
    EXPECT_EQ(linear_extrude(profile, height, {.scale = {0, 0}}).exact_volume(), area * height / 3);
    EXPECT_EQ(linear_extrude(profile, height, {.scale = {2, 2}}).exact_volume(),
              area * height * 7 / 3);
  }
}

TEST(LinearExtrude, Centres) {
  EXPECT_TRUE(
      same_points(linear_extrude(square(1), 4, {.center = true}), block({0, 0, -2}, {1, 1, 2})));
}

TEST(LinearExtrude, TwistsClockwiseAndThenScales) {
  const Solid twisted = linear_extrude(block({1, 0}, {3, 1}), 5, {.twist = 90, .scale = {1, 2}});
  EXPECT_TRUE(same_points(section(twisted, 5), block({0, -6}, {1, -2})));
}

TEST(LinearExtrude, FineTwistsKeepTheVolume) {
  const Solid frame = square(4, {.center = true}) - square(2, {.center = true});
  const LinearExtrudeOptions options{.twist = -60, .slices = 40, .edge_parts = 12};
  EXPECT_NEAR(linear_extrude(frame, 10, options).volume(), 120, 0.3);
}

TEST(LinearExtrude, CollapsesToARidge) {
  EXPECT_EQ(linear_extrude(square(2), 3, {.scale = {1, 0}, .slices = 4}).exact_volume(), 6);
}

TEST(LinearExtrude, ChecksItsArguments) {
  const Solid profile = square(1);
  EXPECT_EQ(linear_extrude(profile, 0).exact_volume(), 0);
  EXPECT_EQ(linear_extrude(Solid::empty(2), 1, {.twist = 9}).exact_volume(), 0);
  EXPECT_THROW((void)linear_extrude(cube(1), 1), DimensionError);
  EXPECT_THROW((void)linear_extrude(~profile, 1), UnboundedError);
  EXPECT_THROW((void)linear_extrude(profile, -1), InputError);
  EXPECT_THROW((void)linear_extrude(profile, 1, {.scale = {1, -1}}), InputError);
  EXPECT_THROW((void)linear_extrude(profile, 1, {.slices = 0}), InputError);
  EXPECT_THROW((void)linear_extrude(profile, 1, {.twist = 1e12}), LimitError);
  EXPECT_THROW((void)linear_extrude(profile, 1, {.twist = 1, .edge_parts = 1 << 30}), LimitError);
}

TEST(RotateExtrude, MakesCylindersAndCones) {
  EXPECT_TRUE(same_points(rotate_extrude(square({2, 3}), {.fragments = 7}),
                          cylinder(3, 2, {.fragments = 7})));
  EXPECT_TRUE(same_points(rotate_extrude(polygon({{0, 0}, {2, 0}, {0, 3}})), cone(3, 2, 0)));
  EXPECT_TRUE(
      same_points(rotate_extrude(block({-2, 0}, {-1, 3})), cylinder(3, 2) - cylinder(3, 1)));
}

TEST(RotateExtrude, PartsOfATurnMakeTheWhole) {
  RandomSolids random(2, 2);
  for (int trial = 0; trial < 10; ++trial) {
    const Solid profile = random.boolean();
    const Solid most = rotate_extrude(profile, {.angle = 240, .start = 30, .fragments = 6});
    const Solid rest = rotate_extrude(profile, {.angle = -120, .start = 30, .fragments = 6});
    const Solid whole = rotate_extrude(profile, {.start = 30, .fragments = 6});
    EXPECT_TRUE(same_points(most | rest, whole)) << trial;
    EXPECT_EQ(most.exact_volume() + rest.exact_volume(), whole.exact_volume()) << trial;
  }
}

TEST(RotateExtrude, ClosesAGapThatRoundingRemoves) {
  const Solid profile = block({1, 0}, {2, 1});
  const Solid nearly = rotate_extrude(profile, {.angle = 360 - Number(1e-20), .fragments = 4});
  EXPECT_EQ(nearly.exact_volume(), 6);
  EXPECT_DOUBLE_EQ(nearly.area(), rotate_extrude(profile, {.fragments = 4}).area());
  EXPECT_EQ(nearly.mesh().vertices.size(), 16);
}

TEST(RotateExtrude, TurnsCounterClockwise) {
  EXPECT_TRUE(is_inside(rotate_extrude(square(1), {.angle = 90}), cube(1)));
}

TEST(RotateExtrude, MakesATorus) {
  const Solid disc = circle(1).translated({5, 0});
  const double way = 5 * 32 * std::sin(std::numbers::pi / 16);
  EXPECT_NEAR(rotate_extrude(disc).volume(), disc.volume() * way, 1e-7);
}

TEST(RotateExtrude, ChecksItsArguments) {
  EXPECT_EQ(rotate_extrude(square(1), {.angle = 0}).exact_volume(), 0);
  EXPECT_EQ(message_of<InputError>([] { return rotate_extrude(circle(1)); }),
            "the profile to revolve lies on both sides of x = 0");
  EXPECT_THROW((void)rotate_extrude(square(1), {.angle = 361}), InputError);
  EXPECT_THROW((void)rotate_extrude(square(1), {.fragments = 2}), InputError);
  EXPECT_THROW((void)rotate_extrude(square(1), {.fragments = 5'000'000}), LimitError);
}

TEST(Shadow, UndoesAnExtrusion) {
  RandomSolids random(2, 3);
  for (int trial = 0; trial < 20; ++trial) {
    const Solid profile = random.boolean();
    const Solid prism = linear_extrude(profile, 2).scaled({1, 1, trial % 2 == 0 ? 1 : -1});
    EXPECT_TRUE(same_points(shadow(prism), profile)) << trial;
  }
}

TEST(Shadow, CoversEverySection) {
  RandomSolids random(3, 4);
  for (int trial = 0; trial < 20; ++trial) {
    const Solid solid = random.boolean();
    const Solid flat = shadow(solid);
    EXPECT_TRUE(is_inside(solid, linear_extrude(flat, 6))) << trial;
    EXPECT_TRUE(is_inside(section(solid, 2), flat)) << trial;
  }
}

TEST(Section, OfBoxesIsTheShadowOfAThinSlab) {
  RandomSolids random(3, 5);
  for (int trial = 0; trial < 40; ++trial) {
    const Solid solid = random.boolean(&RandomSolids::box);
    const Number height = Number(random.below(10)) / 2;
    const Solid slab = block({0, 0, height - 0.25}, {6, 6, height + 0.25});
    EXPECT_TRUE(same_points(section(solid, height), shadow(solid & slab))) << trial;
  }
}

TEST(Section, LeavesNothingOfATipOrOfASharedFace) {
  const Solid tips = linear_extrude(square(2) - square(1), 1, {.scale = {0, 0}});
  EXPECT_EQ(hull(section(tips, 1) | square(1).translated({5, 5})).exact_volume(), 1);
  EXPECT_EQ(section(cube(1) & cube(1).translated({0, 0, -1})).exact_volume(), 0);
  EXPECT_THROW((void)section(~cube(1)), UnboundedError);
}

}  // namespace
}  // namespace polychain
