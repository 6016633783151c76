#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "brep/assembly/points/precise_points.h"
#include "bsp/facets/fragments.h"
#include "kernel/support/lazy.h"

namespace polychain {

/// The candidates for the vertices of a boundary: the vertices of its scenes under their own
/// numbers, followed by the implicit points that splits made. One point may have several entries.
class PointPool {
 public:
  PointPool(std::shared_ptr<const BoundaryFragments> fragments,
            std::vector<ImplicitPoint> implicit_points);

  [[nodiscard]] const SceneList& scenes() const { return scenes_; }
  [[nodiscard]] int dimension() const { return scene_.dimension(); }
  [[nodiscard]] std::size_t size() const { return first_implicit_ + implicit_points_.size(); }
  [[nodiscard]] const IntervalPoint& approx(std::uint32_t i) const {
    if (i >= first_implicit_) return implicit(i).approx;
    const auto [scene, vertex] = scenes_.vertex(i);
    return scene.approx(vertex);
  }
  [[nodiscard]] PrecisePoint precise(std::uint32_t i) const;
  [[nodiscard]] const ExactPoint& point(std::uint32_t i) const;

  /// Whether an entry is the shortest decimal of the centre of its approximation.
  [[nodiscard]] bool is_double(std::uint32_t i) const {
    if (i >= first_implicit_) return false;
    const auto [scene, vertex] = scenes_.vertex(i);
    return scene.is_double(vertex);
  }

  /// Whether two entries are the same point.
  [[nodiscard]] bool coincide(std::uint32_t a, std::uint32_t b) const;
  /// Whether the construction of the points shows that all three lie on one line.
  [[nodiscard]] bool are_known_collinear(std::uint32_t a, std::uint32_t b, std::uint32_t c) const;
  // As for a PointSet.
  [[nodiscard]] IntervalPoint step(std::uint32_t from, std::uint32_t to) const;
  [[nodiscard]] int exact_turn(std::uint32_t a, std::uint32_t b, std::uint32_t c, int axis) const;

 private:
  [[nodiscard]] const ImplicitPoint& implicit(std::uint32_t i) const {
    return implicit_points_[i - first_implicit_];
  }
  [[nodiscard]] bool holds_edge(const Plane& plane, const Plane& along_edge) const;
  [[nodiscard]] bool is_known_on(std::uint32_t i, const Plane& plane) const;
  [[nodiscard]] bool is_known_at(std::uint32_t i, std::uint32_t meeting) const;

  std::shared_ptr<const BoundaryFragments> fragments_;
  const SceneList& scenes_;
  const Scene& scene_;  // Any of them can answer for an implicit point.
  std::uint32_t first_implicit_;
  std::vector<ImplicitPoint> implicit_points_;
  PrecisePoints precise_;
  std::vector<Lazy<ExactPoint>> exact_points_;
};

}  // namespace polychain
