// What doubles leave open is asked of the points' construction, which can show that a value is
// zero, then of double-doubles, which can show that it is not, and only then of GMP.
#include "brep/assembly/points/point_pool.h"

#include <algorithm>
#include <utility>

namespace polychain {

PointPool::PointPool(std::shared_ptr<const BoundaryFragments> fragments,
                     std::vector<ImplicitPoint> implicit_points)
    : fragments_(std::move(fragments)),
      scenes_(fragments_->scenes),
      scene_(scenes_.front()),
      first_implicit_(scenes_.vertex_count()),
      implicit_points_(std::move(implicit_points)),
      exact_points_(implicit_points_.size()) {}

PrecisePoint PointPool::precise(std::uint32_t i) const {
  if (i >= first_implicit_) return precise_.meeting(scene_, implicit(i));
  const auto [scene, vertex] = scenes_.vertex(i);
  return precise_.vertex(scene, vertex);
}

const ExactPoint& PointPool::point(std::uint32_t i) const {
  if (i < first_implicit_) {
    const auto [scene, vertex] = scenes_.vertex(i);
    return scene.exact(vertex);
  }
  return exact_points_[i - first_implicit_].get([&] { return scene_.exact(implicit(i)); });
}

/// Whether a plane is known to hold the two vertices that define a plane of the kind Edge.
bool PointPool::holds_edge(const Plane& plane, const Plane& along_edge) const {
  const Scene& scene = along_edge.owner != nullptr ? *along_edge.owner : scene_;
  return scene.is_known_on(along_edge.first(), plane) &&
         scene.is_known_on(along_edge.second(), plane);
}

bool PointPool::is_known_on(std::uint32_t i, const Plane& plane) const {
  if (i < first_implicit_) {
    const auto [scene, vertex] = scenes_.vertex(i);
    return scene.is_known_on(vertex, plane);
  }
  const auto& own = implicit(i).planes;
  if (own[0]->is(plane) || own[1]->is(plane) || own[2]->is(plane)) return true;
  // If two of its planes hold an edge, the point lies on that line, and on every plane through it.
  for (std::size_t k = 0; k < 3; ++k) {
    if (own[k]->kind() == Plane::Kind::Edge && holds_edge(plane, *own[k]) &&
        (holds_edge(*own[(k + 1) % 3], *own[k]) || holds_edge(*own[(k + 2) % 3], *own[k]))) {
      return true;
    }
  }
  return false;
}

bool PointPool::is_known_at(std::uint32_t i, std::uint32_t meeting) const {
  return meeting >= first_implicit_ &&
         std::ranges::all_of(implicit(meeting).planes,
                             [&](const Plane* plane) { return is_known_on(i, *plane); });
}

bool PointPool::coincide(std::uint32_t a, std::uint32_t b) const {
  if (max_norm(approx(a).centre - approx(b).centre) > (approx(a).error + approx(b).error) * slack)
    return false;
  if (a > b) std::swap(a, b);
  if (is_known_at(a, b) || is_known_at(b, a)) return true;
  // Points as close as this are nearly always equal, so double-doubles would only add to the cost.
  if (b < first_implicit_) return compare_points(point(a), point(b)) == 0;
  const ExactPoint& exact = a < first_implicit_ ? point(a) : scene_.exact(implicit(a));
  return std::ranges::all_of(implicit(b).planes, [&](const Plane* plane) {
    return is_known_on(a, *plane) || dot_sign(scene_.exact(*plane), exact) == 0;
  });
}

bool PointPool::are_known_collinear(std::uint32_t a, std::uint32_t b, std::uint32_t c) const {
  const std::uint32_t last = std::max({a, b, c});
  if (last < first_implicit_) return false;
  return std::ranges::count_if(implicit(last).planes, [&](const Plane* plane) {
           return is_known_on(a, *plane) && is_known_on(b, *plane) && is_known_on(c, *plane);
         }) >= 2;
}

IntervalPoint PointPool::step(std::uint32_t from, std::uint32_t to) const {
  const PrecisePoint p = precise(from);
  const PrecisePoint q = precise(to);
  IntervalPoint step{{}, tiny};
  for (int axis = 0; axis < 3; ++axis) {
    const DoubleDouble gap = q[axis] - p[axis];
    step.centre[axis] = gap.high;
    step.error += gap.error_of_high();  // Unlike a maximum, a sum keeps a NaN.
  }
  return step;
}

int PointPool::exact_turn(std::uint32_t a, std::uint32_t b, std::uint32_t c, int axis) const {
  if (are_known_collinear(a, b, c)) return 0;
  const PrecisePoint p = precise(a);
  const PrecisePoint q = precise(b);
  const PrecisePoint r = precise(c);
  const int x = (axis + 1) % 3;
  const int y = (axis + 2) % 3;
  const int sign = ((q[x] - p[x]) * (r[y] - p[y]) - (q[y] - p[y]) * (r[x] - p[x])).certain_sign();
  return sign != 0 ? sign : turn(point(a), point(b), point(c), axis);
}

}  // namespace polychain
