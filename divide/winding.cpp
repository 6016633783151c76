// The segment between two probes stays inside their convex region, so it meets a facet only in that
// facet's piece, and can be tested against the whole facet. A new probe that is not in general
// position is replaced by another; an old one cannot be, and is moved symbolically.
#include "divide/winding.h"

#include <algorithm>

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

Probe somewhere_in(const Polygon& polygon, std::uint64_t attempt) {
  const double first = irregular(2 * attempt) / 2;
  const double second = irregular(2 * attempt + 1) / 2;
  Probe probe{{}, polygon, {first, second, 1 - first - second}};
  for (std::size_t i = 0; i < 3; ++i) {
    const Ball& ball = polygon.corners[weighted_corner(polygon, i)].ball;
    for (int axis = 0; axis < 3; ++axis) {
      probe.ball.centre[axis] += probe.weights[i] * ball.centre[axis];
    }
    probe.ball.error = std::max(probe.ball.error, ball.error + rounding * max_norm(ball.centre));
  }
  return probe;
}

ExactPoint exact(const Scene& scene, const Probe& probe) {
  if (probe.polygon.size == 0) return to_exact(probe.ball.centre);
  ExactPoint sum{0, 0, 0, 1};
  for (std::size_t i = 0; i < 3; ++i) {
    const ExactPoint& corner =
        scene.exact(site_of(scene, probe.polygon, weighted_corner(probe.polygon, i)));
    const Integer weight = sum[3] * Integer(probe.weights[i] * 0x1p32);
    for (int axis = 0; axis < 3; ++axis) sum[axis] = sum[axis] * corner[3] + weight * corner[axis];
    sum[3] *= corner[3];
  }
  sum[3] <<= 32;
  return sum;
}

/// 0 only if the plane is degenerate.
int perturbed_side(const ExactPoint& point, const ExactPlane& plane) {
  int side = dot_sign(plane, point);
  for (int axis = 0; axis < 3 && side == 0; ++axis) side = sgn(plane[axis]);
  return side;
}

int plain_side(const Scene& scene, const Probe& probe, const Plane& plane) {
  const int side = plane.approximation.certain_side(probe.ball);
  return side != 0 ? side : dot_sign(scene.exact(plane), exact(scene, probe));
}

/// The way from a region's probe to a candidate for the next one.
class Trace {
 public:
  Trace(const Scene& scene, const Probe& from, const Probe& to)
      : scene_(scene),
        from_(from),
        to_(to),
        box_(Bounds::around(2, [&](std::size_t i) { return i == 0 ? from.ball : to.ball; })) {}

  /// False if the candidate is not in general position.
  bool carry(std::span<const Operand> operands, std::span<std::int32_t> windings) const {
    for (std::size_t i = 0; i < operands.size(); ++i) {
      windings[i] = operands[i].winding;
      if (scene_.leaves()[operands[i].leaf].convex || !box_.meets(operands[i].box)) continue;
      for (const Piece& piece : operands[i].pieces) {
        if (!box_.meets(piece.box)) continue;
        const std::optional<int> step = step_at(piece.facet);
        if (!step) return false;
        windings[i] += *step;
      }
    }
    return true;
  }

 private:
  /// +1 if the way enters through this facet, -1 if it leaves, 0 if it misses it.
  [[nodiscard]] std::optional<int> step_at(std::uint32_t facet) const {
    const Plane& plane = scene_.plane(facet);
    const int start = side_of(scene_, from_, plane);
    const bool is_wall = to_.polygon.size != 0 && &plane == &scene_.plane(to_.polygon.facet);
    const int end = is_wall ? -start : plain_side(scene_, to_, plane);
    if (end == 0) return std::nullopt;
    if (end == start) return 0;
    const int step = end * scene_.inner_side(facet);
    if (is_wall && facet == to_.polygon.facet) return step;

    const FacetVertices vertices = scene_.vertices(facet);
    int first = 0;
    for (std::size_t i = 0; i < vertices.size(); ++i) {
      const int passing = passing_side(vertices, i);
      if (passing == 0) return std::nullopt;
      if (passing == -first) return 0;
      first = passing;
    }
    return step;
  }

