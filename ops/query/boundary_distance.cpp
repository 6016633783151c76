// Unless two boundaries meet, each shell of one solid lies wholly inside the other or wholly
// outside, which one vertex tells. If none is inside, the distance is that between the boundaries.
//
// Few pairs of triangles, or of edges in 2D, need exact arithmetic. The gap between their shadows
// on any line is a lower bound. Doubles guess the best line, and a poor guess only weakens the
// bound. No such bound rules out an exact tie, of which parallel faces have many. Those are
// recognised because they lie behind the two planes that are square to the best pair at its ends.
#include "ops/query/boundary_distance.h"

#include <algorithm>
#include <cmath>

#include "kernel/numeric/elimination.h"
#include "kernel/support/disjoint_sets.h"
#include "ops/polyhedra/solid_cells.h"
#include "ops/query/locate_in_boundary.h"
#include "ops/query/pair_search.h"

namespace polychain {
namespace {

struct SearchableBoundary {
  explicit SearchableBoundary(const Solid& solid)
      : boundary(*boundary_of(solid)), tree(tree_over(boundary, *evaluation_of(solid).chain)) {}

  const Boundary& boundary;  // The solid keeps both.
  const BoxTree& tree;
};

/// A vertex of a shell of `part`, if the one that is tried lies in `whole`.
const ExactPoint* vertex_within(const SearchableBoundary& part, const SearchableBoundary& whole) {
  const Boundary& boundary = part.boundary;
  const auto own = part.tree.box(part.tree.root());
  const auto other = whole.tree.box(whole.tree.root());
  for (std::size_t axis = 0; axis < own.size(); ++axis) {
    if (own[axis].high < other[axis].low || other[axis].high < own[axis].low) return nullptr;
  }
  // In 2D the items are edges. Triangles would join an outline to its holes, through the interior.
  DisjointSets shells(boundary.vertex_count());
  for (const std::uint32_t item : part.tree.items(part.tree.root())) {
    const auto [a, b, c] = corners_of_item(boundary, item);
    shells.unite(a, b), shells.unite(a, c);
  }
  for (std::uint32_t vertex = 0; vertex < boundary.vertex_count(); ++vertex) {
    if (shells.find(vertex) != vertex) continue;
    checkpoint();
    const Point point = to_point(boundary.point(vertex), boundary.dimension());
    if (locate(whole.boundary, whole.tree, point) != Location::Outside)
      return &boundary.point(vertex);
  }
  return nullptr;
}

using RoughTriangle = std::array<IntervalPoint, 3>;

/// A lower bound on the squared distance of two triangles, from their shadows on a line.
double squared_gap_along(Vec3 line, const RoughTriangle& a, const RoughTriangle& b) {
  const double size = max_norm(line);
  if (!(size > 0)) return 0;
  for (double& x : line) x /= size;
  const auto shadow_of = [&](const RoughTriangle& triangle) {
    IntervalBox::Interval range{infinity, -infinity};
    for (const IntervalPoint& corner : triangle) {
      const Vec3 offset = corner.centre - a[0].centre;
      const double value = dot(line, offset);
      const double error = sum_norm(line) * (corner.error + rounding * max_norm(offset)) * slack;
      range = {std::min(range.low, value - error), std::max(range.high, value + error)};
    }
    return range;
  };
  const IntervalBox::Interval p = shadow_of(a);
  const IntervalBox::Interval q = shadow_of(b);
  const double gap = std::max({0.0, p.low - q.high, q.low - p.high});
  return gap * gap / dot(line, line);
}

Vec3 rough_normal(const RoughTriangle& triangle) {
  return cross(triangle[1].centre - triangle[0].centre, triangle[2].centre - triangle[0].centre);
}

/// About the shortest vector from the segment p + s u to the segment p + r + t v.
Vec3 between_segments(const Vec3& r, const Vec3& u, const Vec3& v) {
  const auto share = [](double above, double below) {
    return below > 0 ? std::clamp(above / below, 0.0, 1.0) : 0.0;
  };
  const double uu = dot(u, u);
  const double uv = dot(u, v);
  const double vv = dot(v, v);
  const double on_line = share(dot(u, r) * vv - dot(v, r) * uv, uu * vv - uv * uv);
  const double t = share(on_line * uv - dot(v, r), vv);
  const double s = share(t * uv + dot(u, r), uu);
  return {r[0] + t * v[0] - s * u[0], r[1] + t * v[1] - s * u[1], r[2] + t * v[2] - s * u[2]};
}

/// About the shortest vector from an edge of one triangle to an edge of the other.
Vec3 between_edges(const RoughTriangle& a, const RoughTriangle& b) {
  Vec3 shortest = b[0].centre - a[0].centre;
  for (int i = 0; i < 3; ++i) {
    for (int j = 0; j < 3; ++j) {
      const Vec3 gap =
          between_segments(b[j].centre - a[i].centre, a[(i + 1) % 3].centre - a[i].centre,
                           b[(j + 1) % 3].centre - b[j].centre);
      if (dot(gap, gap) < dot(shortest, shortest)) shortest = gap;
    }
  }
  return shortest;
}

/// An item of a boundary's tree.
class BoundaryItem {
 public:
  BoundaryItem(const Boundary& boundary, std::uint32_t item)
      : boundary_(boundary), corners_(corners_of_item(boundary, item)) {}

