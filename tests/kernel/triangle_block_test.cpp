#include "kernel/simd/triangle_block.h"

#include <vector>

#include <gtest/gtest.h>

#include "kernel/geometry/box_frame.h"
#include "kernel/geometry/triangle_contact.h"
#include "kernel/simd/instruction_set.h"
#include "kernel/support/random.h"

namespace polychain {
namespace {

/// Triangles on a small grid, where many just touch and doubles are exact. Floats are not, in a
/// frame of this size.
class GridTriangles {
 public:
  using Corners = std::array<std::uint32_t, 3>;

  explicit GridTriangles(std::uint64_t seed) : random_(seed) {}

  [[nodiscard]] int orientation(std::uint32_t a, std::uint32_t b, std::uint32_t c,
                                std::uint32_t d) const {
    return sign_of(dot(normal_of({a, b, c}), points[d] - points[a]));
  }
  [[nodiscard]] int turn(std::uint32_t a, std::uint32_t b, std::uint32_t c, int axis) const {
    return sign_of(normal_of({a, b, c})[axis]);
  }

  double coordinate() { return static_cast<double>(random_.next() % 6); }

  std::vector<Corners> fill(TriangleBlock& block, bool is_flat) {
    std::vector<Corners> triangles;
    for (const auto count = 1 + random_.next() % TriangleBlock::capacity; block.size < count;) {
      const auto first = static_cast<std::uint32_t>(points.size());
      for (int i = 0; i < 3; ++i) {
        const double x = coordinate();
        const double y = coordinate();
        points.push_back({x, y, is_flat ? 5 - x : coordinate()});
      }
      if (normal_of({first, first + 1, first + 2}) == Vec3{}) continue;
      triangles.push_back({first, first + 1, first + 2});
      const auto own = std::span(points).last(3);
      block.add(frame(DoubleBox::around(own)));
      block.set_corners(block.size - 1, {frame(own[0]), frame(own[1]), frame(own[2])});
    }
    return triangles;
  }

  std::vector<Vec3> points;
  BoxFrame frame{DoubleBox{{-0.3, -1.1, -0.7}, {7, 7, 7}}};

 private:
  static int sign_of(double x) { return static_cast<int>(x > 0) - static_cast<int>(x < 0); }
  [[nodiscard]] Vec3 normal_of(const Corners& t) const {
    return cross(points[t[1]] - points[t[0]], points[t[2]] - points[t[0]]);
  }

  SplitMix random_;
};

TEST(TriangleBlock, KeepsJustThePairsThatTouchOnEachInstructionSet) {
  for (unsigned seed = 0; seed < 60; ++seed) {
    GridTriangles grid(seed);
    TriangleBlock a;
    TriangleBlock b;
    const auto first = grid.fill(a, seed % 3 == 0);
    const auto second = grid.fill(b, seed % 3 == 0);
    TriangleBlock::Pairs expected{};
    unsigned rows = 0;
    for (std::size_t i = 0; i < a.size; ++i) {
      for (std::size_t j = 0; j < b.size; ++j)
        expected[i] |= static_cast<unsigned>(triangles_cross(grid, first[i], second[j])) << j;
      rows |= static_cast<unsigned>(expected[i] != 0) << i;
    }
    for (const InstructionSet set : available_instruction_sets()) {
      const ForcedInstructionSet forced(set);
      TriangleBlock::Pairs pairs{};
      std::fill_n(pairs.begin(), a.size, b.all());
      keep_meeting_boxes(a, b, pairs);
      EXPECT_EQ(keep_close_triangles(a, b, pairs), rows);
      EXPECT_EQ(pairs, expected) << name_of(set) << seed;
    }
  }
}

TEST(TriangleBlock, KeepsWhatIsWithinTheMarginOrHasNoCorners) {
  const FloatBox all{{-0.5F, -0.5F, -0.5F}, {0.5F, 0.5F, 0.5F}};
  TriangleBlock a;
  a.add(all, {0, 0, 1});
  a.set_corners(0, {{{0, 0, 0}, {0.5F, 0, 0}, {0, 0.5F, 0}}});
  TriangleBlock b;
  for (const float height : {0.001F, 0.003F}) {
    b.add(all, {0, 0, -1});
    b.set_corners(b.size - 1, {{{0, 0, height}, {0, 0.5F, height}, {0.5F, 0, height}}});
  }
  b.add(all);
  b.add(all, {0, 0, 1});
  a.margin = b.margin = 0.001F;
  for (const InstructionSet set : available_instruction_sets()) {
    const ForcedInstructionSet forced(set);
    TriangleBlock::Pairs pairs{b.all()};
    keep_meeting_boxes(a, b, pairs, 0.5F);
    keep_close_triangles(a, b, pairs);
    EXPECT_EQ(pairs[0], 0b0101) << name_of(set);
  }
}

TEST(TriangleBlock, KeepsJustTheTrianglesThatTouchABox) {
  for (unsigned seed = 0; seed < 60; ++seed) {
    GridTriangles grid(seed);
    TriangleBlock block;
    const auto triangles = grid.fill(block, false);
    const Vec3 low{grid.coordinate(), grid.coordinate(), grid.coordinate()};
    const DoubleBox box{low, {low[0] + 1, low[1] + 1, low[2] + 1}};
    const auto first = static_cast<std::uint32_t>(grid.points.size());
    for (int i = 0; i < 8; ++i)
      grid.points.push_back({low[0] + (i & 1), low[1] + (i >> 1 & 1), low[2] + (i >> 2)});
    // No triangle of the grid fits inside a unit cube without touching its faces, which the
    // triangles on its corners cover.
    unsigned expected = 0;
    for (std::uint32_t k = 0; k < 512; ++k) {
      if (k / 64 >= k / 8 % 8 || k / 8 % 8 >= k % 8) continue;
      const GridTriangles::Corners part{first + k / 64, first + k / 8 % 8, first + k % 8};
      for (std::size_t i = 0; i < triangles.size(); ++i)
        expected |= static_cast<unsigned>(triangles_cross(grid, triangles[i], part)) << i;
    }
    for (const InstructionSet set : available_instruction_sets()) {
      const ForcedInstructionSet forced(set);
      EXPECT_EQ(close_to_box(block, block.all(), grid.frame(box)), expected)
          << name_of(set) << seed;
    }
  }
}

}  // namespace
}  // namespace polychain
