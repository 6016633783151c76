// Mostly the operand's surface passes the patch by, or only touches its edge, and then one ray, in
// doubles, tells whether the patch is inside it or outside. Otherwise the section is drawn, from
// just the facets in the arrangement's strip. A vertex in the plane counts as lying on the far side
// of the section, so each facet that it meets is entered and left once, and gives one edge.
#include "ops/labels/paint/section.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "bsp/scene/facet_rows.h"

namespace polychain::paint {

Patch::Patch(std::vector<IntervalPoint> points, std::function<ExactPoint(std::size_t)> exact_at)
    : corners(std::move(points)),
      exact(std::move(exact_at)),
      box(FloatBox::around(corners.size(), [&](std::size_t i) { return corners[i]; })) {
  constexpr std::array weights{1237.0 / 4096, 1571.0 / 4096, 1288.0 / 4096};
  for (int i = 0; i < 3; ++i) {
    for (int axis = 0; axis < 3; ++axis)
      sample.centre[axis] += weights[i] * corners[i].centre[axis];
    sample.error += corners[i].error + rounding * max_norm(corners[i].centre);
  }
}

std::span<const Integer> Section::own_plane() {
  const auto& placement = operand_.instance.placement;
  if (!placement) return frame_.plane();
  if (own_plane_.empty()) own_plane_ = placement->preimage(frame_.plane());
  return own_plane_;
}

int Section::side_of(std::uint32_t vertex) {
  if (const int side = frame_.approximation().certain_side(operand_.points()[vertex])) return side;
  const auto [entry, is_new] = sides_.try_emplace(vertex);
  if (is_new) entry->second = dot_sign(own_plane(), operand_.instance.surface->vertex(vertex));
  return entry->second;
}

bool Section::is_in_plane(std::uint32_t facet) {
  return std::ranges::all_of(spanning_vertices(operand_.instance, facet),
                             [&](std::uint32_t v) { return side_of(v) == 0; });
}

int Section::facing_of(std::uint32_t facet) const {
  const auto [a, b, c] = spanning_vertices(operand_.instance, facet);
  const auto points = operand_.points();
  for (const std::uint32_t v : {a, b, c}) {
    if (frame_.approximation().certain_side(points[v]) != 0) return 0;
  }
  const int axis = frame_.view().axis;
  int sign = certain_turn(points[a], points[b], points[c], axis);
  if (sign == 0) sign = turn(operand_.exact(a), operand_.exact(b), operand_.exact(c), axis);
  return frame_.view().from_behind ? -sign : sign;
}

std::uint32_t Section::draw_vertex(Arrangement& arrangement, std::uint32_t vertex) {
  const auto [entry, is_new] = points_.try_emplace(std::uint64_t{vertex} << 32 | vertex);
  if (is_new) entry->second = arrangement.add_point(operand_.exact(vertex));
  return entry->second;
}

std::uint32_t Section::draw_crossing(Arrangement& arrangement, std::uint32_t beyond,
                                     std::uint32_t other) {
  if (side_of(other) == 0) return draw_vertex(arrangement, other);
  const auto [low, high] = std::minmax(beyond, other);
  const auto [entry, is_new] = points_.try_emplace(std::uint64_t{low} << 32 | high);
  if (is_new) {
    const auto& [surface, placement] = operand_.instance;
    ExactPoint point = crossing_of(own_plane(), surface->vertex(low), surface->vertex(high));
    entry->second = arrangement.add_point(placement ? image(*placement, point) : std::move(point));
  }
  return entry->second;
}

std::uint32_t Section::draw(Arrangement& arrangement, int side) {
  checkpoint();
  const std::uint32_t layer = arrangement.add_layer();
  const bool is_flat = operand_.instance.surface->dimension() == 2;
  const bool is_reversed = (!is_flat && side == inner) != operand_.instance.is_mirrored();
  for (const std::uint32_t facet : operand_.facets_near(arrangement.strip())) {
    const auto corners = operand_.corners(facet);
    Edge edge{no_index, no_index};
    if (is_flat) {
      edge = {draw_vertex(arrangement, corners[0]), draw_vertex(arrangement, corners[1])};
    } else {
      std::uint32_t from = corners.back();
      bool was_beyond = side_of(from) == side;
      for (const std::uint32_t to : corners) {
        const bool is_beyond = side_of(to) == side;
        if (was_beyond && !is_beyond) edge.from = draw_crossing(arrangement, from, to);
        if (is_beyond && !was_beyond) edge.to = draw_crossing(arrangement, to, from);
        from = to;
        was_beyond = is_beyond;
      }
    }
    if (is_reversed) std::swap(edge.from, edge.to);
    if (edge.from != edge.to) arrangement.add_edge(edge, layer);
  }
  return layer;
}

std::uint32_t Section::layer_of(Arrangement& arrangement, int side) {
  std::uint32_t& layer = layers_[side == outer ? 1 : 0];
  if (layer == no_index) layer = draw(arrangement, side);
  return layer;
}

bool Section::reaches(std::uint32_t facet, int side) {
  return std::ranges::any_of(operand_.corners(facet),
                             [&](std::uint32_t v) { return side_of(v) == side; });
}

// The side of a facet's plane that all the inside of the patch is on, or 0 if there may be none.
int Section::side_of_patch(const Patch& patch, std::uint32_t facet) const {
  const ApproximatePlane plane = operand_.plane_of(facet);
  const int side = plane.certain_side(patch.sample);
  const auto is_across = [&](const IntervalPoint& p) { return plane.certain_side(p) == -side; };
  if (side == 0 || std::ranges::any_of(patch.corners, is_across)) return 0;
  std::optional<ExactPlane> exact;
  for (std::size_t i = 0; i < patch.corners.size(); ++i) {
    if (plane.certain_side(patch.corners[i]) != 0) continue;
    if (!exact) {
      exact =
          facet_plane(operand_.instance, facet, [&](std::uint32_t v) { return operand_.exact(v); });
    }
    if (dot_sign(*exact, patch.exact(i)) == -side) return 0;
  }
  return side;
}

Truth Section::holds(const Patch& patch, int side) {
  const bool is_convex = operand_.instance.surface->fill() == Surface::Fill::Convex;
  const auto is_beyond = [&](std::uint32_t v) { return side_of(v) == side; };
  bool is_clear = true;
  for (const std::uint32_t facet : operand_.facets_near(patch.box)) {
    if (!reaches(facet, side) || std::ranges::all_of(operand_.corners(facet), is_beyond)) continue;
    const int height = side_of_patch(patch, facet);
    if (is_convex && height > 0) return Truth::False;
    if (!is_convex && height == 0) return Truth::Open;
    is_clear = is_clear && height != 0;
  }
  return is_clear ? holds(patch.sample, side) : Truth::Open;
}

// The winding number just beside a point of the plane, from a ray along the view's axis.
Truth Section::holds(const IntervalPoint& point, int side) {
  const int axis = frame_.view().axis;
  const int direction = frame_.view().from_behind ? -side : side;
  FloatBox ray = FloatBox::around(1, [&](std::size_t) { return point; });
  (direction > 0 ? ray.high : ray.low)[axis] =
      static_cast<float>(direction) * std::numeric_limits<float>::infinity();
  const auto points = operand_.points();
  int winding = 0;
  for (const std::uint32_t facet : operand_.facets_near(ray)) {
    const auto corners = operand_.corners(facet);
    int least = 1;
    int most = -1;
    for (std::size_t i = 0, before = corners.size() - 1; i < corners.size(); before = i++) {
      const int sign = certain_turn(points[corners[before]], points[corners[i]], point, axis);
      least = std::min(least, sign);
      most = std::max(most, sign);
    }
    if ((least < 0 && most > 0) || !reaches(facet, side)) continue;
    const int height = operand_.plane_of(facet).certain_side(point);
    if (least == 0 || most == 0 || height == 0) return Truth::Open;
    const int leaving = (operand_.instance.is_mirrored() ? -most : most) * direction;
    if (height * leaving < 0) winding += leaving;
  }
  return truth_of(operand_.encloses(winding));
}

}  // namespace polychain::paint
