#include <polychain/queries.h>

#include "tests/shapes/helpers.h"

namespace polychain {
namespace {

TEST(Isometries, TurnsAboutAnyAxis) {
  const Solid box = cube({1, 2, 3});
  EXPECT_TRUE(is_equal(box.rotated(33, {0, 0, 5}), box.rotated(33)));
  EXPECT_TRUE(is_equal(box.rotated(33, {0, -1, 0}), box.rotated(33, 0, 2)));
  EXPECT_TRUE(is_equal(box.rotated(120, {1, 1, 1}), cube({3, 1, 2})));
  EXPECT_TRUE(is_equal(box.rotated(180, {1, 1, 0}), block({0, 0, -3}, {2, 1, 0})));
  EXPECT_EQ(box.rotated(90, {0.3, 0.4, 0}).exact_volume(), 6);
  EXPECT_TRUE(is_equal(box.rotated(41, {1, 2, 3}), box.rotated(-41, {-2, -4, -6})));
  EXPECT_EQ(maximize(box.rotated(41, {1, 2, 3}), {1, 2, 3}).value().point, (Point{1, 2, 3}));
  EXPECT_NEAR(box.rotated(41, {1, 2, 3}).exact_volume().to_double(), 6, 1e-14);
  EXPECT_THROW((void)box.rotated(1, {0, 0, 0}), InputError);
  EXPECT_THROW((void)box.rotated(1, {0, 1}), DimensionError);
  EXPECT_THROW((void)square(1).rotated(1, {0, 0, 1}), DimensionError);
}

TEST(Isometries, MirrorsAreExact) {
  const Solid box = cube({1, 2, 3});
  EXPECT_TRUE(is_equal(box.mirrored({1, -1, 0}), cube({2, 1, 3})));
  EXPECT_TRUE(is_equal(box.mirrored({2, 0, 0}, 4), box.translated({3, 0, 0})));
  EXPECT_TRUE(is_equal(box.mirrored({1, 2, 3}, 1).mirrored({1, 2, 3}, 1), box));
  EXPECT_TRUE(
      is_equal(half_space({1, 0, 0, 0}, 0).mirrored({1, 0, 0, -1}), half_space({0, 0, 0, 1}, 0)));
  EXPECT_THROW((void)box.mirrored({0, 0, 0}), InputError);
  EXPECT_THROW((void)box.mirrored({1, 0}), DimensionError);
}

}  // namespace
}  // namespace polychain
