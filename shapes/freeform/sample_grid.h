// The values of a function on a regular grid, and where it passes a level between them.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include <polychain/freeform.h>

#include "kernel/geometry/point.h"
#include "kernel/support/job.h"

namespace polychain {

/// Points are numbered with x running fastest. A *step* is a set of axes, as three bits, and leads
/// from a point to the next one along each of those axes at once.
class SampleGrid {
 public:
  /// An edge or a diagonal from a point, or with a step of zero the point itself.
  struct Link {
    std::uint32_t point;
    std::uint32_t step;

    friend auto operator<=>(const Link&, const Link&) = default;
  };

  /// Samples the function, which must outlive the grid.
  /// \pre The box has an interior, and the edge length is positive.
  /// \throws What level_set() does for a grid and for values.
  SampleGrid(const ScalarField& function, double level, const Box& bounds,
             const Number& edge_length);

  /// The number of points along an axis.
  [[nodiscard]] std::uint32_t size(int axis) const {
    return static_cast<std::uint32_t>(ticks_[axis].size());
  }
  [[nodiscard]] std::uint32_t end_of(Link link) const { return link.point + offsets_[link.step]; }
  [[nodiscard]] bool is_inside(std::uint32_t point) const { return values_[point] <= level_; }
  /// The point at a share of the way along a link.
  [[nodiscard]] Vec3 position(Link link, double share = 0) const;

  /// For each link, the share of the way at which the function passes the level.
  /// \pre Each has just one end inside, or else a step of zero.
  [[nodiscard]] std::vector<double> crossings(std::span<const Link> links,
                                              std::optional<double> tolerance) const;

 private:
  void sample(std::span<const Vec3> points, std::span<double> values) const;
  void find_crossings(std::span<const Link> links, int halvings, std::span<double> shares) const;

  const ScalarField& function_;
  double level_;
  MemoryCharge charge_;
  std::array<std::vector<double>, 3> ticks_;
  std::array<std::uint32_t, 8> offsets_{};  // By step.
  std::vector<double> values_;
};

}  // namespace polychain
