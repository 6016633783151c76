#pragma once

#include <algorithm>
#include <bit>
#include <cassert>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

namespace polychain {

/// Numbers distinct keys from 0, in the order in which they first appear. It is a hash table with
/// linear probing, for many small batches in a row: a reset allocates nothing, and whether a key is
/// new costs no branch.
template <class Key, class Hash = std::identity>
class Numbering {
 public:
  /// Forgets all keys, and makes room for `capacity` different ones.
  void reset(std::size_t capacity) {
    const auto bits = static_cast<int>(std::bit_width(3 * capacity + 8));
    slots_.assign(std::size_t{1} << bits, ~std::uint32_t{0});
    if (keys_.size() <= capacity) keys_.resize(capacity + 1);
    shift_ = 64 - bits;
    size_ = 0;
  }

  std::uint32_t number(const Key& key) {
    assert(size_ < keys_.size());
    keys_[size_] = key;  // A free slot leads here, and so matches.
    const std::uint64_t hash = Hash{}(key);
    for (std::size_t i = hash * 0x9e37'79b9'7f4a'7c15 >> shift_;;
         i = (i + 1) & (slots_.size() - 1)) {
      const std::size_t held = std::min<std::size_t>(slots_[i], size_);
      if (keys_[held] != key) continue;
      size_ += held == size_ ? 1 : 0;
      return slots_[i] = static_cast<std::uint32_t>(held);
    }
  }

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] const Key& operator[](std::size_t number) const { return keys_[number]; }

 private:
  std::vector<std::uint32_t> slots_;
  std::vector<Key> keys_;
  std::size_t shift_ = 0;
  std::size_t size_ = 0;
};

}  // namespace polychain
