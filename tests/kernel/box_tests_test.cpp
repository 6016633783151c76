#include "kernel/simd/box_tests.h"

#include <array>
#include <vector>

#include <gtest/gtest.h>

#include "kernel/simd/instruction_set.h"
#include "kernel/support/random.h"

namespace polychain {
namespace {

TEST(InstructionSets, AreForcedForAScope) {
  const InstructionSet usual = instruction_set();
  for (const InstructionSet set : available_instruction_sets()) {
    const ForcedInstructionSet forced(set);
    EXPECT_EQ(instruction_set(), set);
  }
  EXPECT_EQ(instruction_set(), usual);
}

TEST(BoxTests, FindTheBoxesThatTouchOnEachInstructionSet) {
  constexpr std::uint32_t count = 70;
  SplitMix random(1);
  std::array<std::array<float, count>, 3> lows{};
  std::array<std::array<float, count>, 3> highs{};
  std::vector<AxisTest> axes;
  for (int axis = 0; axis < 3; ++axis) {
    for (std::uint32_t i = 0; i < count; ++i) {
      lows[axis][i] = static_cast<float>(random.next() % 8);
      highs[axis][i] = lows[axis][i] + static_cast<float>(random.next() % 4);
    }
    axes.push_back({lows[axis].data(), highs[axis].data(), 3, 5});
  }
  constexpr std::uint32_t begin = 3;
  std::vector<std::uint32_t> expected;
  for (std::uint32_t end = begin; end < count; ++end) {
    for (const InstructionSet set : available_instruction_sets()) {
      const ForcedInstructionSet forced(set);
      std::vector<std::uint32_t> found(end - begin);
      found.resize(boxes_meeting(axes, begin, end, found.data()));
      EXPECT_EQ(found, expected) << name_of(set);
    }
    bool meets = true;
    for (int axis = 0; axis < 3; ++axis) meets &= lows[axis][end] <= 5 && 3 <= highs[axis][end];
    if (meets) expected.push_back(end);
  }
  EXPECT_GT(expected.size(), 5);
}

}  // namespace
}  // namespace polychain
