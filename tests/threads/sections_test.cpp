// The parallel steps within one split of space, and within one plane.
#include <vector>

#include <gtest/gtest.h>

#include <polychain/modelling.h>
#include <polychain/shapes.h>
#include <polychain/space.h>

namespace polychain {
namespace {

TEST(SectionThreads, ShareOnePlate) {
  constexpr int side = 33;
  const Solid corner = linear_extrude(square(2) - square(1), 1);
  std::vector<Solid> pits;
  pits.reserve(side * side);
  for (int i = 0; i < side * side; ++i)
    pits.push_back(corner.translated({1 + i % side * 3, 1 + i / side * 3, 1}));
  const Solid plate = cube({100, 100, 2}) - union_of(pits);
  with_threads(4, [&] { EXPECT_EQ(plate.exact_volume(), 20000 - 3 * side * side); });
}

}  // namespace
}  // namespace polychain
