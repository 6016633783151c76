#pragma once

#include <functional>

namespace polychain {

/// In seconds. Their ratio bounds the speed-up on any number of cores.
struct WorkAndSpan {
  double work = 0;  ///< Of all tasks together.
  double span = 0;  ///< Of the longest run of tasks that wait for each other: the critical path.
};

/// Calls `work` with all its tasks on this thread, and times each. Calls may nest.
[[nodiscard]] WorkAndSpan measure_work(const std::function<void()>& work);

}  // namespace polychain
