// Numbers of about 100 bits with a running error bound: the second filter, between doubles and GMP.
// The exact sum and product of two doubles are those of Dekker, "A Floating-Point Technique for
// Extending the Available Precision", 1971. docs/numbers.md derives the bounds.
#pragma once

#include <cmath>

#include "kernel/numeric/exact.h"

namespace polychain {

/// An exact number lies within `error` of high + low. After an overflow, that is infinite or NaN.
struct DoubleDouble {
  double high = 0;
  double low = 0;  ///< At most half a unit in the last place of `high`.
  double error = 0;

  /// a + b, with a given bound.
  [[nodiscard]] static DoubleDouble sum(double a, double b, double error = 0) {
    const double high = a + b;
    const double taken = high - a;
    return {high, (a - (high - taken)) + (b - taken), error};
  }

  /// numerator / denominator, for a denominator of either sign.
  [[nodiscard]] static DoubleDouble quotient(const Integer& numerator, const Integer& denominator);

  /// How far the exact number can be from `high`.
  [[nodiscard]] double error_of_high() const { return (error + std::abs(low)) * margin; }
  /// The sign, or 0 if the bound allows either.
  [[nodiscard]] int certain_sign() const {
    return static_cast<int>(high > error_of_high()) - static_cast<int>(high < -error_of_high());
  }

  friend DoubleDouble operator-(const DoubleDouble& a) { return {-a.high, -a.low, a.error}; }
  friend DoubleDouble operator-(const DoubleDouble& a, const DoubleDouble& b) { return a + -b; }

  friend DoubleDouble operator+(const DoubleDouble& a, const DoubleDouble& b) {
    const DoubleDouble highs = sum(a.high, b.high);
    const double rounded = 0x1p-104 * (std::abs(a.high) + std::abs(b.high));
    return sum(highs.high, highs.low + (a.low + b.low), (a.error + b.error + rounded) * margin);
  }

  friend DoubleDouble operator*(const DoubleDouble& a, const DoubleDouble& b) {
    const double high = a.high * b.high;
    const double low = rest_of_product(a.high, b.high) + (a.high * b.low + a.low * b.high);
    const double inherited = a.error * (std::abs(b.high) + b.error) + b.error * std::abs(a.high);
    return sum(high, low, (inherited + 0x1p-102 * std::abs(high)) * margin + underflow);
  }

 private:
  static constexpr double margin = 1 + 0x1p-45;  // Covers the roundings in a bound itself.
  static constexpr double underflow = 0x1p-400;

  /// What rounding takes off a b. Each factor is split into halves whose products are exact.
  static double rest_of_product(double a, double b) {
    const auto upper_half = [](double x) {
      const double spread = x * (0x1p27 + 1);
      return spread - (spread - x);
    };
    const double a1 = upper_half(a);
    const double b1 = upper_half(b);
    const double a2 = a - a1;
    const double b2 = b - b1;
    return ((a1 * b1 - a * b) + a1 * b2 + a2 * b1) + a2 * b2;
  }
};

}  // namespace polychain
