#pragma once

#include <atomic>
#include <cstdint>

namespace polychain {

/// The running totals behind Statistics, which describes them.
struct Counters {
  using Counter = std::atomic<std::uint64_t>;

  Counter settled_by_flags = 0;
  Counter settled_by_proofs = 0;
  Counter settled_by_lp = 0;
  Counter tagged = 0;
  Counter float_lp_calls = 0;
  Counter exact_lp_calls = 0;
  Counter learned_flags = 0;
  Counter separating_hyperplanes = 0;
};

}  // namespace polychain
