#include "kernel/numeric/double_double.h"

#include <bit>
#include <cassert>
#include <cstdint>

namespace polychain {
namespace {

/// The magnitude of an integer, as a mantissa from 1 to 2 and an exponent.
struct LeadingBits {
  DoubleDouble mantissa;  // Cut off after 106 bits.
  long exponent;

  explicit LeadingBits(const Integer& value) {
    static_assert(GMP_NUMB_BITS == 64);
    const auto size = static_cast<long>(mpz_size(value.get_mpz_t()));
    const auto limb = [&](long i) -> std::uint64_t { return mpz_getlimbn(value.get_mpz_t(), i); };
    const int zeros = std::countl_zero(limb(size - 1));
    const __uint128_t bits = (static_cast<__uint128_t>(limb(size - 1)) << 64 | limb(size - 2))
                                 << zeros |
                             limb(size - 3) >> 1 >> (63 - zeros);
    const auto high = static_cast<std::int64_t>(bits >> 75);
    const auto low = static_cast<std::int64_t>(bits << 53 >> 75);
    mantissa =
        DoubleDouble::sum(static_cast<double>(high) * 0x1p-52, static_cast<double>(low) * 0x1p-105);
    exponent = 64 * size - zeros;
  }
};

}  // namespace

DoubleDouble DoubleDouble::quotient(const Integer& numerator, const Integer& denominator) {
  assert(sgn(denominator) != 0);
  if (sgn(numerator) == 0) return {};
  const LeadingBits above(numerator);
  const LeadingBits below(denominator);
  const long exponent = above.exponent - below.exponent;
  if (exponent < -500) return {0, 0, underflow};
  if (exponent > 500) return {0, 0, infinity};
  // Long division, with a double for each digit.
  const double first = above.mantissa.high / below.mantissa.high;
  const double second =
      (above.mantissa - below.mantissa * DoubleDouble{first}).high / below.mantissa.high;
  const auto power = std::bit_cast<double>(static_cast<std::uint64_t>(1023 + exponent) << 52);
  const double scale = sgn(numerator) == sgn(denominator) ? power : -power;
  return sum(first * scale, second * scale, 0x1p-100 * first * power);
}

}  // namespace polychain