  /// On which side the way passes edge i of a facet, or end i of a segment. It goes through the
  /// facet if that is the same for all.
  [[nodiscard]] int passing_side(const FacetVertices& vertices, std::size_t i) const {
    const std::uint32_t a = vertices[i];
    if (vertices.size() == 2) {
      int side = -certain_turn(to_.ball, scene_.ball(a), from_.ball);
      if (side == 0) {
        side = perturbed_side(exact(scene_, from_),
                              plane_along(exact(scene_, to_), scene_.exact(a), 2));
      }
      return i == 0 ? side : -side;
    }
    const std::uint32_t b = vertices[i + 1 == vertices.size() ? 0 : i + 1];
    const int side = certain_orientation(to_.ball, scene_.ball(a), scene_.ball(b), from_.ball);
    if (side != 0) return side;
    return perturbed_side(exact(scene_, from_),
                          plane_through(exact(scene_, to_), scene_.exact(a), scene_.exact(b)));
  }

  const Scene& scene_;
  const Probe& from_;
  const Probe& to_;
  Bounds box_;
};

bool is_certainly_inside(const Path* path, const Ball& ball) {
  for (; path != nullptr; path = path->before) {
    if (path->plane->approximation.certain_side(ball) != path->side) return false;
  }
  return true;
}

}  // namespace

Probe probe_outside(const Bounds& box, int dimension) {
  Probe probe{{{}, tiny}, {}, {}};
  for (int axis = 0; axis < dimension; ++axis) {
    const double share = axis == 0 ? -irregular(axis) / 16 : irregular(axis);
    probe.ball.centre[axis] = box.low[axis] + share * box.extent(axis);
  }
  return probe;
}

int side_of(const Scene& scene, const Probe& probe, const Plane& plane) {
  const int side = plane.approximation.certain_side(probe.ball);
  return side != 0 ? side : perturbed_side(exact(scene, probe), scene.exact(plane));
}

Probe probe_on(const Scene& scene, const Region& region, const Polygon& wall,
               std::span<std::int32_t> windings) {
  // Only finitely many lines of the wall are unfit, so this ends, nearly always at once.
  for (std::uint64_t attempt = region.depth;; ++attempt) {
    const Probe probe = somewhere_in(wall, attempt);
    if (Trace(scene, *region.probe, probe).carry(region.operands, windings)) return probe;
  }
}

std::optional<Probe> probe_beyond(const Scene& scene, const Region& region, const Plane& cut,
                                  const Polygon& target, std::span<std::int32_t> windings) {
  const Ball& start = region.probe->ball;
  const Path path{&cut, -side_of(scene, *region.probe, cut), region.path};
  for (int attempt = 0; attempt < 4; ++attempt) {
    // Along the cut's main axis the way is short and passes few boxes, but it may leave the region.
    // Towards the target it cannot.
    const Ball goal = somewhere_in(target, region.depth + attempt).ball;
    const double before = cut.approximation.value_at(start);
    const double advance = irregular(attempt) * cut.approximation.value_at(goal) - before;
    Vec3 heading = goal.centre - start.centre;
    if (attempt == 0) {
      heading = {};
      heading[main_axis(cut.approximation.normal)] = 1;
    }
    const double t = advance / dot(heading, cut.approximation.normal);
    Probe probe{{{}, tiny}, {}, {}};
    for (int axis = 0; axis < scene.dimension(); ++axis) {
      probe.ball.centre[axis] = start.centre[axis] + t * heading[axis];
    }
    if (sum_norm(probe.ball.centre) < 16 * max_coordinate &&
        is_certainly_inside(&path, probe.ball) &&
        Trace(scene, *region.probe, probe).carry(region.operands, windings)) {
      return probe;
    }
  }
  return std::nullopt;
}

}  // namespace polychain