  [[nodiscard]] RoughTriangle rough() const {
    return {boundary_.approx(corners_[0]), boundary_.approx(corners_[1]),
            boundary_.approx(corners_[2])};
  }

  [[nodiscard]] bool lies_in(const ExactPlane& half_space) const {
    return std::ranges::all_of(corners_, [&](std::uint32_t corner) {
      return dot_sign(half_space, boundary_.point(corner)) <= 0;
    });
  }

  /// As a SupportMap.
  Row operator()(std::span<const Integer> direction) const {
    const ExactPoint* best = nullptr;
    Integer best_value;
    Integer value;
    for (const std::uint32_t corner : corners_) {
      const ExactPoint& point = boundary_.point(corner);
      set_dot_product(value, direction, std::span(point).first(3));
      if (best != nullptr && value * (*best)[3] <= best_value * point[3]) continue;
      best = &point;
      std::swap(best_value, value);
    }
    return {best->begin(), best->end()};
  }

 private:
  const Boundary& boundary_;
  Triangle corners_;
};

/// The half-space whose point nearest to `to` is `from`.
/// \pre The two have the same last entry.
ExactPlane half_space_behind(const Row& from, const Row& to) {
  ExactPlane plane;
  for (int axis = 0; axis < 3; ++axis) {
    plane[axis] = to[axis] - from[axis];
    subtract_product(plane[3], plane[axis], from[axis]);
    plane[axis] *= from[3];
  }
  make_primitive(plane);
  return plane;
}

class BoundaryPairSearch final : public PairSearch {
 public:
  BoundaryPairSearch(const SearchableBoundary& a, const SearchableBoundary& b)
      : PairSearch(a.tree, b.tree), first_(a.boundary), second_(b.boundary) {}

 private:
  void visit(std::uint32_t item_a, std::uint32_t item_b) override {
    const BoundaryItem a(first_, item_a);
    const BoundaryItem b(second_, item_b);
    const RoughTriangle p = a.rough();
    const RoughTriangle q = b.rough();
    const auto separates = [&](const Vec3& line) {
      return is_too_far(squared_gap_along(line, p, q));
    };
    if (separates(rough_normal(p)) || separates(rough_normal(q)) || separates(between_edges(p, q)))
      return;
    if (behind_ && a.lies_in((*behind_)[0]) && b.lies_in((*behind_)[1])) return;
    if (const NearestPair* best = offer(nearest_pair(3, a, b))) {
      behind_ = {half_space_behind(best->on_a, best->on_b),
                 half_space_behind(best->on_b, best->on_a)};
    }
  }

  const Boundary& first_;
  const Boundary& second_;
  std::optional<std::array<ExactPlane, 2>> behind_;  // Each end of the best pair.
};

}  // namespace

NearestPair nearest_by_boundaries(const Solid& a, const Solid& b) {
  const SearchableBoundary first(a);
  const SearchableBoundary second(b);
  const ExactPoint* shared = vertex_within(first, second);
  if (shared == nullptr) shared = vertex_within(second, first);
  if (shared == nullptr) return BoundaryPairSearch(first, second).run();
  const Row point(shared->begin(), shared->end());
  return {point, point, 0};
}

}  // namespace polychain
