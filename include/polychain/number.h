// Exact numbers, points and matrices.
#pragma once

#include <compare>
#include <concepts>
#include <iosfwd>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <gmpxx.h>

#include <polychain/error.h>

namespace polychain {

/// An exact rational number. A floating-point value means its shortest round-trip decimal,
/// so Number(0.1) + Number(0.2) == Number(0.3).
class Number {
 public:
  /// Zero.
  Number() = default;
  template <std::signed_integral T>
  Number(T value) : value_(static_cast<long>(value)) {}
  template <std::unsigned_integral T>
  Number(T value) : value_(static_cast<unsigned long>(value)) {}
  /// \throws InputError for NaN or infinity.
  Number(double value);
  /// \throws InputError for NaN or infinity.
  Number(float value);
  /// \pre `value` is canonical, as every result of GMP's arithmetic is.
  explicit Number(mpq_class value) : value_(std::move(value)) {}

  /// Reads an integer, a decimal with an optional exponent, or a fraction such as "-22/7".
  /// \throws InputError for anything else; LimitError for an exponent beyond a million.
  [[nodiscard]] static Number parse(std::string_view text);

  /// In lowest terms. The reference lasts as long as this number.
  [[nodiscard]] const mpq_class& rational() const noexcept { return value_; }
  /// The nearest double.
  [[nodiscard]] double to_double() const;
  /// An integer or a fraction in lowest terms, which parse() reads back.
  [[nodiscard]] std::string to_string() const { return value_.get_str(); }

  friend Number operator-(const Number& a) { return Number(-a.value_); }
  friend Number operator+(const Number& a, const Number& b) { return Number(a.value_ + b.value_); }
  friend Number operator-(const Number& a, const Number& b) { return Number(a.value_ - b.value_); }
  friend Number operator*(const Number& a, const Number& b) { return Number(a.value_ * b.value_); }
  /// \throws InputError if `b` is zero.
  friend Number operator/(const Number& a, const Number& b);
  friend bool operator==(const Number& a, const Number& b) { return a.value_ == b.value_; }
  friend std::strong_ordering operator<=>(const Number& a, const Number& b) {
    return cmp(a.value_, b.value_) <=> 0;
  }
  /// Writes to_string().
  friend std::ostream& operator<<(std::ostream& out, const Number& number);

 private:
  mpq_class value_;
};

/// A point or a direction, with one coordinate per dimension.
using Point = std::vector<Number>;
/// A matrix, listed by rows.
using Matrix = std::vector<std::vector<Number>>;

}  // namespace polychain
