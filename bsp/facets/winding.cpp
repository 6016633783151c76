// The winding number changes by one at each facet that a path crosses. The segment between two
// reference points stays inside their convex region, so it meets a facet only in that facet's
// piece, and can be tested against the whole facet. Tracing such segments is the method of
// Trettner, Nehring-Wirxel and Kobbelt, "EMBER", 2022.
//
// A segment must not graze an edge or end on a facet by accident. A new point that is not in
// general position is replaced by another. The old one cannot be, so it is perturbed symbolically,
// in the same way in every test (compare Edelsbrunner and Muecke, "Simulation of Simplicity",
// 1990).
#include "bsp/facets/winding.h"

#include <algorithm>
#include <cassert>

namespace polychain {
namespace {

/// An irregular sequence in (1/4, 3/4), whose values have few enough bits to add up exactly.
double irregular(std::uint64_t n) {
  n = (n + 1) * 0x9e37'79b9'7f4a'7c15;
  n = (n ^ (n >> 31)) * 0xbf58'476d'1ce4'e5b9;
  return 0.25 + static_cast<double>(n >> 34 | 1) * 0x1p-31;
}

std::size_t weighted_corner(const Polygon& polygon, std::size_t i) {
  return i * polygon.size / 3;  // A segment's first corner gets two of the weights.
}

/// The side of the point after the perturbation of side_of(). 0 only if the plane is degenerate.
int perturbed_side(const ExactPoint& point, const ExactPlane& plane) {
  int side = dot_sign(plane, point);
  for (int axis = 0; axis < 3 && side == 0; ++axis) side = sgn(plane[axis]);
  return side;
}

/// The segment from a region's reference point to a candidate for the next one.
class Trace {
 public:
  Trace(const Scene& scene, const ReferencePoint& from, const ReferencePoint& to)
      : scene_(scene),
        from_(from),
        to_(to),
        box_(FloatBox::around(2, [&](std::size_t i) { return i == 0 ? from.approx : to.approx; })) {
  }

  /// Writes the winding numbers at the candidate. False if that is not in general position.
  bool carry(std::span<const Operand> operands, std::span<std::int32_t> windings) const {
    assert(windings.size() == operands.size());
    for (std::size_t i = 0; i < operands.size(); ++i) {
      windings[i] = operands[i].winding;
      if (scene_.instances()[operands[i].instance].convex || !box_.meets(operands[i].box)) continue;
      for (const Piece& piece : operands[i].pieces) {
        if (!box_.meets(piece.box)) continue;
        const std::optional<int> step = step_at(piece.facet, true);
        if (!step) return false;
        windings[i] += *step;
      }
    }
    return true;
  }

  /// The steps of one operand's winding number: on the way to the candidate's plane, and through
  /// it.
  [[nodiscard]] std::optional<std::array<std::int32_t, 2>> steps(const Operand& operand) const {
    std::array<std::int32_t, 2> sums{};
    if (!box_.meets(operand.box)) return sums;
    for (const Piece& piece : operand.pieces) {
      if (!box_.meets(piece.box)) continue;
      const std::optional<int> step = step_at(piece.facet, false);
      if (!step) return std::nullopt;
      if (*step != 0)
        sums[&scene_.plane(piece.facet) == &scene_.plane(to_.polygon.facet) ? 1 : 0] += *step;
    }
    return sums;
  }

