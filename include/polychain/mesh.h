// The boundary of a solid in floating point.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

namespace polychain {

/// Triangles over shared vertices, counter-clockwise seen from outside.
struct Mesh {
  std::vector<std::array<double, 3>> vertices;
  std::vector<std::array<std::uint32_t, 3>> triangles;
};

/// The floating-point type that exact coordinates are rounded to.
enum class Precision { Single, Double };

}  // namespace polychain
