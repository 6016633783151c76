#include "kernel/sort.h"

#include <algorithm>
#include <cmath>

#include "kernel/lists.h"
#include "kernel/parallel.h"

namespace polychain {
namespace {

struct Item {
  double key;
  std::uint32_t index;

  friend bool operator<(const Item& a, const Item& b) {
    return a.key < b.key || (a.key == b.key && a.index < b.index);
  }
};

/// Deals the items into buckets of equal width and sorts each of those, a few levels deep.
void sort_items(std::span<Item> items, int levels) {
  if (items.size() <= 32 || levels == 0) return std::sort(items.begin(), items.end());
  const auto [lowest, highest] = std::ranges::minmax(items, {}, &Item::key);
  const std::size_t count = std::min<std::size_t>(items.size() / 4, 1024);
  const double low = lowest.key;
  const double scale = static_cast<double>(count - 1) / (highest.key - low);
  if (!std::isfinite(scale)) return std::sort(items.begin(), items.end());
  const Lists<Item> buckets = group<Item>(count, [&](const auto& add) {
    for (const Item& item : items) add(static_cast<std::uint32_t>((item.key - low) * scale), item);
  });
  std::ranges::copy(buckets.items, items.begin());
  for_each_index(count, items.size() > 8192 ? 16 : count, [&](std::size_t i) {
    sort_items(items.subspan(buckets.starts[i], buckets[i].size()), levels - 1);
  });
}

}  // namespace

std::vector<std::uint32_t> sorted_order(std::span<const double> keys) {
  std::vector<Item> items(keys.size());
  for (std::uint32_t i = 0; i < keys.size(); ++i) items[i] = {keys[i], i};
  sort_items(items, 4);
  std::vector<std::uint32_t> order(keys.size());
  std::ranges::transform(items, order.begin(), &Item::index);
  return order;
}

}  // namespace polychain
