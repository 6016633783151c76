#pragma once

#include <cstdint>
#include <optional>

namespace polychain {

/// The bodies behind a triangle and in front of it. They are numbered from 1, and 0 is the outside.
/// In a mesh, a triangle faces the lower number, so neighbours in one wall face the same way.
struct Wall {
  std::uint32_t below = 1;
  std::uint32_t above = 0;

  [[nodiscard]] Wall reversed() const { return {above, below}; }
};

/// The one wall that two make when the body between them has no thickness left. Nothing if there is
/// no such body.
/// \pre They face the same way.
[[nodiscard]] inline std::optional<Wall> stacked(Wall a, Wall b) {
  if (a.above == b.below) return Wall{a.below, b.above};
  if (b.above == a.below) return Wall{b.below, a.above};
  return std::nullopt;
}

}  // namespace polychain
