// Each proof is a separating plane. Its direction is a guess, which needs no error bound, or is
// spanned by vertices; then the bound covers moving each of them by half a unit in the last place.
// docs/numbers.md derives the like for interval points.
#include "brep/crossings/separation.h"

#include <algorithm>

namespace polychain {
namespace {

double least_of(const Vec3& a) { return std::min(std::min(a[0], a[1]), a[2]); }
double greatest_of(const Vec3& a) { return std::max(std::max(a[0], a[1]), a[2]); }

/// How far a difference of two coordinates, and a 2 x 2 determinant of such, can be off.
struct Uncertainty {
  Uncertainty(const DoubleBox& box, Precision precision) {
    const double size = max_norm(box.high - box.low);
    difference = spacing_at(reach_of(box), precision) + 4 * rounding * size + tiny;
    determinant = 4 * difference * (size + difference);
  }

  /// The same for one determinant, from the sum norms of its two columns.
  [[nodiscard]] double of_area(double u, double v) const {
    return difference * (u + v + 2 * difference);
  }
  /// For a 3 x 3 determinant. Its terms stay small for long vectors that are nearly parallel.
  [[nodiscard]] double of_volume(const Vec3& u, const Vec3& v, const Vec3& w) const {
    const double faces = sum_norm(cross(u, v)) + sum_norm(cross(v, w)) + sum_norm(cross(w, u));
    const double edges = sum_norm(u) + sum_norm(v) + sum_norm(w);
    return difference * (faces + difference * (2 * edges + 6 * difference)) * slack +
           2 * rounding * edges * edges * edges;
  }

  double difference;
  double determinant;
};

/// One triangle, tested for having another beside it.
class SeparatingTriangle {
 public:
  SeparatingTriangle(const Triangle& s, const TrianglePoints& p, const Triangle& t,
                     const TrianglePoints& q, const Uncertainty& error)
      : s_(s), p_(p), t_(t), q_(q), error_(error), normal_(area_normal(p)) {}

  /// Whether the other's vertices, but for the shared ones, lie on one side of the plane.
  [[nodiscard]] bool by_plane() const {
    int own = 0;
    int sum = 0;
    for (int j = 0; j < 3; ++j) {
      const Vec3 step = q_[j] - p_[0];
      const double height = dot(normal_, step);
      const double bound = error_.determinant * (sum_norm(step) + 3 * error_.difference) +
                           sum_norm(normal_) * error_.difference;
      own += has_vertex(s_, t_[j]) ? 0 : 1;
      sum += static_cast<int>(height > bound) - static_cast<int>(height < -bound);
    }
    return own > 0 && std::abs(sum) == own;
  }

  /// The same with a sharper bound, which thin strips need.
  [[nodiscard]] bool by_plane_closely() const {
    int side = 0;
    for (int j = 0; j < 3; ++j) {
      if (has_vertex(s_, t_[j])) continue;
      const Vec3 step = q_[j] - p_[0];
      const double height = dot(normal_, step);
      if (height * side < 0 ||
          !(std::abs(height) > error_.of_volume(p_[1] - p_[0], p_[2] - p_[0], step))) {
        return false;
      }
      side = height > 0 ? 1 : -1;
    }
    return side != 0;
  }

  /// Whether, seen along an axis, they lie beyond an edge, but for that edge's own ends.
  [[nodiscard]] bool by_edge() const {
    const int axis = main_axis(normal_);
    if (!(std::abs(normal_[axis]) >
          error_.of_area(sum_norm(p_[1] - p_[0]), sum_norm(p_[2] - p_[0])))) {
      return false;
    }
    const int x = (axis + (normal_[axis] > 0 ? 1 : 2)) % 3;
    const int y = 3 - axis - x;
    for (int from = 2, to = 0; to < 3; from = to++) {
      const double dx = p_[to][x] - p_[from][x];
      const double dy = p_[to][y] - p_[from][y];
      int beyond = 0;
      for (int j = 0; j < 3; ++j) {
        const double qx = q_[j][x] - p_[from][x];
        const double qy = q_[j][y] - p_[from][y];
        const double bound =
            error_.of_area(std::abs(dx) + std::abs(dy), std::abs(qx) + std::abs(qy));
        beyond += static_cast<int>(dx * qy - dy * qx < -bound) +
                  static_cast<int>(t_[j] == s_[from]) + static_cast<int>(t_[j] == s_[to]);
      }
      if (beyond == 3) return true;
    }
    return false;
  }

