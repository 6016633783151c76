#include <cmath>
#include <vector>

#include <gtest/gtest.h>

#include <polychain/error.h>
#include <polychain/queries.h>
#include <polychain/shapes.h>

#include "tests/models/random_polyhedra.h"
#include "tests/models/trials.h"

namespace polychain::testing {
namespace {

Solid cross_polytope(int dimension) {
  std::vector<Point> points(2 * dimension, Point(dimension));
  for (int i = 0; i < 2 * dimension; ++i) points[i][i / 2] = i % 2 == 0 ? 1 : -1;
  return polytope(points);
}

TEST(Polyhedra, DegenerateRowsAndFlatCells) {
  EXPECT_TRUE(is_equal(half_space({0, 0}, 0), Solid::everything(2)));
  EXPECT_TRUE(is_empty(half_space({0, 0}, -1)));
  EXPECT_TRUE(is_empty(from_inequalities({{1, 1}, {-2, -2}}, {1, -2})));
  EXPECT_TRUE(is_empty(from_inequalities({{1, 0}, {0, 1}, {-1, -1}}, {0, 0, 0})));
  EXPECT_TRUE(is_empty(from_box(Box{{0, 0}, {1, 0}})));
  EXPECT_TRUE(is_empty(polytope({{0, 0, 0}, {1, 0, 1}, {0, 1, 1}, {1, 1, 2}})));
  EXPECT_TRUE(is_empty(half_space({1}, 0.3) & half_space({-1}, -(Number(0.1) + 0.2))));
}

TEST(Polyhedra, RefusesBadInput) {
  EXPECT_THROW(static_cast<void>(from_inequalities({{1, 0}, {1}}, {1, 1})), InputError);
  EXPECT_THROW(static_cast<void>(from_inequalities({{1, 0}}, {1, 1})), InputError);
  EXPECT_THROW(static_cast<void>(from_inequalities(Matrix(), std::vector<Number>())), InputError);
  EXPECT_THROW(static_cast<void>(half_space({1, std::nan("")}, 0)), InputError);
  EXPECT_THROW(static_cast<void>(half_space({}, 0)), DimensionError);
  EXPECT_THROW(static_cast<void>(hypercube(65, 0, 1)), DimensionError);
  EXPECT_THROW(static_cast<void>(from_box(Box{{0, 0}, {1}})), DimensionError);
  EXPECT_THROW(static_cast<void>(polytope({})), InputError);
  EXPECT_THROW(static_cast<void>(polytope({{0, 0}, {1, 1, 1}})), DimensionError);
  EXPECT_THROW(static_cast<void>(intersects(hypercube(2, 0, 1), hypercube(3, 0, 1))),
               DimensionError);
  EXPECT_THROW(static_cast<void>(is_subset(hypercube(2, 0, 1), hypercube(2, 0, 1, Space()))),
               SpaceError);
  EXPECT_THROW(static_cast<void>(half_space({1, 0, 0}, 0).mesh()), UnboundedError);
  EXPECT_THROW(static_cast<void>(half_space({1, 0, 0, 0}, 0).volume()), UnboundedError);
}

TEST(Polyhedra, InequalitiesAreTheFacetsInLowestTerms) {
  const Solid triangle =
      from_inequalities({{0.5, 0.5}, {-3, 0}, {0, -1}, {1, 0}, {2, 2}}, {1, 0, 0, 2, 4});
  const Inequalities expected{{{-1, 0}, {0, -1}, {1, 1}}, {0, 0, 2}};
  EXPECT_EQ(inequalities(triangle), std::vector{expected});
}

TEST(Polyhedra, CornersAndHullsAreInverse) {
  for (unsigned seed = 0; seed < trials(25U); ++seed) {
    RandomPolyhedra random(seed, static_cast<int>(1 + seed % 5), Space::standard());
    const Solid cell = random.cell().solid;
    std::vector<Point> points = corners(cell);
    points.push_back(centroid(cell));
    EXPECT_EQ(inequalities(polytope(points)), inequalities(cell));
  }
  EXPECT_EQ(corners(hypercube(7, 0, 1)).size(), 128);
  EXPECT_EQ(corners(hypercube(4, 0, 2) - hypercube(4, 1, 2)).size(), 15 + 4);
  EXPECT_EQ(corners(half_space({1, 0}, 1) & half_space({0, 1}, 2)), (std::vector<Point>{{1, 2}}));
  EXPECT_TRUE(corners(half_space({1, 0}, 1)).empty());
  EXPECT_TRUE(corners(Solid::empty(4)).empty());
}

TEST(Polyhedra, VolumesAndCentroidsAreExact) {
  Number factorial = 1;
  for (int d = 1; d <= 16; ++d) {
    factorial = factorial * d;
    const Solid simplex = hypercube(d, 0, 1) & half_space(Point(d, 1), 1);
    EXPECT_EQ(simplex.exact_volume(), 1 / factorial);
    EXPECT_EQ(centroid(simplex), Point(d, Number(1) / (d + 1)));
    if (d <= 6) {
      EXPECT_EQ(cross_polytope(d).exact_volume(), (1 << d) / factorial);
    }
  }
  const Solid notched = hypercube(16, 0, 2) - hypercube(16, 1, 3);
  EXPECT_EQ(notched.exact_volume(), 65535);
  EXPECT_EQ(centroid(notched), Point(16, (Number(65536) - 1.5) / 65535));
  EXPECT_DOUBLE_EQ((hypercube(4, 0, 1e-200).scaled({1e300, 1e300, 1, 1})).volume(), 1e-200);
  EXPECT_THROW(static_cast<void>(centroid(Solid::empty(3))), InputError);
}

TEST(Polyhedra, MakeDisjointAndMergeKeepThePointSet) {
  for (unsigned seed = 0; seed < trials(16U); ++seed) {
    RandomPolyhedra random(seed, static_cast<int>(1 + seed % 4));
    const Solid solid = random.expression(2).solid | random.cell().solid;
    Number sum;
    for (const Solid& cell : convex_cells(solid)) sum = sum + cell.exact_volume();
    EXPECT_EQ(sum, solid.exact_volume());
    const std::vector<Solid> merged = cells(merge_cells(make_disjoint(solid)));
    EXPECT_TRUE(is_equal(union_of(merged), solid));
    for (std::size_t i = 1; i < merged.size(); ++i) {
      const Solid pair = merged[i - 1] | merged[i];
      EXPECT_FALSE(is_equal(pair, polytope(corners(pair), solid.space())));
    }
  }
}

TEST(Polyhedra, MergesARowOfBoxesIntoOne) {
  Solid row = Solid::empty(4);
  for (int i = 0; i < 7; ++i) row |= hypercube(4, 0, 2).translated({i * (1 + i % 2), 0, 0, 0});
  EXPECT_EQ(merge_cells(row).cell_count(), 2);
  EXPECT_EQ(merge_cells(hypercube(2, 0, 1) | hypercube(2, 1, 2)).cell_count(), 2);
  EXPECT_EQ(inequalities(merge_cells(half_space({1, 1}, 0) | half_space({-1, -1}, 0))),
            std::vector<Inequalities>(1));
}

TEST(Polyhedra, ConvexCellsOfACavityAreDisjoint) {
  const Solid hollow = cube(4, {.center = true}) - sphere(1, {.fragments = 12});
  Number sum;
  for (const Solid& cell : convex_cells(hollow)) sum = sum + cell.exact_volume();
  EXPECT_EQ(sum, hollow.exact_volume());
}

TEST(Polyhedra, Slices) {
  EXPECT_TRUE(is_equal(slice(cross_polytope(4), {0, 1, 0, 0}, 0), cross_polytope(3)));
  EXPECT_TRUE(is_equal(slice(cube(1), {0, 0, -2}, -2), square(1)));
  EXPECT_EQ(slice(cube(1), {1, 1, 1}, 1.5).exact_volume(), 0.75);
  EXPECT_TRUE(is_empty(slice(cube(1), {1, 1, 0}, 2)));
  EXPECT_THROW(static_cast<void>(slice(cube(1), {0, 0, 0}, 0)), InputError);
  EXPECT_THROW(static_cast<void>(slice(cube(1), {1, 0}, 0)), DimensionError);
  EXPECT_THROW(static_cast<void>(slice(hypercube(1, 0, 1), {1}, 0)), DimensionError);
}

TEST(Polyhedra, AShadowIsTheHullOfTheProjectedCorners) {
  for (unsigned seed = 0; seed < trials(10U); ++seed) {
    const Solid cell = RandomPolyhedra(seed, 5, Space::standard()).cell().solid;
    std::vector<Point> points;
    for (const Point& corner : corners(cell)) points.push_back({corner[3], corner[0]});
    EXPECT_EQ(inequalities(project(cell, {3, 0})), inequalities(polytope(points)));
  }
  EXPECT_TRUE(is_equal(project(half_space({1, 1}, 0), {0}), Solid::everything(1)));
  for (const std::vector<int>& axes : {std::vector<int>{}, {3}, {-1}, {1, 1}}) {
    EXPECT_THROW(static_cast<void>(project(cube(1), axes)), DimensionError);
  }
}

}  // namespace
}  // namespace polychain::testing
