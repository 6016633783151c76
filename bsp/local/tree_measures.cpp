// Moments are summed from the corners' approximations, of which the worst are first located afresh
// from their planes. Where the bound on the error is too wide, those that stay bad are made exact,
// and failing that, all. Extremes are found by branch and bound on the boxes.
#include "bsp/local/tree_measures.h"

#include <algorithm>
#include <vector>

#include "kernel/parallel/parallel.h"

namespace polychain {
namespace {

/// The rest of 1e-9 covers the roundings in the bounds themselves.
constexpr double measure_tolerance = 0.9e-9;

/// For each attempt, the relative error above which a corner is located afresh.
constexpr std::array<double, TreeNode::Caches::attempts> worst_errors{0x1p-42, 0x1p-43, 0x1p-48};

/// The same plane in coordinates whose origin is at `origin`.
ApproximatePlane seen_from(const Plane& plane, const Vec3& origin) {
  ApproximatePlane seen = plane.approximation;
  IntervalPoint anchor{origin, tiny};  // A point of the plane.
  if (plane.kind() == Plane::Kind::Axis) {
    anchor.centre[plane.axis()] = plane.position();
  } else {
    const bool is_edge = plane.kind() == Plane::Kind::Edge;
    anchor = plane.owner->approx(is_edge ? plane.first() : plane.owner->vertices(plane.first())[0]);
  }
  const Vec3 step = anchor.centre - origin;
  seen.offset = -dot(seen.normal, step);
  seen.offset_error = (anchor.error + (seen.normal_error + rounding) * sum_norm(step)) * slack;
  return seen;
}

/// The error of a plane's normal counts with the distance from the origin, so the three planes of a
/// point meet most sharply if the origin is near it.
IntervalPoint relocated(const ImplicitPoint& point) {
  const Vec3& near = point.approx.centre;
  const auto [p, q, r] = point.planes;
  const IntervalPoint step = meet(seen_from(*p, near), seen_from(*q, near), seen_from(*r, near));
  const Vec3 centre = near - (Vec3{} - step.centre);
  return {centre, (step.error + 0x1p-53 * max_norm(centre)) * slack};
}

Moments moments_of_leaf(const TreeNode& leaf, std::size_t attempt) {
  thread_local std::vector<IntervalPoint> corners;
  Moments sum;
  for (std::size_t i = 0; i < leaf.size; ++i) {
    const TreePolygon own = leaf.polygon(i);
    corners.clear();
    own.for_each_corner([&](const IntervalPoint& corner) { corners.push_back(corner); });
    for (std::size_t k = 0; k < own.polygon.size; ++k) {
      const double worst = worst_errors[attempt] * max_norm(corners[k].centre);
      if (corners[k].error <= worst) continue;
      const ImplicitPoint point = implicit_point_of(*own.scene, own.polygon, k);
      const IntervalPoint afresh = point.vertex == no_index ? relocated(point) : corners[k];
      if (afresh.error < corners[k].error) corners[k] = afresh;
      if (attempt > 0 && corners[k].error > worst)
        corners[k] = to_interval(own.scene->exact(point));
    }
    sum.add(corners, own.reversed);
  }
  return sum;
}

Moments moments_of(const TreeNode& node, std::size_t attempt) {
  const auto compute = [&] {
    if (node.is_leaf()) return moments_of_leaf(node, attempt);
    for (const TreeNode* child : node.children) __builtin_prefetch(child->lazy_caches.peek());
    std::array<Moments, 2> parts;
    const auto is_long = [](const TreeNode* child) {
      return child->size > 2048 && child->lazy_caches.peek() == nullptr;
    };
    for_each_index(2, std::ranges::all_of(node.children, is_long) ? 1 : 2,
                   [&](std::size_t i) { parts[i] = moments_of(*node.children[i], attempt); });
    Moments sum;
    for (std::size_t i = 0; i < 2; ++i) sum.add(parts[i], node.reversed[i]);
    return sum;
  };
  const TreeNode::Caches* caches = node.caches();
  // A node from birth has no corners but vertices, which are as accurate as they get.
  const std::size_t which = node.scene == nullptr ? attempt : 0;
  return caches != nullptr ? caches->moments[which].get(compute) : compute();
}

/// `measure(moments)` gives a value and its error.
template <class Measure>
std::optional<double> accurate(const FacetTree& tree, const Measure& measure) {
  for (std::size_t attempt = 0; attempt < worst_errors.size(); ++attempt) {
    const auto [value, error] = measure(moments_of(*tree.root, attempt));
    if (error <= measure_tolerance * value) return value;
  }
  return std::nullopt;
}

Rational extreme_of_leaf(const TreeNode& leaf, int axis, int sign) {
  const Arena::Scope scope(Arena::scratch());
  double reached = -infinity;
  for (std::size_t i = 0; i < leaf.size; ++i) {
    leaf.polygon(i).for_each_corner([&](const IntervalPoint& corner) {
      reached = std::max(reached, sign * corner.centre[axis] - 2 * corner.error);
    });
  }
  std::optional<Rational> best;
  for (std::size_t i = 0; i < leaf.size; ++i) {
    const TreePolygon own = leaf.polygon(i);
    const Polygon polygon = own.with_corners();
    for (std::size_t k = 0; k < polygon.size; ++k) {
      const IntervalPoint& corner = polygon.corners[k].approx;
      if (sign * corner.centre[axis] + 2 * corner.error < reached) continue;
      const ExactPoint& point = own.scene->exact(implicit_point_of(*own.scene, polygon, k));
      Rational value = ratio(sign * point[axis], point[3]);
      if (!best || value > *best) best = std::move(value);
    }
  }
  return *std::move(best);
}

Rational extreme_of_node(const TreeNode& node, int axis, int sign) {
  const auto bound = [&](const TreeNode* child) {
    return sign < 0 ? -child->box.low[axis] : child->box.high[axis];
  };
  const auto compute = [&]() -> Rational {
    if (node.is_leaf()) return extreme_of_leaf(node, axis, sign);
    auto [farther, nearer] = node.children;
    if (bound(farther) < bound(nearer)) std::swap(farther, nearer);
    Rational best = extreme_of_node(*farther, axis, sign);
    if (best >= bound(nearer)) return best;
    return std::max(best, extreme_of_node(*nearer, axis, sign));
  };
  const TreeNode::Caches* caches = node.caches();
  return caches != nullptr ? caches->extremes[2 * axis + (sign < 0 ? 0 : 1)].get(compute)
                           : compute();
}

}  // namespace

std::optional<double> volume_of(const FacetTree& tree) {
  return accurate(tree, [&](const Moments& moments) {
    const auto axis = std::ranges::min_element(moments.prism_errors) - moments.prism_errors.begin();
    return std::pair((tree.reversed ? -1 : 1) * moments.prisms[axis], moments.prism_errors[axis]);
  });
}

std::optional<double> area_of(const FacetTree& tree) {
  return accurate(tree, [](const Moments& sums) { return std::pair(sums.area, sums.area_error); });
}

Rational extreme_of(const FacetTree& tree, int axis, int sign) {
  return extreme_of_node(*tree.root, axis, sign);
}

}  // namespace polychain
