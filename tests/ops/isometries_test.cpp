#include <polychain/isometries.h>
#include <polychain/queries.h>

#include "tests/shapes/helpers.h"

namespace polychain {
namespace {

TEST(Isometries, TurnsAboutAnyAxis) {
  const Solid box = cube({1, 2, 3});
  EXPECT_TRUE(is_equal(rotated(box, 33, {0, 0, 5}), box.rotated(33)));
  EXPECT_TRUE(is_equal(rotated(box, 33, {0, -1, 0}), box.rotated(33, 0, 2)));
  EXPECT_TRUE(is_equal(rotated(box, 120, {1, 1, 1}), cube({3, 1, 2})));
  EXPECT_TRUE(is_equal(rotated(box, 180, {1, 1, 0}), block({0, 0, -3}, {2, 1, 0})));
  EXPECT_EQ(rotated(box, 90, {0.3, 0.4, 0}).exact_volume(), 6);
  EXPECT_TRUE(is_equal(rotated(box, 41, {1, 2, 3}), rotated(box, -41, {-2, -4, -6})));
  EXPECT_EQ(maximize(rotated(box, 41, {1, 2, 3}), {1, 2, 3}).value().point, (Point{1, 2, 3}));
  EXPECT_NEAR(rotated(box, 41, {1, 2, 3}).exact_volume().to_double(), 6, 1e-14);
  EXPECT_THROW((void)rotated(box, 1, {0, 0, 0}), InputError);
  EXPECT_THROW((void)rotated(box, 1, {0, 1}), DimensionError);
  EXPECT_THROW((void)rotated(square(1), 1, {0, 0, 1}), DimensionError);
}

TEST(Isometries, MirrorsAreExact) {
  const Solid box = cube({1, 2, 3});
  EXPECT_TRUE(is_equal(mirrored(box, {1, -1, 0}), cube({2, 1, 3})));
  EXPECT_TRUE(is_equal(mirrored(box, {2, 0, 0}, 4), box.translated({3, 0, 0})));
  EXPECT_TRUE(is_equal(mirrored(mirrored(box, {1, 2, 3}, 1), {1, 2, 3}, 1), box));
  EXPECT_TRUE(
      is_equal(mirrored(half_space({1, 0, 0, 0}, 0), {1, 0, 0, -1}), half_space({0, 0, 0, 1}, 0)));
  EXPECT_THROW((void)mirrored(box, {0, 0, 0}), InputError);
  EXPECT_THROW((void)mirrored(box, {1, 0}), DimensionError);
}

}  // namespace
}  // namespace polychain
