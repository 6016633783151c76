// The first hit of a ray on a boundary. The ray goes down a tree of boxes, nearer half first, and
// skips what lies beyond the best hit so far (the slab test of Kay and Kajiya, "Ray Tracing Complex
// Scenes", 1986, widened by its rounding errors).
//
// Its line meets a closed triangle unless it passes two of the edges on different sides. Those
// three signs are filtered and then exact, so no ray slips between neighbours. The hit itself is
// computed exactly from the plane of the face, and rounded once.
//
// A face whose plane holds the ray counts only if the ray starts on it. Otherwise the ray reaches
// it at an edge or a vertex, and hits another face there: if all faces at a point were parallel to
// the ray, the boundary would go on before that point.
#include "ops/query/first_hit.h"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

#include "kernel/geometry/coordinates.h"
#include "kernel/numeric/elimination.h"
#include "kernel/numeric/irrational.h"

namespace polychain {
namespace {

using BoxSides = std::span<const IntervalBox::Interval>;

/// Covers the roundings of the slab test and of a distance.
constexpr double slab_margin = 1 + 0x1p-40;

bool has_both_signs(const std::array<int, 3>& signs) {
  return std::ranges::min(signs) < 0 && std::ranges::max(signs) > 0;
}

std::span<const Integer> vector_part(const std::array<Integer, 4>& homogeneous) {
  return std::span(homogeneous).first(3);
}

Vec3 unit_normal(const ExactPlane& plane) {
  thread_local Integer square;
  thread_local Integer total;
  set_dot_product(total, vector_part(plane), vector_part(plane));
  Vec3 normal{};
  for (int axis = 0; axis < 3; ++axis) {
    set_product(square, plane[axis], plane[axis]);
    normal[axis] = sgn(plane[axis]) * nearest_root(square, total);
  }
  return normal;
}

class RayWalk {
 public:
  RayWalk(const Boundary& boundary, const BoxTree& tree, const ExactPoint& origin,
          const ExactPoint& direction)
      : boundary_(boundary),
        tree_(tree),
        origin_(origin),
        direction_(direction),
        start_(to_interval(origin)) {
    std::array<double, 4> row{};
    approximate_row(direction, row);
    const double length = std::sqrt(row[0] * row[0] + row[1] * row[1] + row[2] * row[2]);
    // A second point of the ray. The farther it is, the less its error tilts the line.
    double reach = max_norm(start_.centre);
    for (const auto& [low, high] : tree.box(tree.root())) reach += high - low;
    for (int axis = 0; axis < 3; ++axis) {
      unit_[axis] = row[axis] / length;
      ahead_.centre[axis] = start_.centre[axis] + reach * unit_[axis];
      // Finite, so that no product is NaN, and so large that the ray stays within its own error.
      inverse_[axis] = std::abs(unit_[axis]) < 0x1p-500 ? 0x1p500 : 1 / unit_[axis];
    }
    ahead_.error = (start_.error + rounding * (reach + max_norm(ahead_.centre))) * slack;
  }

  std::optional<RayHit> run() && {
    if (entry(tree_.box(tree_.root())) < infinity) descend(tree_.root());
    if (!hit_) return std::nullopt;
    const Integer weight = origin_[3] * per_;
    Integer coordinate;
    for (int axis = 0; axis < 3; ++axis) {
      set_product(coordinate, origin_[axis], per_);
      add_product(coordinate, direction_[axis], steps_);
      hit_->point[axis] = nearest<double>(coordinate, weight);
    }
    return hit_;
  }

 private:
  /// About the distance at which the ray enters a box, or infinity if it surely does not before the
  /// best hit.
  [[nodiscard]] double entry(BoxSides box) const {
    double in = 0;
    double out = limit_;
    for (int axis = 0; axis < 3; ++axis) {
      const double low =
          (box[axis].low - (start_.centre[axis] + 2 * start_.error)) * inverse_[axis];
      const double high =
          (box[axis].high - (start_.centre[axis] - 2 * start_.error)) * inverse_[axis];
      in = std::max(in, std::min(low, high));
      out = std::min(out, std::max(low, high));
    }
    return in <= out * slab_margin ? in : infinity;
  }

