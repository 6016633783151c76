// Polygons are split as in Sutherland and Hodgman's clipping, keeping both sides. Each edge carries
// a plane that contains it and differs from the polygon's own. A new corner is therefore the
// meeting of three known planes, and is computed exactly only if a filter fails. Both parts of a
// strictly convex polygon are strictly convex.
#include "bsp/scene/polygon.h"

#include <algorithm>
#include <cassert>

namespace polychain {
namespace {

/// Where the segment from a to b crosses a plane.
inline IntervalPoint interpolate(const IntervalPoint& a, const IntervalPoint& b,
                                 const ApproximatePlane& splitter) {
  const double from = splitter.value_at(a);
  const double inverse = 1 / (from - splitter.value_at(b));
  const double t = std::clamp(from * inverse, 0.0, 1.0);
  const double t_error =
      std::max(splitter.error_at(a), splitter.error_at(b)) * std::abs(inverse) + rounding;
  const Vec3 step = b.centre - a.centre;
  const double size = max_norm(a.centre) + max_norm(b.centre);
  return {{a.centre[0] + t * step[0], a.centre[1] + t * step[1], a.centre[2] + t * step[2]},
          (std::max(a.error, b.error) + t_error * max_norm(step) + rounding * size) * slack};
}

bool is_sharp_enough(const IntervalPoint& point) {
  return point.error < 0x1p-33 * max_norm(point.centre);
}

}  // namespace

Polygon Clipper::whole(std::uint32_t facet) const {
  const FacetVertices vertices = scene_.vertices(facet);
  const std::size_t size = vertices.size();
  auto* corners = scratch_.allocate<Corner>(size);
  for (std::size_t i = 0; i < size; ++i) {
    corners[i] = {scene_.approx(vertices[i]), &scene_.ground(), vertices[i]};
  }
  if (size == 2) return {corners, 2, facet};

  // An edge takes the plane of the neighbouring facet. If there is none, or it is coplanar or
  // nearly so, the edge gets a plane of its own.
  const Scene::PlacedInstance& instance = scene_.instances()[scene_.facet(facet).instance];
  const auto neighbours = instance.surface->neighbours(facet - instance.first_facet);
  const Plane& own = scene_.plane(facet);
  for (std::size_t i = 0; i < size; ++i) {
    const std::uint32_t neighbour = neighbours[instance.mirrored ? (2 * size - 2 - i) % size : i];
    corners[i].edge =
        neighbour == no_index ? &own : &scene_.plane(instance.first_facet + neighbour);
    if (corners[i].edge == &own || are_nearly_parallel(*corners[i].edge, own)) {
      corners[i].edge = keep(scene_.edge_plane(vertices[i], vertices[(i + 1) % size],
                                               main_axis(own.approximation.normal)));
    }
  }
  return {corners, static_cast<std::uint32_t>(size), facet};
}

Polygon Clipper::covering(std::uint32_t facet, const FloatBox& box) const {
  const Plane& own = scene_.plane(facet);
  const int axis = main_axis(own.approximation.normal);
  const bool faces_up = (own.approximation.normal[axis] > 0) != scene_.facet(facet).flipped;
  // The margin keeps these sides clear of the splitters that will trim them.
  const auto side = [&](int across, bool high) {
    const float margin = 0.0173F * box.extent(across);
    return keep(Plane::across(across, high ? box.high[across] + margin : box.low[across] - margin));
  };
  auto* corners = scratch_.allocate<Corner>(4);
  if (scene_.dimension() == 2) {
    for (int i = 0; i < 2; ++i) {
      const Plane* end = side(1 - axis, (i == 1) == (faces_up == (axis == 0)));
      corners[i] = {locate(own, scene_.ground(), *end), end, no_index};
    }
    return {corners, 2, facet};
  }
  const int u = (axis + (faces_up ? 1 : 2)) % 3;
  const int v = 3 - axis - u;
  const std::array edges{side(v, false), side(u, true), side(v, true), side(u, false)};
  for (int i = 0; i < 4; ++i) {
    corners[i] = {locate(own, *edges[(i + 3) % 4], *edges[i]), edges[i], no_index};
  }
  return {corners, 4, facet};
}

/// Approximates the meeting of three planes, from their exact rows if doubles are too inaccurate.
IntervalPoint Clipper::locate(const Plane& p, const Plane& q, const Plane& r) const {
  const IntervalPoint approx = meet(p.approximation, q.approximation, r.approximation);
  if (approx.error < 0x1p-26 * max_norm(approx.centre)) return approx;
  return to_interval(scene_.exact(ImplicitPoint{approx, {&p, &q, &r}, no_index}));
}

/// Interpolation compounds the errors of earlier splits, so once they have grown, the point is
/// located afresh from its three planes.
IntervalPoint Clipper::crossing(const IntervalPoint& a, const IntervalPoint& b, const Plane& p,
                                const Plane& q, const Plane& plane) const {
  const ApproximatePlane& splitter = plane.approximation;
  const IntervalPoint approx = interpolate(a, b, splitter);
  if (is_sharp_enough(approx)) return approx;
  if (!(approx.error < 0x1p-26 * max_norm(approx.centre))) return locate(p, q, plane);
  const IntervalPoint afresh = meet(p.approximation, q.approximation, splitter);
  return afresh.error < approx.error ? afresh : approx;
}

Sides Clipper::split(const Polygon& polygon, const Plane& plane) const {
  assert(polygon.size >= 2);
  auto* sides = scratch_.allocate<std::int8_t>(polygon.size + 1);
  std::uint32_t below = 0;
  std::uint32_t above = 0;
  for (std::size_t i = 0; i < polygon.size; ++i) {
    const int side = side_of(scene_, polygon, i, plane);
    sides[i] = static_cast<std::int8_t>(side);
    below += side < 0 ? 1 : 0;
    above += side > 0 ? 1 : 0;
  }
  if (below == 0 || above == 0) {
    return {below != 0 ? polygon : Polygon{}, above != 0 ? polygon : Polygon{}};
  }
  if (polygon.size == 2) return split_segment(polygon, plane, sides[0]);
  sides[polygon.size] = sides[0];
  return split_polygon(polygon, plane, sides, below, above);
}

Sides Clipper::split_segment(const Polygon& segment, const Plane& plane, int first_side) const {
  auto* corners = scratch_.allocate<Corner>(3);
  corners[0] = segment.corners[0];
  corners[2] = segment.corners[1];
  corners[1] = {crossing(corners[0].approx, corners[2].approx, scene_.plane(segment.facet),
                         scene_.ground(), plane),
                &plane, no_index};
  const Polygon first{corners, 2, segment.facet};
  const Polygon second{corners + 1, 2, segment.facet};
  return first_side < 0 ? Sides{first, second} : Sides{second, first};
}

Sides Clipper::split_polygon(const Polygon& polygon, const Plane& plane, const std::int8_t* sides,
                             std::uint32_t below, std::uint32_t above) const {
  // Each half has its own corners, and two on the plane.
  auto* corners = scratch_.allocate<Corner>(below + above + 4);
  const Sides halves{{corners, below + 2, polygon.facet},
                     {corners + below + 2, above + 2, polygon.facet}};
  std::array next{corners, corners + below + 2};
  for (std::size_t i = 0; i < polygon.size; ++i) {
    Corner corner = polygon.corners[i];
    if (sides[i] != 0) {
      *next[sides[i] > 0 ? 1 : 0]++ = corner;
      if (sides[i] + sides[i + 1] != 0) continue;
      const Corner& end = polygon.corners[i + 1 == polygon.size ? 0 : i + 1];
      // The usual case is written out, so that the point stays in registers.
      corner.approx = interpolate(corner.approx, end.approx, plane.approximation);
      if (!is_sharp_enough(corner.approx))
        corner.approx = crossing(polygon.corners[i].approx, end.approx, scene_.plane(polygon.facet),
                                 *corner.edge, plane);
      corner.vertex = no_index;
    }
    // The edge runs on into one half, while the other half turns along the plane.
    const std::size_t entered = sides[i + 1] > 0 ? 1 : 0;
    *next[entered]++ = corner;
    *next[1 - entered]++ = {corner.approx, &plane, corner.vertex};
  }
  assert(next[0] == corners + below + 2 && next[1] == corners + below + above + 4);
  return halves;
}

}  // namespace polychain
