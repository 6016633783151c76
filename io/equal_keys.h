#pragma once

#include <atomic>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "kernel/parallel.h"

namespace polychain {

/// Items sorted into classes, which are numbered in the order of their first items.
struct Classes {
  std::vector<std::uint32_t> class_of;
  std::vector<std::uint32_t> first_items;
};

/// Finds the items below `count` whose `key(item)` are equal, in parallel.
template <class Key, class Hash>
[[nodiscard]] Classes classes_of_equal_keys(std::size_t count, const Key& key, const Hash& hash) {
  // Open addressing. A slot holds one more than the lowest item that has its key, or 0.
  const int bits = std::bit_width(count + count / 4 + 1);
  std::vector<std::atomic<std::uint32_t>> slots(std::size_t{1} << bits);
  const auto insert = [&](std::uint32_t item) {
    const auto own = key(item);
    std::size_t slot = (std::uint64_t{hash(own)} * 0x9e3779b97f4a7c15) >> (64 - bits);
    std::uint32_t held = slots[slot].load(std::memory_order_relaxed);
    while (true) {
      if (held != 0 && key(held - 1) != own) {
        slot = (slot + 1) & (slots.size() - 1);
        held = slots[slot].load(std::memory_order_relaxed);
      } else if ((held != 0 && held <= item) || slots[slot].compare_exchange_weak(held, item + 1)) {
        return static_cast<std::uint32_t>(slot);
      }
    }
  };

  Classes classes{std::vector<std::uint32_t>(count), {}};
  for_each_index(count, 16'384, [&](std::size_t item) { classes.class_of[item] = insert(item); });
  for (std::uint32_t item = 0; item < count; ++item) {
    const std::uint32_t first = slots[classes.class_of[item]].load(std::memory_order_relaxed) - 1;
    if (first == item) classes.first_items.push_back(item);
    classes.class_of[item] =
        first == item ? classes.first_items.size() - 1 : classes.class_of[first];
  }
  return classes;
}

}  // namespace polychain
