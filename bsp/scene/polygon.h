// Convex parts of facets, and splitting them by planes. In 2D they are segments, held as polygons
// with two corners.
#pragma once

#include <cassert>
#include <cstdint>
#include <span>

#include "bsp/scene/scene.h"
#include "kernel/support/arena.h"

namespace polychain {

struct Corner {
  IntervalPoint approx;
  /// In 3D, a plane through the edge that starts here. In 2D, the one that ends the segment here.
  const Plane* edge;
  std::uint32_t vertex;  ///< Of the scene, or no_index if a split made this corner.
};

/// A strictly convex polygon in the plane of a facet, turning the same way as that facet.
struct Polygon {
  const Corner* corners;
  std::uint32_t size;
  std::uint32_t facet;

  [[nodiscard]] std::span<const Corner> all() const { return {corners, size}; }
  [[nodiscard]] FloatBox box() const {
    return FloatBox::around(
        size, [&](std::size_t i) -> const IntervalPoint& { return corners[i].approx; });
  }
};

/// Corner i, as the meeting of the polygon's plane with the planes of its two edges.
[[nodiscard]] inline ImplicitPoint implicit_point_of(const Scene& scene, const Polygon& polygon,
                                                     std::size_t i) {
  assert(i < polygon.size);
  const Corner& corner = polygon.corners[i];
  const Plane* before =
      polygon.size == 2 ? &scene.ground() : polygon.corners[(i == 0 ? polygon.size : i) - 1].edge;
  return {corner.approx, {&scene.plane(polygon.facet), before, corner.edge}, corner.vertex};
}

/// +1 if corner i is above the plane, -1 if below, 0 if on it.
[[nodiscard]] inline int side_of(const Scene& scene, const Polygon& polygon, std::size_t i,
                                 const Plane& plane) {
  const int side = plane.approximation.certain_side(polygon.corners[i].approx);
  return side != 0 ? side : scene.exact_side(implicit_point_of(scene, polygon, i), plane);
}

/// The parts of a polygon on either side of a plane. A missing part has no corners, and both are
/// missing if the polygon lies in the plane.
struct Sides {
  Polygon below;
  Polygon above;

  [[nodiscard]] const Polygon& on_side(int side) const { return side < 0 ? below : above; }
  [[nodiscard]] bool is_split() const { return below.size != 0 && above.size != 0; }
};

/// Makes and splits polygons. Their corners live in this thread's scratch arena.
class Clipper {
 public:
  /// The planes that polygons refer to go into `lasting`.
  Clipper(const Scene& scene, Arena& lasting) : scene_(scene), lasting_(&lasting) {}
  /// For corners that must outlast the task that makes them.
  Clipper(const Scene& scene, Arena& lasting, Arena& corners)
      : scene_(scene), lasting_(&lasting), scratch_(corners) {}
  /// For a lone scene, which keeps those planes itself.
  explicit Clipper(const Scene& scene) : scene_(scene) {}

  [[nodiscard]] Polygon whole(std::uint32_t facet) const;
  /// A polygon in the plane of a facet that covers all of that plane inside `box`.
  [[nodiscard]] Polygon covering(std::uint32_t facet, const FloatBox& box) const;
  [[nodiscard]] Sides split(const Polygon& polygon, const Plane& plane) const;
  /// Where the segment from a to b crosses a plane. It lies in the line in which p and q meet.
  [[nodiscard]] IntervalPoint crossing(const IntervalPoint& a, const IntervalPoint& b,
                                       const Plane& p, const Plane& q, const Plane& plane) const;

 private:
  [[nodiscard]] const Plane* keep(const Plane& plane) const {
    return lasting_ != nullptr ? lasting_->keep(plane) : &scene_.kept(plane);
  }
  [[nodiscard]] IntervalPoint locate(const Plane& p, const Plane& q, const Plane& r) const;
  [[nodiscard]] Sides split_segment(const Polygon& segment, const Plane& plane,
                                    int first_side) const;
  [[nodiscard]] Sides split_polygon(const Polygon& polygon, const Plane& plane,
                                    const std::int8_t* sides, std::uint32_t below,
                                    std::uint32_t above) const;

  const Scene& scene_;
  Arena* lasting_ = nullptr;
  Arena& scratch_ = Arena::scratch();
};

}  // namespace polychain
