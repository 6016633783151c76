// MPFR rounds correctly, so unlike the system's functions it gives the same bits everywhere. An
// angle is first reduced exactly to the first octant, and the result is reflected and turned back,
// which makes the symmetries of the square exact.
#include "kernel/numeric/irrational.h"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <utility>

#include <mpfr.h>

namespace polychain {
namespace {

/// MPFR keeps constants and spare integers for each thread, and loses them if the thread just ends.
struct ThreadCaches {
  ThreadCaches() = default;
  ThreadCaches(const ThreadCaches&) = delete;
  ThreadCaches& operator=(const ThreadCaches&) = delete;
  ~ThreadCaches() { mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE); }
};

/// An MPFR number that frees itself.
class Real {
 public:
  explicit Real(mpfr_prec_t bits) {
    thread_local const ThreadCaches caches;
    mpfr_init2(&value_, bits);
  }
  Real(const Real&) = delete;
  Real& operator=(const Real&) = delete;
  ~Real() { mpfr_clear(&value_); }
  mpfr_ptr get() { return &value_; }

 private:
  __mpfr_struct value_{};
};

constexpr mpfr_prec_t working_bits = 112;

Integer to_grid(Real& value, int bits) {
  Integer result;
  mpfr_mul_2ui(value.get(), value.get(), bits, MPFR_RNDN);
  mpfr_get_z(result.get_mpz_t(), value.get(), MPFR_RNDN);
  return result;
}

Direction in_first_octant(const Rational& degrees, int bits) {
  assert(sgn(degrees) >= 0 && degrees <= 45);
  Real angle(working_bits);
  Real cos(working_bits);
  Real sin(working_bits);
  mpfr_const_pi(angle.get(), MPFR_RNDN);
  mpfr_mul_q(angle.get(), angle.get(), degrees.get_mpq_t(), MPFR_RNDN);
  mpfr_div_ui(angle.get(), angle.get(), 180, MPFR_RNDN);
  mpfr_sin_cos(sin.get(), cos.get(), angle.get(), MPFR_RNDN);
  return {to_grid(cos, bits), to_grid(sin, bits)};
}

Direction in_any_octant(const Rational& degrees, int bits) {
  Integer quadrant = 90 * degrees.get_den();
  mpz_fdiv_q(quadrant.get_mpz_t(), degrees.get_num_mpz_t(), quadrant.get_mpz_t());
  const Rational rest = degrees - 90 * quadrant;
  const bool steep = rest > 45;
  Direction result = in_first_octant(steep ? Rational(90 - rest) : rest, bits);
  if (steep) std::swap(result.cos, result.sin);
  for (auto turns = mpz_fdiv_ui(quadrant.get_mpz_t(), 4); turns > 0; --turns) {
    std::swap(result.cos, result.sin);
    result.cos = -result.cos;
  }
  return result;
}

}  // namespace

Direction direction(const Rational& degrees) { return in_any_octant(degrees, trig_bits); }

Direction fine_direction(const Rational& degrees) { return in_any_octant(degrees, fine_bits); }

Integer coarsened(const Integer& fine) {
  return sgn(fine) * (((abs(fine) >> (fine_bits - trig_bits - 1)) + 1) >> 1);
}

double degrees_of(const Rational& x, const Rational& y) {
  Real along(working_bits);
  Real angle(working_bits);
  Real pi(working_bits);
  mpfr_set_q(along.get(), x.get_mpq_t(), MPFR_RNDN);
  mpfr_set_q(angle.get(), y.get_mpq_t(), MPFR_RNDN);
  mpfr_atan2(angle.get(), angle.get(), along.get(), MPFR_RNDN);
  mpfr_const_pi(pi.get(), MPFR_RNDN);
  mpfr_div(angle.get(), angle.get(), pi.get(), MPFR_RNDN);
  mpfr_mul_ui(angle.get(), angle.get(), 180, MPFR_RNDN);
  return mpfr_get_d(angle.get(), MPFR_RNDN);
}

Rational square_root(const Rational& value) {
  assert(sgn(value) >= 0);
  if (mpz_perfect_square_p(value.get_num_mpz_t()) && mpz_perfect_square_p(value.get_den_mpz_t())) {
    return {Integer(sqrt(value.get_num())), Integer(sqrt(value.get_den()))};
  }
  Real square(working_bits);
  Real root(53);
  mpfr_set_q(square.get(), value.get_mpq_t(), MPFR_RNDN);
  mpfr_sqrt(root.get(), square.get(), MPFR_RNDN);
  Rational result;
  mpfr_get_q(result.get_mpq_t(), root.get());
  return result;
}

double nearest_root(const Integer& numerator, const Integer& denominator) {
  assert(sgn(numerator) >= 0 && sgn(denominator) > 0);
  if (sgn(numerator) == 0) return 0;
  // An integer root of about 60 bits, whose last one tells whether anything was left over.
  const long shift = (120 + static_cast<long>(mpz_sizeinbase(denominator.get_mpz_t(), 2)) -
                      static_cast<long>(mpz_sizeinbase(numerator.get_mpz_t(), 2))) /
                     2;
  thread_local Integer root;
  thread_local Integer rest;
  root = numerator << std::max(2 * shift, 0L);
  rest = denominator << std::max(-2 * shift, 0L);
  mpz_tdiv_qr(root.get_mpz_t(), rest.get_mpz_t(), root.get_mpz_t(), rest.get_mpz_t());
  const bool is_whole = sgn(rest) == 0;
  mpz_sqrtrem(root.get_mpz_t(), rest.get_mpz_t(), root.get_mpz_t());
  const unsigned long bits = root.get_ui() | (is_whole && sgn(rest) == 0 ? 0UL : 1UL);
  return std::ldexp(static_cast<double>(bits), static_cast<int>(std::clamp(-shift, -4096L, 4096L)));
}

}  // namespace polychain