  void descend(const BoxTree::Subtree& subtree) {
    if (subtree.is_leaf()) {
      for (const std::uint32_t triangle : tree_.items(subtree)) {
        if (entry(tree_.box(triangle)) < infinity) test(triangle);
      }
      return;
    }
    const std::array halves = subtree.halves();
    const std::array entries{entry(tree_.box(halves[0])), entry(tree_.box(halves[1]))};
    const int nearer = entries[1] < entries[0] ? 1 : 0;
    for (const int i : {nearer, 1 - nearer}) {
      if (entries[i] < infinity && entries[i] <= limit_ * slab_margin) descend(halves[i]);
    }
  }

  void test(std::uint32_t triangle) {
    const Triangle& corners = boundary_.triangles().items[triangle];
    std::array<int, 3> sides{};
    for (int i = 0; i < 3; ++i) {
      sides[i] = certain_orientation(boundary_.approx(corners[i]),
                                     boundary_.approx(corners[(i + 1) % 3]), start_, ahead_);
      if (has_both_signs(sides)) return;
    }
    for (int i = 0; i < 3; ++i) {
      if (sides[i] != 0) continue;
      if (!exact_ahead_) exact_ahead_ = sum(origin_, direction_);
      sides[i] = orientation(boundary_.point(corners[i]), boundary_.point(corners[(i + 1) % 3]),
                             origin_, *exact_ahead_);
      if (has_both_signs(sides)) return;
    }
    const std::vector<std::uint32_t>& starts = boundary_.triangles().starts;
    const Face& face =
        boundary_.faces()[std::ranges::upper_bound(starts, triangle) - starts.begin() - 1];
    const bool is_in_plane = sides == std::array<int, 3>{};
    if (!is_in_plane || holds_origin(corners, main_axis(boundary_.normal_of(face))))
      offer(boundary_.plane_of(face));
  }

  /// \pre The origin lies in the plane of the triangle, which has area when seen along `axis`.
  [[nodiscard]] bool holds_origin(const Triangle& corners, int axis) const {
    std::array<int, 3> turns{};
    for (int i = 0; i < 3; ++i) {
      const std::uint32_t from = corners[i];
      const std::uint32_t to = corners[(i + 1) % 3];
      turns[i] = certain_turn(boundary_.approx(from), boundary_.approx(to), start_, axis);
      if (turns[i] == 0) turns[i] = turn(boundary_.point(from), boundary_.point(to), origin_, axis);
    }
    return !has_both_signs(turns);
  }

  /// Keeps the point where the line meets a plane, unless that is behind the origin or a known hit.
  void offer(const ExactPlane& plane) {
    Integer steps;
    Integer per;
    set_dot_product(steps, plane, origin_);
    set_dot_product(per, vector_part(plane), vector_part(direction_));
    if (sgn(steps) * sgn(per) > 0) return;
    steps = abs(steps);
    per = abs(per);
    if (sgn(steps) == 0) per = 1;
    const int order = hit_ ? cmp(steps * per_, steps_ * per) : -1;
    if (order > 0) return;
    const Vec3 normal = unit_normal(plane);
    if (order == 0) {
      if (squareness(normal) > squareness(hit_->normal)) hit_->normal = normal;
      return;
    }
    thread_local Integer above;
    thread_local Integer below;
    set_dot_product(above, vector_part(direction_), vector_part(direction_));
    above *= steps, above *= steps;
    set_product(below, per, origin_[3]), below *= below;
    hit_ = RayHit{nearest_root(above, below), {}, normal};
    limit_ = hit_->distance + tiny;
    steps_ = std::move(steps), per_ = std::move(per);
  }

  /// Ranks the faces at one point, without regard to the order in which they are found.
  [[nodiscard]] std::tuple<double, double, Vec3> squareness(const Vec3& normal) const {
    const double cosine = dot(normal, unit_);
    return {std::abs(cosine), -cosine, normal};
  }

  const Boundary& boundary_;
  const BoxTree& tree_;
  const ExactPoint& origin_;
  const ExactPoint& direction_;
  IntervalPoint start_;
  IntervalPoint ahead_{};
  std::optional<ExactPoint> exact_ahead_;  // Not the same point, but on the same ray.
  Vec3 unit_{};
  Vec3 inverse_{};

  std::optional<RayHit> hit_;
  double limit_ = infinity;
  // The hit's numerators are those of the origin, plus steps / per times those of the direction.
  Integer steps_;
  Integer per_;
};

}  // namespace

std::optional<RayHit> first_hit(const Boundary& boundary, const BoxTree& tree,
                                const ExactPoint& origin, const ExactPoint& direction) {
  if (boundary.vertex_count() == 0) return std::nullopt;
  return RayWalk(boundary, tree, origin, direction).run();
}

}  // namespace polychain