 private:
  /// +1 if the trace enters the instance through this facet, -1 if it leaves, 0 if it misses the
  /// facet. Nothing if the candidate is not in general position. `ends_in_facet` says that the
  /// candidate's polygon is a part of its facet, and does not just share the plane.
  [[nodiscard]] std::optional<int> step_at(std::uint32_t facet, bool ends_in_facet) const {
    const Plane& plane = scene_.plane(facet);
    const bool is_coplanar = to_.polygon.size != 0 && &plane == &scene_.plane(to_.polygon.facet);
    int start = plane.approximation.certain_side(from_.approx);
    int end = is_coplanar ? -start : plane.approximation.certain_side(to_.approx);
    if (start != 0 && end == start) return 0;
    const FacetVertices vertices = scene_.vertices(facet);
    if (start == 0 || end == 0) {
      // A point of a noisy face is too near all of that face's planes, but far from most facets.
      if (certainly_misses(vertices)) return 0;
      if (start == 0) start = perturbed_side(exact_from(), scene_.exact(plane));
      if (end == 0) end = is_coplanar ? -start : dot_sign(scene_.exact(plane), exact_to());
      if (end == 0) return std::nullopt;
      if (end == start) return 0;
    }
    const int step = end * scene_.inner_side(facet);
    if (ends_in_facet && is_coplanar && facet == to_.polygon.facet) return step;

    int first = 0;
    for (std::size_t i = 0; i < vertices.size(); ++i) {
      const int passing = passing_side(vertices, i);
      if (passing == 0) return std::nullopt;
      if (passing == -first) return 0;
      first = passing;
    }
    return step;
  }

  /// On which side the trace passes edge i of a facet, or end i of a facet in 2D. Its line goes
  /// through the facet if the side is the same for all i.
  [[nodiscard]] int passing_side(const FacetVertices& vertices, std::size_t i) const {
    if (const int side = certain_passing_side(vertices, i)) return side;
    const ExactPoint& a = scene_.exact(vertices[i]);
    if (vertices.size() == 2) {
      return (i == 0 ? 1 : -1) * perturbed_side(exact_from(), plane_along(exact_to(), a, 2));
    }
    const ExactPoint& b = scene_.exact(vertices[i + 1 == vertices.size() ? 0 : i + 1]);
    return perturbed_side(exact_from(), plane_through(exact_to(), a, b));
  }

  [[nodiscard]] int certain_passing_side(const FacetVertices& vertices, std::size_t i) const {
    const IntervalPoint& a = scene_.approx(vertices[i]);
    if (vertices.size() == 2) return (i == 0 ? -1 : 1) * certain_turn(to_.approx, a, from_.approx);
    const IntervalPoint& b = scene_.approx(vertices[i + 1 == vertices.size() ? 0 : i + 1]);
    return certain_orientation(to_.approx, a, b, from_.approx);
  }

  [[nodiscard]] bool certainly_misses(const FacetVertices& vertices) const {
    int seen = 0;
    for (std::size_t i = 0; i < vertices.size(); ++i) {
      const int passing = certain_passing_side(vertices, i);
      if (passing * seen < 0) return true;
      if (passing != 0) seen = passing;
    }
    return false;
  }

  [[nodiscard]] const ExactPoint& exact_from() const {
    return exact_from_ ? *exact_from_ : exact_from_.emplace(exact(scene_, from_));
  }
  [[nodiscard]] const ExactPoint& exact_to() const {
    return exact_to_ ? *exact_to_ : exact_to_.emplace(exact(scene_, to_));
  }

