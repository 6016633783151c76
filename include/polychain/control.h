// Progress, cancellation, and limits on time and memory.
#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>

#include <polychain/error.h>

namespace polychain {

namespace detail {
class Job;
}

struct ControlOptions {
  /// For each call of Control::run(). Beyond it, the work throws LimitError.
  std::optional<std::chrono::duration<double>> timeout{};
  /// Bytes. The engine estimates its large structures before it makes them, and throws
  /// MemoryLimitError if those that the work has made and still holds would exceed this.
  std::optional<std::size_t> max_memory{};
};

/// In units of no fixed size. Both counts only grow: each evaluation adds its share as it starts.
struct Progress {
  std::uint64_t done = 0;
  std::uint64_t total = 0;
};

/// Watches and stops work from outside. Copies refer to the same state, and all members may be
/// called from any thread.
class Control {
 public:
  explicit Control(const ControlOptions& options = {});

  /// Calls `work`. Its operations, on whichever threads they run, answer to this control alone.
  /// Solids are lazy, so `work` must also hold the query that evaluates them.
  /// \throws CancelledError; LimitError; whatever `work` throws.
  void run(const std::function<void()>& work) const;

  /// Makes running and later work throw soon, for good. Safe in a signal handler.
  void cancel() const noexcept;
  [[nodiscard]] Progress progress() const noexcept;
  /// The bytes that count against ControlOptions::max_memory at present.
  [[nodiscard]] std::size_t memory() const noexcept;

 private:
  std::shared_ptr<detail::Job> job_;
};

}  // namespace polychain
