// Numbers in binary files.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <string>

namespace polychain {

template <class T>
[[nodiscard]] T load(const char* at, std::endian order = std::endian::little) {
  std::array<char, sizeof(T)> bytes{};
  std::memcpy(bytes.data(), at, sizeof(T));
  if (order != std::endian::native) std::ranges::reverse(bytes);
  return std::bit_cast<T>(bytes);
}

/// Appends numbers in little-endian order.
template <class... T>
void append_binary(std::string& out, T... values) {
  std::array<char, (sizeof(T) + ...)> bytes{};
  char* at = bytes.data();
  const auto store = [&](auto value) {
    std::memcpy(at, &value, sizeof value);
    if (std::endian::native != std::endian::little) std::reverse(at, at + sizeof value);
    at += sizeof value;
  };
  (store(values), ...);
  out.append(bytes.data(), bytes.size());
}

}  // namespace polychain
