#pragma once

#include <algorithm>
#include <cstddef>

#include <polychain/io.h>

namespace polychain {

/// The limits for a file of rows. Exact transforms never round, so a row that we write may have the
/// digits of all the numbers that it was made from. A limit below the default applies as it is.
[[nodiscard]] inline Limits row_limits(Limits limits) {
  constexpr std::size_t row_digits = 100'000;
  if (limits.digits >= Limits{}.digits) limits.digits = std::max(limits.digits, row_digits);
  return limits;
}

}  // namespace polychain
