#pragma once

#include <algorithm>
#include <limits>
#include <span>

#include "kernel/point.h"

namespace polychain {

/// The box around some rounded points. Without any, `low` is above `high`.
struct RoundedBox {
  static constexpr double far = std::numeric_limits<double>::infinity();

  Vec3 low{far, far, far};
  Vec3 high{-far, -far, -far};

  RoundedBox() = default;
  explicit RoundedBox(std::span<const Vec3> points) { add(points); }

  void add(std::span<const Vec3> points) {
    for (const Vec3& point : points) {
      for (int i = 0; i < 3; ++i) {
        low[i] = std::min(low[i], point[i]);
        high[i] = std::max(high[i], point[i]);
      }
    }
  }
};

}  // namespace polychain
