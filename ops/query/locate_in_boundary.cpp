// A point is inside if a ray from it along +x crosses the boundary an odd number of times. A
// BoxTree gives the candidates, and exact predicates test each, first for holding the point itself.
//
// The ray is moved by infinitesimals, so that it passes through no edge or vertex and each crossing
// counts once (Edelsbrunner and Mücke, "Simulation of Simplicity", 1990).
#include "ops/query/locate_in_boundary.h"

#include <algorithm>
#include <array>
#include <cassert>

#include "kernel/chain/half_space.h"
#include "kernel/surface/surface.h"

namespace polychain {
namespace {

/// The edge that starts at one position of the boundary's loops.
std::array<std::uint32_t, 2> edge_at(const Boundary& boundary, std::size_t position) {
  const JaggedArray<std::uint32_t>& loops = boundary.loops();
  const auto end = std::ranges::upper_bound(loops.starts, position);
  return {loops.items[position], loops.items[position + 1 < *end ? position + 1 : *(end - 1)]};
}

enum class Hit { Miss, Crossing, AtStart };

/// The ray starts at the point, moved by infinitesimals along y and then z so that it hits no edge.
class Ray {
 public:
  Ray(const Boundary& boundary, const Point& point)
      : boundary_(boundary), start_(to_exact(point)), approx_(to_interval(start_)) {}

  [[nodiscard]] const IntervalPoint& approx() const { return approx_; }

  [[nodiscard]] Hit hit(const std::array<std::uint32_t, 2>& edge) const {
    const auto [a, b] = edge;
    const int side = turn(a, b, start, 2);
    const auto is_between = [&](int axis) {
      return compare(a, start, axis) * compare(b, start, axis) <= 0;
    };
    if (side == 0) return is_between(0) && is_between(1) ? Hit::AtStart : Hit::Miss;
    const bool ends_above = compare(b, start, 1) > 0;
    const bool crosses = ends_above != (compare(a, start, 1) > 0) && ends_above == (side > 0);
    return crosses ? Hit::Crossing : Hit::Miss;
  }

  [[nodiscard]] Hit hit(const Triangle& triangle) const {
    const auto [a, b, c] = triangle;
    int height = certain_orientation(approx(a), approx(b), approx(c), approx_);
    if (height == 0) height = orientation(point(a), point(b), point(c), start_);
    if (height == 0) {
      for (int axis = 0; axis < 3; ++axis) {
        const auto [least, most] = std::minmax(
            {turn(a, b, start, axis), turn(b, c, start, axis), turn(c, a, start, axis)});
        if (least < 0 && most > 0) return Hit::Miss;
      }
      return Hit::AtStart;
    }
    const bool crosses =
        moved_turn(a, b) == -height && moved_turn(b, c) == -height && moved_turn(c, a) == -height;
    return crosses ? Hit::Crossing : Hit::Miss;
  }

 private:
  static constexpr std::uint32_t start = no_index;

  [[nodiscard]] const IntervalPoint& approx(std::uint32_t i) const {
    return i == start ? approx_ : boundary_.approx(i);
  }
  [[nodiscard]] const ExactPoint& point(std::uint32_t i) const {
    return i == start ? start_ : boundary_.point(i);
  }

  [[nodiscard]] int compare(std::uint32_t a, std::uint32_t b, int axis) const {
    if (const int order = certain_order(approx(a), approx(b), axis)) return order;
    return compare_coordinate(point(a), point(b), axis);
  }

  [[nodiscard]] int turn(std::uint32_t a, std::uint32_t b, std::uint32_t c, int axis) const {
    const int sign = certain_turn(approx(a), approx(b), approx(c), axis);
    return sign != 0 ? sign : polychain::turn(point(a), point(b), point(c), axis);
  }

  /// The turn from a and b to the moved start, seen along x. The infinitesimals break a tie.
  [[nodiscard]] int moved_turn(std::uint32_t a, std::uint32_t b) const {
    if (const int sign = turn(a, b, start, 0)) return sign;
    if (const int sign = compare(a, b, 2)) return sign;
    return compare(b, a, 1);
  }

  const Boundary& boundary_;
  ExactPoint start_;
  IntervalPoint approx_;
};

}  // namespace

const BoxTree& tree_over(const Boundary& boundary, const Chain& chain) {
  return chain.caches().boundary_tree.get([&] {
    const int dimension = boundary.dimension();
    const std::size_t count =
        dimension == 2 ? boundary.loops().items.size() : boundary.triangles().items.size();
    return BoxTree(dimension, count, [&](std::size_t item) {
      IntervalBox box = IntervalBox::nothing(dimension);
      for (const std::uint32_t vertex : corners_of_item(boundary, item))
        add_point(box, boundary.approx(vertex));
      return box;
    });
  });
}

Triangle corners_of_item(const Boundary& boundary, std::size_t item) {
  if (boundary.dimension() == 3) return boundary.triangles().items[item];
  const auto [from, to] = edge_at(boundary, item);
  return {from, to, to};
}

Location locate(const Boundary& boundary, const BoxTree& tree, const Point& point) {
  assert(std::ssize(point) == boundary.dimension());
  const Ray ray(boundary, point);
  if (!(max_norm(ray.approx().centre) <= 2 * max_coordinate)) return Location::Outside;
  IntervalBox path = IntervalBox::nothing(boundary.dimension());
  add_point(path, ray.approx());
  path.sides[0].high = infinity;
  bool is_inside = false;
  for (const std::uint32_t i : tree.near(path)) {
    const Hit hit = boundary.dimension() == 2 ? ray.hit(edge_at(boundary, i))
                                              : ray.hit(boundary.triangles().items[i]);
    if (hit == Hit::AtStart) return Location::Boundary;
    is_inside = is_inside != (hit == Hit::Crossing);
  }
  return is_inside ? Location::Inside : Location::Outside;
}

}  // namespace polychain