 private:
  const Triangle& s_;
  const TrianglePoints& p_;
  const Triangle& t_;
  const TrianglePoints& q_;
  const Uncertainty& error_;
  Vec3 normal_;
};

/// Whether a plane through a shared vertex parts two corners there. With the rays of one reversed,
/// all four have to lie on one side, and the best plane is as far from two of them, or from three.
bool are_corners_apart(const TrianglePoints& p, int i, const TrianglePoints& q, int j,
                       const Uncertainty& error) {
  const std::array rays{p[(i + 1) % 3] - p[i], p[(i + 2) % 3] - p[i], q[j] - q[(j + 1) % 3],
                        q[j] - q[(j + 2) % 3]};
  const auto separates = [&](const Vec3& axis) {
    const double least = std::min(std::min(dot(axis, rays[0]), dot(axis, rays[1])),
                                  std::min(dot(axis, rays[2]), dot(axis, rays[3])));
    return least > sum_norm(axis) * error.difference + tiny;
  };
  std::array<Vec3, 4> tips{};
  std::ranges::transform(rays, tips.begin(), direction_of);
  for (int a = 0; a < 4; ++a) {
    const Vec3 normal = area_normal({tips[a], tips[(a + 1) % 4], tips[(a + 2) % 4]});
    if (separates(stepped({}, std::copysign(1.0, dot(normal, tips[a])), normal))) return true;
    for (int b = 0; b < a; ++b) {
      if (separates(stepped(tips[a], 1, tips[b]))) return true;
    }
  }
  return false;
}

}  // namespace

bool are_farther_than(const TrianglePoints& p, const TrianglePoints& q, double distance) {
  const std::array from_p{p[1] - p[0], p[2] - p[0]};
  const std::array from_q{q[0] - p[0], q[1] - p[0], q[2] - p[0]};
  const auto separates = [&](const Vec3& axis) {
    const Vec3 s{0, dot(axis, from_p[0]), dot(axis, from_p[1])};
    const Vec3 t{dot(axis, from_q[0]), dot(axis, from_q[1]), dot(axis, from_q[2])};
    const double gap = std::max(least_of(t) - greatest_of(s), least_of(s) - greatest_of(t));
    return gap * std::abs(gap) > distance * distance * dot(axis, axis) + 0x1p-900;
  };
  const Vec3 p_normal = area_normal(p);
  if (separates(p_normal)) return true;
  const Vec3 q_normal = area_normal(q);
  if (separates(q_normal)) return true;
  for (int from = 2, to = 0; to < 3; from = to++) {
    if (separates(cross(p_normal, p[to] - p[from])) || separates(cross(q_normal, q[to] - q[from])))
      return true;
  }
  for (int i = 0; i < 3; ++i) {
    for (int j = 0; j < 3; ++j) {
      if (separates(cross(p[(i + 1) % 3] - p[i], q[(j + 1) % 3] - q[j]))) return true;
    }
  }
  return false;
}

bool certainly_has_area(const TrianglePoints& p, Precision precision) {
  const Uncertainty error(box_around(p), precision);
  return max_norm(area_normal(p)) > error.of_area(sum_norm(p[1] - p[0]), sum_norm(p[2] - p[0]));
}

bool are_certainly_apart(std::span<const Vec3> vertices, const Triangle& s, const Triangle& t,
                         Precision precision) {
  const TrianglePoints p = points_of(vertices, s);
  const TrianglePoints q = points_of(vertices, t);
  DoubleBox box = box_around(p);
  box.add(box_around(q));
  const Uncertainty error(box, precision);
  const SeparatingTriangle first(s, p, t, q, error);
  if (first.by_plane()) return true;
  const SeparatingTriangle second(t, q, s, p, error);
  if (second.by_plane() || first.by_edge() || second.by_edge()) return true;
  const auto is_shared = [&](std::uint32_t v) { return has_vertex(t, v); };
  const auto shared_count = std::ranges::count_if(s, is_shared);
  if (shared_count == 0 && are_farther_than(p, q, 2 * error.difference)) return true;
  if (shared_count == 1) {
    const auto i = std::ranges::find_if(s, is_shared) - s.begin();
    if (are_corners_apart(p, i, q, std::ranges::find(t, s[i]) - t.begin(), error)) return true;
  }
  return first.by_plane_closely() || second.by_plane_closely();
}

bool is_certainly_clear(std::span<const Vec3> vertices, const Edge& edge, const Triangle& s,
                        Precision precision) {
  const Triangle t{edge.from, edge.to, edge.to};
  const TrianglePoints p = points_of(vertices, s);
  const TrianglePoints q = points_of(vertices, t);
  DoubleBox box = box_around(p);
  box.add(box_around(q));
  const Uncertainty error(box, precision);
  const SeparatingTriangle triangle(s, p, t, q, error);
  return triangle.by_plane() || triangle.by_edge() || triangle.by_plane_closely();
}

}  // namespace polychain
