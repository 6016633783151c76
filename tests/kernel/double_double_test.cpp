#include "kernel/numeric/double_double.h"

#include <gtest/gtest.h>

#include "kernel/support/random.h"

namespace polychain {
namespace {

Integer random_integer(SplitMix& random) {
  Integer value = 1;
  for (std::uint64_t limbs = random.next() % 4; limbs > 0; --limbs)
    value = (value << 64) + static_cast<unsigned long>(random.next());
  value = (value >> random.next() % 64) + 1;
  return random.next() % 2 == 0 ? value : Integer(-value);
}

bool holds(const DoubleDouble& x, const Rational& exact) {
  return abs(exact - Rational(x.high) - Rational(x.low)) <= Rational(x.error);
}

TEST(DoubleDouble, HoldsTheExactValueTightly) {
  SplitMix random(1);
  for (int trial = 0; trial < 2000; ++trial) {
    const Rational p = ratio(random_integer(random), random_integer(random));
    const Rational q = trial % 3 == 0
                           ? p * ratio((Integer(1) << trial % 120) + 1, Integer(1) << trial % 120)
                           : ratio(random_integer(random), random_integer(random));
    const auto a = DoubleDouble::quotient(p.get_num(), p.get_den());
    const auto b = DoubleDouble::quotient(-q.get_num(), -q.get_den());
    ASSERT_TRUE(holds(a, p) && holds(b, q));
    ASSERT_LT(a.error, 0x1p-99 * std::abs(a.high));
    ASSERT_TRUE(holds(a + b, p + q) && holds(a - b, p - q) && holds(a * b, p * q));
    ASSERT_TRUE(holds((a - b) * (a + b), p * p - q * q));
    ASSERT_EQ(((a - b) * (a + b) - (a * a - b * b)).certain_sign(), 0);
  }
}

TEST(DoubleDouble, DecidesNothingOutsideItsRange) {
  const Integer huge = Integer(1) << 2000;
  EXPECT_TRUE(holds(DoubleDouble::quotient(1, huge), ratio(1, huge)));
  EXPECT_EQ((DoubleDouble::quotient(huge, 1) - DoubleDouble{1}).certain_sign(), 0);
  EXPECT_EQ((DoubleDouble{1e300} * DoubleDouble{1e300}).certain_sign(), 0);
}

}  // namespace
}  // namespace polychain