  const Scene& scene_;
  const ReferencePoint& from_;
  const ReferencePoint& to_;
  FloatBox box_;
  mutable std::optional<ExactPoint> exact_from_;
  mutable std::optional<ExactPoint> exact_to_;
};

bool is_certainly_inside(const Path* path, const IntervalPoint& approx) {
  for (; path != nullptr; path = path->before) {
    if (path->plane->approximation.certain_side(approx) != path->side) return false;
  }
  return true;
}

}  // namespace

ReferencePoint somewhere_in(const Polygon& polygon, std::uint64_t attempt) {
  assert(polygon.size >= 2);
  const double first = irregular(2 * attempt) / 2;
  const double second = irregular(2 * attempt + 1) / 2;
  ReferencePoint reference{{}, polygon, {first, second, 1 - first - second}};
  for (std::size_t i = 0; i < 3; ++i) {
    const IntervalPoint& approx = polygon.corners[weighted_corner(polygon, i)].approx;
    for (int axis = 0; axis < 3; ++axis) {
      reference.approx.centre[axis] += reference.weights[i] * approx.centre[axis];
    }
    reference.approx.error =
        std::max(reference.approx.error, approx.error + rounding * max_norm(approx.centre));
  }
  return reference;
}

ExactPoint exact(const Scene& scene, const ReferencePoint& reference) {
  if (reference.polygon.size == 0) return to_exact(reference.approx.centre);
  ExactPoint sum{0, 0, 0, 1};
  for (std::size_t i = 0; i < 3; ++i) {
    const ExactPoint& corner = scene.exact(
        implicit_point_of(scene, reference.polygon, weighted_corner(reference.polygon, i)));
    const Integer weight = sum[3] * Integer(reference.weights[i] * 0x1p32);
    for (int axis = 0; axis < 3; ++axis) sum[axis] = sum[axis] * corner[3] + weight * corner[axis];
    sum[3] *= corner[3];
  }
  sum[3] <<= 32;
  return sum;
}

ReferencePoint reference_outside(const FloatBox& box, int dimension) {
  ReferencePoint reference{{{}, tiny}, {}, {}};
  for (int axis = 0; axis < dimension; ++axis) {
    const double share = axis == 0 ? -irregular(axis) / 16 : irregular(axis);
    reference.approx.centre[axis] = box.low[axis] + share * box.extent(axis);
  }
  return reference;
}

int side_of(const Scene& scene, const ReferencePoint& reference, const Plane& plane) {
  const int side = plane.approximation.certain_side(reference.approx);
  return side != 0 ? side : perturbed_side(exact(scene, reference), scene.exact(plane));
}

ReferencePoint reference_on(const Scene& scene, const Region& region, const Polygon& coplanar,
                            std::span<std::int32_t> windings) {
  assert(region.reference != nullptr);
  // The points that are not in general position lie on finitely many lines of the polygon, so this
  // ends, nearly always at the first attempt.
  for (std::uint64_t attempt = region.depth;; ++attempt) {
    const ReferencePoint reference = somewhere_in(coplanar, attempt);
    if (Trace(scene, *region.reference, reference).carry(region.operands, windings))
      return reference;
  }
}

std::optional<std::array<std::int32_t, 2>> windings_beside(const Scene& scene,
                                                           const Operand& operand,
                                                           const WindingAnchor& anchor,
                                                           const ReferencePoint& point) {
  assert(point.polygon.size != 0);
  const auto steps = Trace(scene, anchor.point, point).steps(operand);
  if (!steps) return std::nullopt;
  const std::int32_t before = anchor.winding + (*steps)[0];
  const std::int32_t beyond = before + (*steps)[1];
  const std::uint32_t facet = point.polygon.facet;
  if (before == beyond ||
      side_of(scene, anchor.point, scene.plane(facet)) == scene.inner_side(facet)) {
    return std::array{before, beyond};
  }
  return std::array{beyond, before};
}

std::optional<ReferencePoint> reference_beyond(const Scene& scene, const Region& region,
                                               const Plane& splitter, const Polygon& target,
                                               std::span<std::int32_t> windings) {
  assert(region.reference != nullptr);
  const IntervalPoint& start = region.reference->approx;
  const Path path{&splitter, -side_of(scene, *region.reference, splitter), region.path};
  for (int attempt = 0; attempt < 4; ++attempt) {
    // The first attempt heads along the main axis of the splitter's normal: that trace is short and
    // meets few boxes, but may leave the region. The others head for the target, and cannot leave
    // it.
    const IntervalPoint goal = somewhere_in(target, region.depth + attempt).approx;
    const double before = splitter.approximation.value_at(start);
    const double advance = irregular(attempt) * splitter.approximation.value_at(goal) - before;
    Vec3 heading = goal.centre - start.centre;
    if (attempt == 0) {
      heading = {};
      heading[main_axis(splitter.approximation.normal)] = 1;
    }
    const double t = advance / dot(heading, splitter.approximation.normal);
    ReferencePoint reference{{{}, tiny}, {}, {}};
    for (int axis = 0; axis < scene.dimension(); ++axis) {
      reference.approx.centre[axis] = start.centre[axis] + t * heading[axis];
    }
    if (sum_norm(reference.approx.centre) < 16 * max_coordinate &&
        is_certainly_inside(&path, reference.approx) &&
        Trace(scene, *region.reference, reference).carry(region.operands, windings)) {
      return reference;
    }
  }
  return std::nullopt;
}

}  // namespace polychain
