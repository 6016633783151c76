// Rays run along an axis, in the direction that leaves the tree's box soonest. Seen along the ray,
// its start is moved by (e, e^2) for an infinitesimal e, so that it meets no edge (Edelsbrunner and
// Muecke, "Simulation of Simplicity", 1990). That also holds across T-junctions, because the
// polygons tile the boundary exactly.
#include "bsp/local/ray_cast.h"

#include <algorithm>
#include <cassert>
#include <optional>

#include "bsp/facets/winding.h"

namespace polychain {
namespace {

/// The distance from a point to a box's end along an axis, and the direction of that end.
std::pair<double, int> way_out(const FloatBox& box, const Vec3& point, int axis) {
  const double down = point[axis] - box.low[axis];
  const double up = box.high[axis] - point[axis];
  return down < up ? std::pair(down, -1) : std::pair(up, 1);
}

int shortest_axis_out(const FloatBox& box, const Vec3& point) {
  int best = 0;
  for (const int axis : {1, 2}) {
    if (way_out(box, point, axis).first < way_out(box, point, best).first) best = axis;
  }
  return best;
}

/// `MakeExact` gives the start, should a filter fail.
template <class MakeExact>
class AxisRay {
 public:
  AxisRay(const FacetTree& tree, const IntervalPoint& start, int axis, const MakeExact& make_exact)
      : tree_(tree),
        start_(start),
        axis_(axis),
        direction_(way_out(tree.root->box, start.centre, axis).second),
        box_(FloatBox::around(1, [&](std::size_t) { return start; })),
        make_exact_(make_exact) {
    (direction_ < 0 ? box_.low : box_.high)[axis] = direction_ * HUGE_VALF;
  }

  [[nodiscard]] int direction() const { return direction_; }
  [[nodiscard]] std::int64_t leaves_seen() const { return leaves_seen_; }

  /// The winding number just past the start. Calls `at_start(polygon, step)` for each polygon whose
  /// plane holds the start and that the ray may meet. Before the start, the number is higher by the
  /// sum of those steps.
  template <class AtStart>
  int cast(const AtStart& at_start) {
    const Arena::Scope scope(Arena::scratch());
    return tree_.root->box.meets(box_) ? count(*tree_.root, tree_.reversed, at_start) : 0;
  }

  /// Whether the start lies on a polygon, edges included.
  /// \pre It lies in the polygon's plane.
  bool starts_on(const TreePolygon& own) {
    const Polygon polygon = own.with_corners();
    const int axis = main_axis(own.plane().approximation.normal);
    std::array<bool, 3> seen{};
    for (std::size_t i = 0; i < polygon.size; ++i)
      seen[1 + edge_turn(own, polygon, i, axis)] = true;
    return !(seen[0] && seen[2]);
  }

 private:
  template <class AtStart>
  int count(const TreeNode& node, bool reversed, const AtStart& at_start) {
    int winding = 0;
    if (!node.is_leaf()) {
      for (std::size_t i = 0; i < 2; ++i) {
        if (node.children[i]->box.meets(box_))
          winding += count(*node.children[i], reversed != node.reversed[i], at_start);
      }
      return winding;
    }
    ++leaves_seen_;
    for (std::size_t i = 0; i < node.size; ++i) {
      if (node.scene != nullptr && is_beside(*node.scene, node.facets[i])) continue;
      const TreePolygon own = node.polygon(i);
      if (!own.box.meets(box_)) continue;
      const std::optional<int> facing = facing_of(own);
      if (!facing) continue;
      const int height = height_above(own);
      const int step = *facing * direction_ * (own.reversed != reversed ? -1 : 1);
      if (height == 0) at_start(own, step);
      if (height * *facing * direction_ < 0) winding += step;
    }
    return winding;
  }

  /// A quick test that spares most whole facets their boxes.
  [[nodiscard]] bool is_beside(const Scene& scene, std::uint32_t facet) const {
    const FacetVertices vertices = scene.vertices(facet);
    const int u = (axis_ + 1) % 3;
    const int v = (axis_ + 2) % 3;
    unsigned beyond = 15;
    for (std::size_t i = 0; i < vertices.size(); ++i) {
      const auto& [p, error] = scene.approx(vertices[i]);
      beyond &= static_cast<unsigned>(p[u] + error < box_.low[u]) |
                static_cast<unsigned>(p[u] - error > box_.high[u]) << 1 |
                static_cast<unsigned>(p[v] + error < box_.low[v]) << 2 |
                static_cast<unsigned>(p[v] - error > box_.high[v]) << 3;
    }
    return beyond != 0;
  }

  /// Nothing if the ray's line certainly misses a polygon. Otherwise +1 or -1 if the moved line
  /// passes through it and it faces up or down the axis, and 0 if that line misses it.
  std::optional<int> facing_of(const TreePolygon& own) {
    std::array<bool, 3> seen{};
    const IntervalPoint* first = nullptr;
    const IntervalPoint* last = nullptr;
    own.for_each_corner([&](const IntervalPoint& corner) {
      if (last != nullptr) seen[1 + certain_turn(*last, corner, start_, axis_)] = true;
      if (first == nullptr) first = &corner;
      last = &corner;
    });
    seen[1 + certain_turn(*last, *first, start_, axis_)] = true;
    if (seen[0] && seen[2]) return std::nullopt;
    if (seen[1]) {
      const Polygon polygon = own.with_corners();
      for (std::size_t i = 0; i < polygon.size; ++i) seen[1 + moved_turn(own, polygon, i)] = true;
    }
    return static_cast<int>(seen[2]) - static_cast<int>(seen[0]);
  }

