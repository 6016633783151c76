#include <vector>

#include <gtest/gtest.h>

#include <polychain/error.h>
#include <polychain/queries.h>
#include <polychain/shapes.h>

#include "tests/models/random_polyhedra.h"

namespace polychain::testing {
namespace {

using enum Location;

TEST(Queries, AFaceThatCellsShareIsInside) {
  for (const int d : {1, 2, 3, 5}) {
    // The complement of an orthant and the orthant itself, both within a box.
    const Solid corner = hypercube(d, 0, 1);
    const Solid rest = (hypercube(d, -1, 1) - corner).evaluated();
    const std::vector<Point> points{Point(d), Point(d, 0.5), Point(d, -1), Point(d, -0.5)};
    EXPECT_EQ(locate(rest, points), (std::vector{Boundary, Outside, Boundary, Inside}));
    EXPECT_EQ(locate(~rest, points), (std::vector{Boundary, Inside, Boundary, Outside}));
    EXPECT_EQ(locate(union_of(cells(rest)) | corner, points),
              (std::vector{Inside, Inside, Boundary, Inside}));
  }
  EXPECT_EQ(locate(Solid::everything(4), Point(4)), Inside);
  EXPECT_EQ(locate(Solid::empty(4), Point(4)), Outside);
  EXPECT_EQ(locate(cube(1), {Number::parse("-1e500"), 0.5, 0.5}), Outside);
  EXPECT_EQ(locate(cube(1), {Number::parse("1e-500"), 0.5, 0.5}), Inside);
  EXPECT_THROW(static_cast<void>(locate(cube(1), Point{0, 0})), DimensionError);
}

TEST(Queries, ComparePointSetsAndNotCells) {
  const Solid whole = hypercube(4, 0, 2);
  const Solid left = whole & half_space({1, 1, 0, 0}, 2);
  const Solid right = whole - left;
  EXPECT_TRUE(is_equal(left | right, whole));
  EXPECT_TRUE(is_subset(hypercube(4, 0.5, 1.5), left | right));
  EXPECT_FALSE(is_subset(whole, left));
  EXPECT_FALSE(intersects(left, right));
  EXPECT_TRUE(is_bounded(Solid::empty(4)));
  EXPECT_TRUE(is_bounded(~~whole));
  EXPECT_FALSE(is_bounded(~whole));
  EXPECT_FALSE(is_bounded(half_space({1, 0}, 1) - half_space({1, 0}, 0)));
}

TEST(Queries, TheMaximumIsAtTheBestCorner) {
  for (unsigned seed = 0; seed < 40; ++seed) {
    RandomPolyhedra random(seed, static_cast<int>(1 + seed % 4));
    const Solid solid = random.expression(2).solid;
    const Point objective = random.grid_point(1);
    std::optional<std::pair<Number, Point>> best;
    for (const Point& corner : corners(solid)) {
      Number value;
      for (std::size_t i = 0; i < corner.size(); ++i) value = value + objective[i] * corner[i];
      best = std::max(best, std::optional(std::pair(value, corner)));
    }
    const std::optional<Maximum> found = maximize(solid, objective);
    EXPECT_EQ(found ? std::optional(std::pair(found->value, found->point)) : std::nullopt, best);
  }
}

TEST(Queries, ExtremesOfUnboundedSolids) {
  const Solid below = half_space({2, 2, 0}, 3);
  const Maximum maximum = maximize(below, {1, 1, 0}).value();
  EXPECT_EQ(maximum.value, 1.5);
  EXPECT_EQ(locate(below, maximum.point), Boundary);
  EXPECT_EQ(maximize(Solid::everything(2), {0, 0})->value, 0);
  EXPECT_THROW(static_cast<void>(maximize(below, {1, 0, 0})), UnboundedError);
  EXPECT_THROW(static_cast<void>(maximize(~cube(1), {1, 0, 0})), UnboundedError);
  EXPECT_THROW(static_cast<void>(bounding_box(below)), UnboundedError);
  EXPECT_THROW(static_cast<void>(maximize(below, {1})), DimensionError);
}

TEST(Queries, BoundingBoxesAreExact) {
  const Number third = Number(1) / 3;
  EXPECT_EQ(bounding_box(hypercube(5, 0, 1) & half_space(Point(5, 3), 1)),
            (Box{Point(5), Point(5, third)}));
  EXPECT_EQ(bounding_box(cube(1) & half_space({3, 3, 3}, 1)), (Box{Point(3), Point(3, third)}));
  EXPECT_EQ(bounding_box(square(1) - square(2)), std::nullopt);
}

TEST(Queries, ComponentsNeedASharedFacet) {
  for (const int d : {2, 3, 4}) {
    const auto box_at = [&](const Number& x, const Number& y) {
      Point offset(d);
      offset[0] = x;
      offset[1] = y;
      return hypercube(d, 0, 1).translated(offset);
    };
    const Solid solid =
        box_at(0, 0) | box_at(1, 0.5) | box_at(2, 1.5) | box_at(2.5, 2) | box_at(9, 0);
    std::vector<Number> volumes;
    for (const Solid& part : components(solid)) volumes.push_back(part.exact_volume());
    EXPECT_EQ(volumes, (std::vector<Number>{2, 1.75, 1}));
  }
  EXPECT_EQ(components(~(half_space({1, 1}, 1) - half_space({1, 1}, 0))).size(), 2);
  EXPECT_EQ(components(cube(3) - cube({1, 3, 3}).translated({1, 0, 0})).size(), 2);
  EXPECT_EQ(components(cube(4, {.center = true}) - sphere(1, {.fragments = 8})).size(), 1);
  EXPECT_TRUE(components(Solid::empty(3)).empty());
}

TEST(SolidIndex, FindsWhatAScanFinds) {
  for (const int d : {2, 4}) {
    RandomPolyhedra random(3, d);
    std::vector<Solid> solids;
    solids.reserve(40);
    for (int i = 0; i < 40; ++i) {
      solids.push_back(random.expression(1 + i % 2, i % 8 != 0)
                           .solid.translated(random.grid_point(d == 2 ? 9 : 2)));
    }
    const SolidIndex index(solids);
    for (int round = 0; round < 8; ++round) {
      const Solid range = random.cell(round % 4 != 0).solid;
      const Point point = random.grid_point();
      std::vector<std::size_t> meeting;
      std::vector<std::size_t> holding;
      for (std::size_t i = 0; i < solids.size(); ++i) {
        if (intersects(solids[i], range)) meeting.push_back(i);
        if (contains(solids[i], point)) holding.push_back(i);
      }
      EXPECT_EQ(index.intersecting(range), meeting);
      EXPECT_EQ(index.containing(point), holding);
    }
    EXPECT_THROW(static_cast<void>(index.containing({0})), DimensionError);
    EXPECT_THROW(static_cast<void>(index.intersecting(hypercube(d, 0, 1))), SpaceError);
  }
  const SolidIndex index({cube(1), cube(1).translated({2, 0, 0})});
  EXPECT_EQ(index.intersecting(Box{{1, 0, 0}, {3, 1, 1}}), std::vector<std::size_t>{1});
  EXPECT_TRUE(SolidIndex({}).containing({0}).empty());
}

}  // namespace
}  // namespace polychain::testing
