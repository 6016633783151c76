// Joins the results of parallel blocks, in order.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <vector>

#include <polychain/error.h>

#include "kernel/lists.h"

namespace polychain {

template <class T>
[[nodiscard]] std::vector<T> concatenate(std::vector<std::vector<T>> parts) {
  if (parts.size() == 1) return std::move(parts.front());
  std::size_t size = 0;
  for (const auto& part : parts) size += part.size();
  std::vector<T> all;
  all.reserve(size);
  for (auto& part : parts) {
    all.insert(all.end(), part.begin(), part.end());
    part = std::vector<T>();
  }
  return all;
}

template <class T>
[[nodiscard]] Lists<T> concatenate(std::vector<Lists<T>> parts) {
  if (parts.size() == 1) return std::move(parts.front());
  std::size_t lists = 0;
  std::size_t items = 0;
  for (const auto& part : parts) lists += part.size(), items += part.items.size();
  if (items > std::numeric_limits<std::uint32_t>::max())
    throw LimitError("the result is too large");
  Lists<T> all;
  all.starts.reserve(lists + 1);
  all.items.reserve(items);
  for (auto& part : parts) {
    const auto offset = static_cast<std::uint32_t>(all.items.size());
    for (std::size_t i = 1; i <= part.size(); ++i) all.starts.push_back(offset + part.starts[i]);
    all.items.insert(all.items.end(), part.items.begin(), part.items.end());
    part = Lists<T>();
  }
  return all;
}

}  // namespace polychain
