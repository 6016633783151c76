// The filters between a boundary and its rounded vertices, against the exact vertices.
#include <gtest/gtest.h>

#include <polychain/shapes.h>

#include "brep/rounding/rounding.h"
#include "kernel/numeric/double_double.h"
#include "kernel/simd/instruction_set.h"
#include "ops/expression/access.h"
#include "tests/models/random_model.h"
#include "tests/models/trials.h"

namespace polychain::testing {
namespace {

void expect_rounded_to_nearest(const Boundary& boundary) {
  std::vector<Vec3> floats(boundary.vertex_count());
  std::vector<Vec3> doubles(boundary.vertex_count());
  for (std::uint32_t v = 0; v < boundary.vertex_count(); ++v) {
    const ExactPoint& exact = boundary.point(v);
    for (int axis = 0; axis < 3; ++axis) {
      floats[v][axis] = nearest<float>(exact[axis], exact[3]);
      doubles[v][axis] = nearest<double>(exact[axis], exact[3]);
      const auto [high, low, error] = boundary.precise(v)[axis];
      if (!std::isfinite(error)) continue;
      const Rational gap = ratio(exact[axis], exact[3]) - Rational(high) - Rational(low);
      ASSERT_TRUE(abs(gap) <= Rational(error));
    }
  }
  EXPECT_EQ(rounded_vertices(boundary, Precision::Double), doubles);
  for (const InstructionSet set : available_instruction_sets()) {
    const ForcedInstructionSet forced(set);
    EXPECT_EQ(rounded_vertices(boundary, Precision::Single), floats);
  }
}

class PreciseVertices : public ::testing::TestWithParam<ModelKind> {};

TEST_P(PreciseVertices, HoldTheExactOnesAndRoundAlike) {
  for (unsigned seed = 0; seed < trials(12U) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const Solid solid = RandomModels(seed, GetParam()).expression(3).solid;
    expect_rounded_to_nearest(*boundary_of(seed % 2 == 0 ? solid : solid.rotated(seed)));
  }
}

INSTANTIATE_TEST_SUITE_P(Kinds, PreciseVertices, ::testing::ValuesIn(model_kinds), kind_name);

Solid crossing_balls() {
  const Solid ball = sphere(3, {.fragments = 12});
  return ball.rotated(17, 0, 2) - ball.rotated(40).translated({1.1, 0.7, 0.3});
}

TEST(PreciseVertex, HasFarMoreDigitsThanADouble) {
  const auto boundary = boundary_of(crossing_balls());
  for (std::uint32_t v = 0; v < boundary->vertex_count(); ++v) {
    for (const DoubleDouble& x : boundary->precise(v)) EXPECT_LT(x.error, 0x1p-75);
  }
}

TEST(PreciseVertex, HoldsTheExactOneAtAnyScale) {
  for (const double scale : {1e-200, 1e-70, 1e-40, 1e-20, 1e29})
    expect_rounded_to_nearest(*boundary_of(crossing_balls().scaled({scale, scale, scale})));
}

TEST(Junctions, AreFoundInClustersThatAreFarApart) {
  std::vector<Solid> parts{cube({1, 1, 200})};
  for (int i = 0; i < 99; ++i) parts.push_back(cube(1).translated({1, 1, 2 * i + 1}));
  const Solid cluster = union_of(parts).rotated(31, 0, 2);
  for (const double far : {1e5, 1e8}) {
    const auto boundary = boundary_of(cluster | cluster.translated({far, -far / 2, far / 4}));
    EXPECT_EQ(boundary->loops().items.size(), 2 * (100 * 24 + 99 * 4));
  }
}

TEST(Junctions, AreFoundOnEachInstructionSet) {
  for (const InstructionSet set : available_instruction_sets()) {
    const ForcedInstructionSet forced(set);
    std::vector<Solid> parts{cube({1, 1, 100})};
    for (int i = 0; i < 49; ++i) parts.push_back(cube(1).translated({1, 1, 2 * i + 1}));
    const auto boundary = boundary_of(union_of(parts).rotated(31, 0, 2).translated({1e4, 0, 0}));
    // Each small cube puts two vertices into two faces of the tall one.
    EXPECT_EQ(boundary->loops().items.size(), 50 * 24 + 49 * 4);
  }
}

}  // namespace
}  // namespace polychain::testing
