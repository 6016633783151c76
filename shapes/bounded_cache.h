#pragma once

#include <cstddef>
#include <map>
#include <memory>
#include <mutex>

namespace polychain {

/// Shares immutable values between threads. When their weights exceed the capacity, it starts anew.
template <class Key, class Value>
class BoundedCache {
 public:
  explicit BoundedCache(std::size_t capacity) : capacity_(capacity) {}

  /// `make()` runs outside the lock, so it may use parallel loops and this cache.
  template <class Make>
  std::shared_ptr<const Value> get(const Key& key, std::size_t weight, const Make& make) {
    {
      const std::lock_guard lock(mutex_);
      if (const auto known = values_.find(key); known != values_.end()) return known->second;
    }
    std::shared_ptr<const Value> value = make();
    if (weight > capacity_) return value;
    const std::lock_guard lock(mutex_);
    weight_ += weight;
    if (weight_ > capacity_) {
      values_.clear();
      weight_ = weight;
    }
    return values_.try_emplace(key, std::move(value)).first->second;
  }

 private:
  std::mutex mutex_;
  std::map<Key, std::shared_ptr<const Value>> values_;
  std::size_t weight_ = 0;
  std::size_t capacity_;
};

}  // namespace polychain
