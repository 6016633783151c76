// The filter of rounding to single precision, as a vector kernel.
#pragma once

#include <cstddef>

namespace polychain {

/// Rounds `count` interval points, each given as its centre and then its error, to three floats
/// each, which it writes as doubles. A coordinate is NaN unless all of its interval rounds to one
/// value other than zero.
void round_certainly_to_floats(const double* intervals, std::size_t count, double* rounded);

}  // namespace polychain
