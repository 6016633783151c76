#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "brep/triangulate/triangulate.h"

namespace polychain {

/// Triangles that know their neighbours. Half-edge 4 t + i runs from corner i of triangle t to the
/// next corner.
struct LinkedTriangles {
  /// A twin of border + e stands for edge e of the region. One of no_index is not made yet.
  static constexpr std::uint32_t border = std::uint32_t{1} << 31;

  struct Item {
    Triangle corners;
    std::array<std::uint32_t, 3> twins;
    std::uint32_t label;  ///< Equal only within one connected part.
  };
  std::vector<Item> items;

  [[nodiscard]] static std::uint32_t next(std::uint32_t h) { return h % 4 == 2 ? h - 2 : h + 1; }
  [[nodiscard]] static std::uint32_t previous(std::uint32_t h) {
    return h % 4 == 0 ? h + 2 : h - 1;
  }
  /// The first half-edge of the triangle that would be added next.
  [[nodiscard]] std::uint32_t end() const { return static_cast<std::uint32_t>(4 * items.size()); }
  [[nodiscard]] std::uint32_t& origin(std::uint32_t h) { return items[h / 4].corners[h % 4]; }
  [[nodiscard]] std::uint32_t& twin(std::uint32_t h) { return items[h / 4].twins[h % 4]; }

  void join(std::uint32_t h, std::uint32_t other) {
    twin(h) = other;
    if (other < border) twin(other) = h;
  }
};

}  // namespace polychain
