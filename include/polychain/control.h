#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>

#include <polychain/error.h>

namespace polychain {

class Job;

/// Work was stopped by Control::cancel(). Solids stay valid, and may be evaluated again.
class CancelledError : public Error {
 public:
  using Error::Error;
};

/// Work needs more than ControlOptions::max_memory.
class MemoryLimitError : public LimitError {
 public:
  using LimitError::LimitError;
};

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
  /// \throws CancelledError; LimitError; whatever `work` throws.
  void run(const std::function<void()>& work) const;

  /// Makes running and later work throw soon. Safe in a signal handler.
  void cancel() const noexcept;
  [[nodiscard]] Progress progress() const noexcept;
  /// The bytes that count against ControlOptions::max_memory at present.
  [[nodiscard]] std::size_t memory() const noexcept;

 private:
  std::shared_ptr<Job> job_;
};

}  // namespace polychain
