#include "kernel/parallel/sort.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include <gtest/gtest.h>

#include "kernel/support/random.h"

namespace polychain {
namespace {

TEST(SortedOrder, IsThatOfAStableSortForSpreadCrowdedAndEqualKeys) {
  SplitMix random(1);
  for (const std::size_t size : {0, 1, 16, 17, 500, 20'000}) {
    std::vector<double> keys(size);
    for (double& key : keys) {
      const double x = random.fraction();
      key = std::array{x, std::pow(x, 60), std::floor(40 * x)}[random.next() % 3];
    }
    std::vector<std::uint32_t> expected(size);
    std::iota(expected.begin(), expected.end(), 0);
    std::ranges::stable_sort(expected, {}, [&](std::uint32_t i) { return keys[i]; });
    EXPECT_TRUE(sorted_order(keys) == expected) << size;
  }
}

}  // namespace
}  // namespace polychain
