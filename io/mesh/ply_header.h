// The header of a PLY file, which says how its data is laid out.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "io/text/numbers.h"

namespace polychain::ply {

enum class Type : std::uint8_t {
  Int8,
  UInt8,
  Int16,
  UInt16,
  Int32,
  UInt32,
  Int64,
  UInt64,
  Float32,
  Float64
};

/// What a property means for the shape. The first three are also the axes.
enum class Role : std::uint8_t { X, Y, Z, Red, Green, Blue, Alpha, Corners, Strips, None };

struct Property {
  Type type;
  std::optional<Type> count_type;  ///< If it is a list.
  Role role;
};

struct Element {
  std::string_view name;
  std::size_t count;
  std::vector<Property> properties;
};

struct Header {
  std::optional<std::endian> byte_order;  ///< None for text.
  std::vector<Element> elements;
  std::size_t vertex_count = 0;
  std::string_view rest;  ///< Of the text, after the header.
};

/// \throws InputError; LimitError if the counts are beyond the limit.
[[nodiscard]] Header parse_header(const Text& text, const Limits& limits);

/// Where the data starts, if it is binary. Only the bytes before that may be decoded as text.
[[nodiscard]] std::optional<std::size_t> binary_start(std::string_view bytes);

}  // namespace polychain::ply
