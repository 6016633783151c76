// Filters that prove many triangles apart at once, in single precision. Unlike boxes, they are as
// sharp for long, slanting triangles as for any others.
#pragma once

#include <array>
#include <cassert>
#include <cstddef>
#include <cstdint>

#include "kernel/geometry/float_box.h"

namespace polychain {

/// A few shapes, with an array for each coordinate. All are in one BoxFrame.
struct TriangleBlock {
  static constexpr std::size_t capacity = 16;
  using Point = std::array<float, 3>;
  using Points = std::array<std::array<float, capacity>, 3>;  ///< By axis, then by shape.
  /// Bit i stands for shape i.
  using Mask = std::uint16_t;
  /// For each shape of one block, some of another.
  using Pairs = std::array<Mask, capacity>;

  Points lows{};
  Points highs{};
  Points normals{};  ///< Of unit length, or zero.
  std::array<Points, 3> corners{};
  std::uint32_t size = 0;
  Mask triangles = 0;  ///< Of the other shapes, only the boxes are known.
  float margin = 0;    ///< Whatever is this close to a triangle in each coordinate counts as it.

  [[nodiscard]] Mask all() const { return static_cast<Mask>((1U << size) - 1); }

  void clear() { size = triangles = 0; }
  void add(const FloatBox& box, const Point& normal = {}) {
    assert(size < capacity);
    put(box.low, lows, size);
    put(box.high, highs, size);
    put(normal, normals, size++);
  }

  /// Makes shape i a triangle. Its corners may coincide or lie on a line.
  void set_corners(std::size_t i, const std::array<Point, 3>& p) {
    const auto length = [](const Point& a, const Point& b) {
      return std::abs(a[0] - b[0]) + std::abs(a[1] - b[1]) + std::abs(a[2] - b[2]);
    };
    // They are sorted by the opposite edges, so the longest edge comes first. It is the likeliest
    // to give a separating axis.
    const std::array opposite{length(p[1], p[2]), length(p[2], p[0]), length(p[0], p[1])};
    const auto is_longer = [&](int a, int b) {
      return static_cast<int>(opposite[a] > opposite[b]);
    };
    const int first = is_longer(0, 1) + is_longer(0, 2);
    const int second = 1 - is_longer(0, 1) + is_longer(1, 2);
    put(p[0], corners[first], i);
    put(p[1], corners[second], i);
    put(p[2], corners[3 - first - second], i);
    triangles |= 1U << i;
  }

 private:
  static void put(const Point& point, Points& points, std::size_t i) {
    for (int axis = 0; axis < 3; ++axis) points[axis][i] = point[axis];
  }
};

// The next two take pairs out of `pairs`, and return the shapes of `a` that still have any.

/// Keeps those whose boxes meet, and whose normals have a dot product below `max_cosine`.
TriangleBlock::Mask keep_meeting_boxes(const TriangleBlock& a, const TriangleBlock& b,
                                       TriangleBlock::Pairs& pairs, float max_cosine = 2);
/// Keeps all but pairs of triangles that are certainly apart.
TriangleBlock::Mask keep_close_triangles(const TriangleBlock& a, const TriangleBlock& b,
                                         TriangleBlock::Pairs& pairs);

/// Those of some shapes that may meet a box of the same frame.
[[nodiscard]] TriangleBlock::Mask close_to_box(const TriangleBlock& block,
                                               TriangleBlock::Mask shapes, const FloatBox& box);

}  // namespace polychain
