// A parallel bucket sort. Items are distributed by key into buckets of equal width, which are then
// sorted alike, a few levels deep. Small buckets are sorted by insertion. Keys that stay crowded go
// to std::sort, so the worst case is O(n log n). A key's bucket never falls as the key rises, and
// ties go by index, so the order is unique.
//
// It is kept because it beats tbb::parallel_sort: see sort_keys in bench/kernel_bench.cpp.
#include "kernel/parallel/sort.h"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <functional>
#include <utility>

#include "kernel/parallel/bulk.h"
#include "kernel/support/arena.h"

namespace polychain {
namespace {

struct Item {
  double key;
  std::uint32_t index;

  friend bool operator<(const Item& a, const Item& b) {
    return a.key < b.key || (a.key == b.key && a.index < b.index);
  }
};

constexpr std::size_t block_size = 8192;
constexpr std::size_t small_bucket = 16;

/// Copies `items` into buckets in `out`, keeping their order within each. Returns the buckets'
/// ends, or nothing if the keys are too close together.
std::span<const std::uint32_t> distribute(std::span<const Item> items, Item* out) {
  const std::size_t blocks = (items.size() + block_size - 1) / block_size;
  const auto for_each_part = [&](const auto& visit) {
    for_each_block(items.size(), block_size, [&](std::size_t begin, std::size_t end) {
      visit(begin / block_size, items.subspan(begin, end - begin));
    });
  };
  const std::span extremes(Arena::scratch().allocate<double>(2 * blocks), 2 * blocks);
  for_each_part([&](std::size_t block, std::span<const Item> part) {
    double low = part.front().key;
    double high = low;
    for (const Item& item : part) low = std::min(low, item.key), high = std::max(high, item.key);
    extremes[2 * block] = low;
    extremes[2 * block + 1] = high;
  });
  const auto range = std::ranges::minmax(extremes);
  const std::size_t count = blocks > 1 ? 512 : 2 * items.size();
  const double scale = static_cast<double>(count - 1) / (range.max - range.min);
  if (!std::isfinite(scale) || scale == 0) return {};
  const auto bucket_of = [&](const Item& item) {
    return static_cast<std::uint32_t>((item.key - range.min) * scale);
  };

  auto* places = Arena::scratch().allocate<std::uint32_t>(blocks * count);
  for_each_part([&](std::size_t block, std::span<const Item> part) {
    std::fill_n(places + block * count, count, 0);
    for (const Item& item : part) ++places[block * count + bucket_of(item)];
  });
  std::uint32_t total = 0;
  for (std::size_t bucket = 0; bucket < count; ++bucket) {
    for (std::size_t i = bucket; i < blocks * count; i += count) {
      total += std::exchange(places[i], total);
    }
  }
  for_each_part([&](std::size_t block, std::span<const Item> part) {
    for (const Item& item : part) out[places[block * count + bucket_of(item)]++] = item;
  });
  return {places + (blocks - 1) * count, count};
}

/// Takes linear time if each item is within a few places of its own.
void insertion_sort(std::span<Item> items) {
  for (std::size_t i = 1; i < items.size(); ++i) {
    const Item item = items[i];
    std::size_t place = i;
    for (; place > 0 && item.key < items[place - 1].key; --place) items[place] = items[place - 1];
    items[place] = item;
  }
}

/// Writes the sorted indices to `order`. Both `items` and `spare`, which is as long, get scrambled.
/// \pre Items with equal keys are in order.
void sort_items(std::span<Item> items, Item* spare, std::uint32_t* order, int levels) {
  const Arena::Scope scope(Arena::scratch());
  const auto ends = items.size() > small_bucket && levels > 0 ? distribute(items, spare)
                                                              : std::span<const std::uint32_t>();
  if (ends.empty()) {
    items.size() > small_bucket ? std::sort(items.begin(), items.end()) : insertion_sort(items);
    std::ranges::transform(items, order, &Item::index);
    return;
  }
  const std::size_t grain = 1 + ends.size() * (block_size / 4) / items.size();
  for_each_block(ends.size(), grain, [&](std::size_t first, std::size_t last) {
    // Small buckets in a row are sorted as one.
    std::size_t done = first == 0 ? 0 : ends[first - 1];
    const auto sort_up_to = [&](std::size_t end) {
      insertion_sort({spare + done, spare + end});
      std::transform(spare + done, spare + end, order + done, std::mem_fn(&Item::index));
    };
    for (std::size_t begin = done; const std::size_t end : ends.subspan(first, last - first)) {
      if (end - begin > small_bucket) {
        sort_up_to(begin);
        sort_items({spare + begin, spare + end}, items.data() + begin, order + begin, levels - 1);
        done = end;
      }
      begin = end;
    }
    sort_up_to(ends[last - 1]);
  });
}

}  // namespace

std::vector<std::uint32_t> sorted_order(std::span<const double> keys) {
  assert(std::ranges::none_of(keys, [](double key) { return std::isnan(key); }));
  const auto items = std::make_unique_for_overwrite<Item[]>(2 * keys.size());
  for_each_index(keys.size(), block_size, [&](std::uint32_t i) { items[i] = {keys[i], i}; });
  std::vector<std::uint32_t> order = filled<std::uint32_t>(keys.size());
  sort_items({items.get(), keys.size()}, items.get() + keys.size(), order.data(), 6);
  return order;
}

}  // namespace polychain
