#pragma once

#include <algorithm>
#include <array>

#include "kernel/geometry/double_box.h"
#include "kernel/geometry/float_box.h"

namespace polychain {

/// Maps a model into the unit cube around the origin, where floats are sharpest, however small or
/// far away the model is. The map keeps the order of coordinates, so boxes that meet still do.
class BoxFrame {
 public:
  explicit BoxFrame(const DoubleBox& model) {
    if (model.is_empty()) return;
    const Vec3 size = model.high - model.low;
    for (int axis = 0; axis < 3; ++axis) centre_[axis] = model.low[axis] + size[axis] / 2;
    scale_ = 1 / std::max({max_norm(size), 0x1p-60 * max_norm(centre_), 0x1p-900});
  }
  explicit BoxFrame(const FloatBox& model) : BoxFrame(in_doubles(model)) {}

  [[nodiscard]] std::array<float, 3> operator()(const Vec3& point, double shift = 0) const {
    const auto map = [&](int axis) {
      return static_cast<float>((point[axis] + shift - centre_[axis]) * scale_);
    };
    return {map(0), map(1), map(2)};
  }
  [[nodiscard]] FloatBox operator()(const DoubleBox& box, double margin = 0) const {
    return {(*this)(box.low, -margin), (*this)(box.high, margin)};
  }
  [[nodiscard]] FloatBox operator()(const FloatBox& box) const { return (*this)(in_doubles(box)); }

  /// At least the length of the image of a distance, or else more than the model's size.
  [[nodiscard]] float length(double distance) const {
    return static_cast<float>(std::min(4.0, distance * scale_ * (1 + 0x1p-20)));
  }

 private:
  static DoubleBox in_doubles(const FloatBox& box) {
    return {{box.low[0], box.low[1], box.low[2]}, {box.high[0], box.high[1], box.high[2]}};
  }

  Vec3 centre_{};
  double scale_ = 1;
};

}  // namespace polychain
