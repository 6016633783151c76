#pragma once

#include <map>
#include <mutex>
#include <thread>

namespace polychain {

/// A value for each thread that asks, which lives as long as this does.
template <class T>
class PerThread {
 public:
  /// Takes a lock, so ask once per task.
  [[nodiscard]] T& local() {
    const std::scoped_lock lock(mutex_);
    return values_[std::this_thread::get_id()].value;
  }

 private:
  struct alignas(64) Padded {
    T value;
  };

  std::mutex mutex_;
  std::map<std::thread::id, Padded> values_;
};

}  // namespace polychain
