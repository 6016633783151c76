// The only values that polychain rounds before output. Each is the same on every platform.
#pragma once

#include "kernel/numeric/exact.h"

namespace polychain {

/// Rounded sines and cosines are integers over 2^trig_bits.
inline constexpr int trig_bits = 53;
/// The bits of intermediate values, whose results are then rounded to trig_bits.
inline constexpr int fine_bits = 104;

struct Direction {
  Integer cos;
  Integer sin;
};

/// The cosine and sine of an angle, each times 2^trig_bits and rounded to the nearest integer.
/// The symmetries of the square hold exactly, and so do the values 0, 1/2 and 1.
[[nodiscard]] Direction direction(const Rational& degrees);
/// The same, times 2^fine_bits.
[[nodiscard]] Direction fine_direction(const Rational& degrees);
/// From a multiple of 2^-fine_bits to the nearest one of 2^-trig_bits, alike for both signs.
[[nodiscard]] Integer coarsened(const Integer& fine);

/// The angle from the +x axis to (x, y), from -180 to 180 degrees, rounded to the nearest double.
[[nodiscard]] double degrees_of(const Rational& x, const Rational& y);

/// The square root of `value`: exact where it is rational, otherwise rounded to 53 bits.
/// \pre value >= 0
[[nodiscard]] Rational square_root(const Rational& value);
/// The double nearest to the square root of numerator / denominator, unless that is subnormal.
/// \pre numerator >= 0 and denominator > 0
[[nodiscard]] double nearest_root(const Integer& numerator, const Integer& denominator);

}  // namespace polychain
