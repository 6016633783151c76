// Each version of each vector kernel gives the very answers of the plain code that it repeats.
#include <algorithm>
#include <bit>
#include <random>
#include <set>

#include <gtest/gtest.h>

#include "kernel/chain/simple_corners.h"
#include "kernel/simd/corner_tests.h"
#include "kernel/simd/flag_sets.h"
#include "kernel/simd/instruction_set.h"
#include "kernel/simd/simple_vertices.h"

namespace polychain {
namespace {

class VectorKernels : public ::testing::TestWithParam<InstructionSet> {
 protected:
  int up_to(int most) { return static_cast<int>(random() % (2 * most + 1)) - most; }

  /// The origin is below them all. With small numbers, many pass through the same points.
  std::vector<ApproximatePlane> planes_around_origin(std::size_t count, int most) {
    std::vector<ApproximatePlane> planes;
    while (planes.size() < count) {
      const ExactPlane row{up_to(most), up_to(most), up_to(most), -most};
      if (row[0] != 0 || row[1] != 0 || row[2] != 0) planes.push_back(approximate(row));
    }
    return planes;
  }

  /// Mostly, a row has the same sign in all vectors, so that not every pair is separated.
  HVector random_h_vector(std::uint32_t rows, unsigned sparseness) {
    HVector vector;
    for (std::uint32_t row = 0; row < rows; ++row) {
      if (random() % sparseness != 0) continue;
      const unsigned side = (row + (random() % rows == 0 ? 1 : 0)) % 2;
      const auto flag = std::min<unsigned>(random() % 3 * 2 + side, 4);
      vector.emplace_back(PlaneId{row * 1000}, static_cast<Flag>(flag));
    }
    return vector;
  }

  const ForcedInstructionSet forced{GetParam()};
  std::mt19937 random{1};
};

TEST_P(VectorKernels, BitSetsFollowTheTableOfFlags) {
  std::set<ProductMark> marks;
  for (int trial = 0; trial < 200; ++trial) {
    const std::uint32_t count = trial % 10 == 0 ? 1500 : 1 + trial % 7;
    const HVector p = random_h_vector(count, 1 + trial % 3);
    const HVector q = random_h_vector(count, 1 + trial % 4);
    HVector known = random_h_vector(count, 4);
    known.insert(known.end(), p.begin(), p.end());
    const LocalRows rows(known);
    std::array<FlagSets, 2> sets;
    sets[0].assign(rows, p);
    sets[1].assign(rows, q);
    RowSet supporting;
    HVector expected;
    const ProductMark mark = intersect(p, q, expected);
    ASSERT_EQ(intersect(sets[0], sets[1], supporting), mark) << trial;
    marks.insert(mark);
    if (mark == ProductMark::Separated) continue;
    for (const Component component : expected) {
      const std::uint32_t row = rows.number_of(component.plane());
      if (row == 0 && !component.is_supporting()) continue;
      ASSERT_EQ(supporting.contains(row), component.is_supporting()) << trial;
    }
  }
  EXPECT_EQ(marks.size(), 3);
}

TEST_P(VectorKernels, CornerTestsAreThoseOfTheFilter) {
  std::set<std::pair<bool, bool>> outcomes;
  for (int trial = 0; trial < 500; ++trial) {
    const auto planes = planes_around_origin(1 + trial % 7, 2);
    const Vec3 middle{0.5 * up_to(4), 0.5 * up_to(4), 0.5 * up_to(4)};
    std::vector<IntervalPoint> points(1 + trial % 19);
    for (IntervalPoint& point : points) {
      point = {middle - Vec3{0.5 * up_to(1), 0.5 * up_to(1), 0}, up_to(2) == 0 ? 0.3 : tiny};
    }
    const bool is_separated = std::ranges::any_of(planes, [&](const ApproximatePlane& plane) {
      return std::ranges::all_of(points, [&](const auto& p) { return plane.certain_side(p) > 0; });
    });
    const bool is_entered = std::ranges::any_of(points, [&](const IntervalPoint& point) {
      return std::ranges::all_of(planes, [&](const auto& h) { return h.certain_side(point) < 0; });
    });
    Arena arena;
    const auto blocks = blocks_of(points, arena);
    ASSERT_EQ(has_separating_plane(planes, blocks), is_separated) << trial;
    ASSERT_EQ(has_inner_corner(planes, blocks), is_entered) << trial;
    outcomes.emplace(is_separated, is_entered);
  }
  EXPECT_EQ(outcomes.size(), 3);
}

TEST_P(VectorKernels, SimpleVerticesAreThoseOfTheFilter) {
  using Bits = std::array<std::uint64_t, 4>;
  std::size_t total = 0;
  for (int trial = 0; trial < 200; ++trial) {
    SCOPED_TRACE(trial);
    const auto planes = planes_around_origin(4 + trial % 9, trial % 2 == 0 ? 2 : 1000);
    const SimpleVertices found = find_simple_vertices(planes);
    {
      const ForcedInstructionSet scalar(InstructionSet::Scalar);
      const SimpleVertices expected = find_simple_vertices(planes);
      ASSERT_TRUE(std::ranges::equal(std::span(found.triples).first(found.count),
                                     std::span(expected.triples).first(expected.count)));
    }
    total += found.count;
    for (std::size_t i = 0; i < found.count; ++i) {
      const auto [a, b, c] = found.triples[i];
      EXPECT_GT(dot(planes[a].normal, cross(planes[b].normal, planes[c].normal)), 0);
      const IntervalPoint point = meet(planes[std::min(a, b)], planes[std::max(a, b)], planes[c]);
      EXPECT_EQ(std::bit_cast<Bits>(found.points[i]), std::bit_cast<Bits>(point));
      for (std::size_t k = 0; k < planes.size(); ++k) {
        EXPECT_EQ(planes[k].certain_side(point), k == a || k == b || k == c ? 0 : -1);
      }
    }
  }
  EXPECT_GT(total, 800);
}

TEST_P(VectorKernels, OnlyBoundedSimpleCellsSkipTheClipper) {
  HyperplaneTable table(3);
  const auto graph_of = [&](const std::vector<Row>& rows) {
    std::vector<Component> bounds;
    bounds.reserve(rows.size());
    for (const Row& row : rows) bounds.push_back(table.insert(row));
    return simple_corner_graph(table, bounds);
  };
  const auto octant_with = [&](std::vector<Row> rows) {
    rows.insert(rows.end(), {{-1, 0, 0, 0}, {0, -1, 0, 0}, {0, 0, -1, 0}});
    return graph_of(rows);
  };
  const auto simplex = octant_with({{1, 0, 0, -9}, {1, 1, 1, -6}});
  ASSERT_NE(simplex, nullptr);
  EXPECT_EQ(simplex->facets.size(), 4);
  EXPECT_NEAR(simplex->volume().value, 36, 1e-9);
  EXPECT_EQ(octant_with({{1, 1, 0, -6}}), nullptr) << "unbounded";
  EXPECT_EQ(octant_with({{1, 1, 1, 6}}), nullptr) << "empty";
  EXPECT_EQ(octant_with({{1, 0, 1, -1}, {0, 1, 1, -1}}), nullptr) << "four facets at the apex";
  EXPECT_EQ(octant_with({{1, 1, 1, -(Integer(1) << 100)}}), nullptr) << "too large";
}

INSTANTIATE_TEST_SUITE_P(Each, VectorKernels, ::testing::ValuesIn(available_instruction_sets()),
                         [](const auto& info) { return std::string(name_of(info.param)); });

}  // namespace
}  // namespace polychain
