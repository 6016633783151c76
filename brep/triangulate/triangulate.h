// Exact triangulation of planar regions with holes.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "kernel/geometry/point.h"

namespace polychain {

using Triangle = std::array<std::uint32_t, 3>;

struct Edge {
  std::uint32_t from;
  std::uint32_t to;

  friend auto operator<=>(const Edge&, const Edge&) = default;
};

/// Numbered points, in doubles and exactly.
class PointSet {
 public:
  virtual ~PointSet() = default;
  [[nodiscard]] virtual const IntervalPoint& approx(std::uint32_t i) const = 0;
  [[nodiscard]] virtual const ExactPoint& point(std::uint32_t i) const = 0;

  // These two are asked where a filter has failed. A set may know a cheaper way than point().
  /// The vector from one point to another.
  [[nodiscard]] virtual IntervalPoint step(std::uint32_t from, std::uint32_t to) const;
  /// +1 if a, b, c are counter-clockwise seen from the positive end of `axis`, 0 if collinear.
  [[nodiscard]] virtual int exact_turn(std::uint32_t a, std::uint32_t b, std::uint32_t c,
                                       int axis) const;

  /// Whether several threads may use the set at once.
  [[nodiscard]] virtual bool is_thread_safe() const { return false; }
};

/// Looking at a plane from the positive end of an axis, or from the other.
struct View {
  int axis = 2;
  bool from_behind = false;

  /// From the side that a plane's normal points to.
  [[nodiscard]] static View facing(const Vec3& normal) {
    const int axis = main_axis(normal);
    return {axis, normal[axis] < 0};
  }
  /// +1 if a, b, c look counter-clockwise, -1 if clockwise, 0 if they are collinear.
  [[nodiscard]] int turn(const PointSet& points, std::uint32_t a, std::uint32_t b,
                         std::uint32_t c) const;
};

/// The triangles of a region, and its parts: the components of its interior, numbered from 0.
struct Tiling {
  std::vector<Triangle> triangles;  ///< Counter-clockwise, and none of zero area.
  std::vector<std::uint32_t> part_of_triangle;
  std::vector<std::uint32_t> part_of_edge;
  std::vector<std::uint32_t> outer_edges;  ///< For each part, an edge of its outer loop.
};

/// Tiles the region on the left of `edges` by a sweep, and then flips slivers away. A large region
/// is done in parallel, if the points allow it.
/// \pre The edges form cycles around a region that they cover once. They meet only at their ends,
/// which may be shared by any number, and different numbers are different points.
/// The triangles also respect an edge inside the region that is given in both directions, and a
/// lone point inside it that is given as an edge to itself.
[[nodiscard]] Tiling triangulate(const PointSet& points, std::span<const Edge> edges, View view);

/// Adds the triangles of a strictly convex loop.
void triangulate_convex(std::span<const std::uint32_t> loop, std::vector<Triangle>& out);
/// The same into room for two triangles less than the loop has vertices. Returns the end of that.
Triangle* triangulate_convex(std::span<const std::uint32_t> loop, Triangle* out);

}  // namespace polychain
