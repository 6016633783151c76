// The boundary of a chain that has lost its expression is that of the expression.

#include <algorithm>
#include <bit>
#include <random>
#include <tuple>

#include <gtest/gtest.h>

#include <polychain/modelling.h>
#include <polychain/polyhedra.h>
#include <polychain/queries.h>
#include <polychain/shapes.h>

#include "ops/chains/disjoint_cells.h"
#include "ops/polyhedra/portable_chain.h"
#include "ops/polyhedra/solid_cells.h"
#include "tests/models/random_model.h"
#include "tests/models/random_polyhedra.h"
#include "tests/models/trials.h"

namespace polychain::testing {
namespace {

/// What a canonical boundary has, however its parts are numbered.
auto outline_of(const Solid& solid) {
  const auto boundary = boundary_of(solid);
  std::vector<ExactPoint> points = boundary->reduced_points();
  std::ranges::sort(points);
  return std::tuple(points, boundary->faces().size(), boundary->loops().items.size(),
                    exact_volume(*boundary));
}

class ChainBoundaries : public ::testing::TestWithParam<ModelKind> {};

TEST_P(ChainBoundaries, AreThoseOfTheirExpressions) {
  for (unsigned seed = 0; seed < trials(12U); ++seed) {
    SCOPED_TRACE(seed);
    const Solid solid = RandomModels(seed, GetParam()).expression(2 + seed % 4).solid;
    EXPECT_TRUE(outline_of(from_portable(to_portable(solid), Space())) == outline_of(solid));
  }
}

TEST_P(ChainBoundaries, TakeCellsThatOverlapRepeatAndComeInAnyOrder) {
  for (unsigned seed = 0; seed < trials(6U); ++seed) {
    SCOPED_TRACE(seed);
    RandomModels random(seed, GetParam());
    const Solid a = random.expression(2).solid;
    const Solid b = random.expression(2).solid;
    std::vector<Solid> parts{Solid::empty(a.dimension(), a.space())};
    for (const Solid& solid : {a, b, a}) std::ranges::copy(cells(solid), std::back_inserter(parts));
    std::ranges::shuffle(parts, std::mt19937(seed));
    const Solid chain = union_of(parts);
    ASSERT_EQ(evaluation_of(chain).fragments, nullptr);
    EXPECT_TRUE(outline_of(chain) == outline_of(a | b));
  }
}

INSTANTIATE_TEST_SUITE_P(Chains, ChainBoundaries, ::testing::ValuesIn(model_kinds), kind_name);

TEST(ChainBoundary, LeavesOutACellWithinAnother) {
  const Solid nested = hypercube(3, 1, 2) | hypercube(3, 0, 3);
  EXPECT_EQ(nested.mesh().triangles.size(), 12);
  EXPECT_EQ(nested.area(), 54);
}

TEST(ChainBoundary, HandlesCellsWithManyFacets) {
  const Solid ball = sphere(2, {.fragments = 30});
  for (const Solid& solid : {ball | ball.translated({1, 1, 0}), cube(5, {.center = true}) - ball}) {
    EXPECT_TRUE(outline_of(from_portable(to_portable(solid), Space())) == outline_of(solid));
  }
}

TEST(ChainBoundary, SubtractsCavitiesThatOpenTouchAndShareWalls) {
  const Solid block = cube(6, {.center = true});
  const Solid shaft = cylinder(8, 2, {.fragments = 12}).translated({0, 0, -4});
  const Solid diamond =
      polytope({{3, 0, 0}, {-3, 0, 0}, {0, 3, 0}, {0, -3, 0}, {0, 0, 3}, {0, 0, -3}});
  const Solid plate = square(6, {.center = true});
  const Solid disc = circle(2, {12});
  for (const Solid& solid :
       {block - shaft, block - diamond, block - diamond.translated({1, 2, 3}), block - cube(3),
        (block - shaft) | (block - shaft.translated({1, 0, 0})).translated({0, 0, 6}), plate - disc,
        plate - disc.translated({2, 0}), plate - disc.translated({1, 1})}) {
    const Solid chain = from_portable(to_portable(solid), Space());
    EXPECT_TRUE(outline_of(chain) == outline_of(solid));
  }
}

TEST(ChainBoundary, CancelsTheFramesAroundShaftsThatMeet) {
  // Two blocks, one on the other, each with a cell beyond each of the 180 sides of its shaft.
  std::vector<Solid> walls;
  for (const int level : {0, 1}) {
    const Solid block = cube(6).translated({-3, -3, 6 * level});
    const Solid beyond = cube(40).translated({1 + level, -20, -20});
    for (int degrees = level; degrees < 360; degrees += 2) {
      walls.push_back(cells(block & beyond.rotated(degrees)).front());
    }
  }
  const Solid chain = union_of(walls);
  EXPECT_EQ(boundary_of(chain)->faces().size(), walls.size() + 7);
}

TEST(ChainBoundary, TellsFacesThatTouchFromOneConvexFace) {
  // In the plane z = 0, faces look up and down, and meet at corners and along edges.
  for (unsigned pattern = 1; pattern < 256; ++pattern) {
    std::vector<Solid> voxels;
    for (int i = 0; i < 8; ++i) {
      if ((pattern >> i) % 2 == 0) continue;
      const int x = i % 2;
      const int y = i / 2 % 2;
      const int z = i / 4;
      voxels.push_back(from_box(Box{{x - 1, y - 1, z - 1}, {x, y, z}}));
    }
    int shared = 0;
    for (const auto [step, lower] : {std::array{1U, 0x55U}, {2U, 0x33U}, {4U, 0x0fU}}) {
      shared += std::popcount(pattern & pattern >> step & lower);
    }
    const auto boundary = boundary_of(union_of(voxels));
    EXPECT_EQ(exact_volume(*boundary), std::popcount(pattern)) << pattern;
    EXPECT_EQ(union_of(voxels).area(), 6 * std::popcount(pattern) - 2 * shared) << pattern;
  }
}

TEST(ChainBoundary, TellsTwoFacesFromOneLoopThatTurnsTwice) {
  // Joined by a pair of opposite edges, the outlines of these two hooks turn only left.
  std::vector<Solid> boxes;
  for (const int x : {-6, -4, -2, 1, 2, 4}) {
    const bool is_stem = x == -2 || x == 1;
    boxes.push_back(from_box(Box{{x, is_stem ? 0 : 1, 0}, {x + (is_stem ? 1 : 2), 2, 1}}));
  }
  std::mt19937 random(1);
  for (int trial = 0; trial < 40; ++trial) {
    std::ranges::shuffle(boxes, random);
    // Cells that are known to be disjoint keep their order, which decides how ends are paired.
    const Solid hooks = with_cells(union_of(boxes), [](const CellAlgebra&, const Cells& cells) {
      return solid_from(3, cells, true, Space::standard());
    });
    EXPECT_EQ(boundary_of(hooks)->faces().size(), 16) << trial;
    EXPECT_EQ(hooks.mesh().triangles.size(), 40) << trial;
  }
}

TEST(DisjointCells, KeepsACavityAsOneCell) {
  const Solid hollow = cube(5, {.center = true}) - sphere(2, {.fragments = 8});
  const Solid chain = from_portable(to_portable(hollow), Space());
  const auto counts = with_cells(chain, [](const CellAlgebra& algebra, const Cells& cells) {
    return std::pair(cells.size(), disjoint_hollow_cells(algebra, cells).size());
  });
  EXPECT_LT(4 * counts.second, counts.first);
}

TEST(DisjointCells, FindsTheSplittersOfABspTreeAgain) {
  const Solid ring = rotate_extrude(circle(1, {10}).translated({4, 0}), {.fragments = 24});
  const Solid chain = from_portable(to_portable(ring), Space());
  EXPECT_TRUE(with_cells(chain, [](const CellAlgebra& algebra, const Cells& cells) {
    return cells.size() > 50 && std::ranges::is_permutation(disjoint_cells(algebra, cells), cells);
  }));
}

}  // namespace
}  // namespace polychain::testing