  /// The ends of edge i. They hold until the next call.
  static std::array<const ExactPoint*, 2> edge_of(const Scene& scene, const Polygon& polygon,
                                                  std::size_t i) {
    return {&scene.exact(implicit_point_of(scene, polygon, i)),
            &scene.exact(implicit_point_of(scene, polygon, (i + 1) % polygon.size))};
  }

  int edge_turn(const TreePolygon& own, const Polygon& polygon, std::size_t i, int axis) {
    const int sign = certain_turn(polygon.corners[i].approx,
                                  polygon.corners[(i + 1) % polygon.size].approx, start_, axis);
    if (sign != 0) return sign;
    const ExactPoint& start = exact_start();
    const auto [from, to] = edge_of(*own.scene, polygon, i);
    return turn(*from, *to, start, axis);
  }

  /// 0 only for an edge along the ray.
  int moved_turn(const TreePolygon& own, const Polygon& polygon, std::size_t i) {
    if (const int sign = edge_turn(own, polygon, i, axis_)) return sign;
    const auto [from, to] = edge_of(*own.scene, polygon, i);
    const int sign = compare_coordinate(*from, *to, (axis_ + 2) % 3);
    return sign != 0 ? sign : compare_coordinate(*to, *from, (axis_ + 1) % 3);
  }

  int height_above(const TreePolygon& own) {
    const int side = own.plane().approximation.certain_side(start_);
    return side != 0 ? side : dot_sign(own.scene->exact(own.plane()), exact_start());
  }

  const ExactPoint& exact_start() { return exact_ ? *exact_ : exact_.emplace(make_exact_()); }

  const FacetTree& tree_;
  IntervalPoint start_;
  int axis_;
  int direction_;
  FloatBox box_;
  MakeExact make_exact_;
  std::optional<ExactPoint> exact_;
  std::int64_t leaves_seen_ = 0;
};

bool lies_in(const Scene& scene, const Polygon& polygon, const Plane& plane) {
  for (std::size_t i = 0; i < 3; ++i) {
    if (side_of(scene, polygon, i, plane) != 0) return false;
  }
  return true;
}

}  // namespace

Windings windings_at(const FacetTree& tree, const Scene& scene, const Polygon& polygon,
                     std::int64_t* steps) {
  if (!tree.root) return {0, 0};
  const Vec3& normal = scene.plane(polygon.facet).approximation.normal;
  // Other polygons touch this one in finitely many lines, so this ends, nearly always at once.
  for (std::uint64_t attempt = 0;; ++attempt) {
    const ReferencePoint start = somewhere_in(polygon, attempt);
    // Any axis will do that the polygon is not parallel to.
    int axis = shortest_axis_out(tree.root->box, start.approx.centre);
    if (std::abs(normal[axis]) < 0x1p-10) axis = main_axis(normal);
    AxisRay ray(tree, start.approx, axis, [&] { return exact(scene, start); });
    int covers = 0;
    bool is_fit = true;
    const int past = ray.cast([&](const TreePolygon& other, int step) {
      covers += step;
      is_fit = is_fit && (step == 0 || lies_in(scene, polygon, other.plane()));
    });
    if (steps != nullptr) *steps += ray.leaves_seen();
    if (!is_fit) continue;
    const bool leaves_at_front = normal[axis] * ray.direction() > 0;
    return leaves_at_front ? Windings{past + covers, past} : Windings{past, past + covers};
  }
}

int winding_at(const FacetTree& tree, const Vec3& point) {
  if (!tree.root) return 0;
  AxisRay ray(tree, {point, tiny}, shortest_axis_out(tree.root->box, point),
              [&] { return to_exact(point); });
  return ray.cast([](const TreePolygon&, [[maybe_unused]] int step) { assert(step == 0); });
}

int winding_at(const FacetTree& tree, const TreePolygon& polygon) {
  const Scene& scene = *polygon.scene;
  if (!tree.root || polygon.polygon.size != 0)
    return windings_at(tree, scene, polygon.polygon).behind;
  // A vertex spares a whole facet its planes.
  const std::uint32_t vertex = scene.vertices(polygon.polygon.facet)[0];
  const IntervalPoint& start = scene.approx(vertex);
  AxisRay ray(tree, start, shortest_axis_out(tree.root->box, start.centre),
              [&] { return scene.exact(vertex); });
  return ray.cast([](const TreePolygon&, [[maybe_unused]] int step) { assert(step == 0); });
}

Location locate(const FacetTree& tree, const ExactPoint& point) {
  const IntervalPoint approx = to_interval(point);
  if (!tree.root || !(max_norm(approx.centre) <= 2 * max_coordinate)) return Location::Outside;
  AxisRay ray(tree, approx, shortest_axis_out(tree.root->box, approx.centre),
              [&] { return point; });
  bool is_on_boundary = false;
  const int winding = ray.cast(
      [&](const TreePolygon& own, int) { is_on_boundary = is_on_boundary || ray.starts_on(own); });
  if (is_on_boundary) return Location::Boundary;
  return winding != 0 ? Location::Inside : Location::Outside;
}

}  // namespace polychain
