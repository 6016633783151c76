#include "tests/fuzz/oracle.h"

#include <algorithm>
#include <utility>

namespace polychain::fuzz::oracle {
namespace {

/// Adds normal . x <= bound, if no point violates it.
void add_if_valid(Inequalities& hull, const Point& normal, const Point& on,
                  const std::vector<Point>& points) {
  const Number bound = inner(normal, on);
  if (std::ranges::any_of(points, [&](const Point& p) { return inner(normal, p) > bound; })) return;
  hull.a.push_back(normal);
  hull.b.push_back(bound);
}

}  // namespace

Point moved(const Point& a, const Number& t, const Point& b) {
  Point sum = a;
  for (std::size_t i = 0; i < a.size(); ++i) sum[i] = a[i] + t * b[i];
  return sum;
}

Number inner(const Point& a, const Point& b) {
  mpq_class sum;
  for (std::size_t i = 0; i < std::min(a.size(), b.size()); ++i)
    sum += a[i].rational() * b[i].rational();
  return Number(std::move(sum));
}

Point normal_of(const Point& a, const Point& b, const Point& c) {
  const Point u = moved(b, -1, a);
  const Point v = moved(c, -1, a);
  return {u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]};
}

Point mapped(const Matrix& map, const Point& point) {
  Point image;
  for (const Point& row : map) image.push_back(inner(row, point) + row.back());
  return image;
}

Matrix inverse_of(Matrix map) {
  // Gauss and Jordan on (A | t | I), for A x + t = y.
  const std::size_t d = map.size();
  for (std::size_t i = 0; i < d; ++i) {
    map[i].resize(2 * d + 1);
    map[i][d + 1 + i] = 1;
  }
  for (std::size_t i = 0; i < d; ++i) {
    std::swap(map[i], *std::find_if(map.begin() + i, map.end(),
                                    [&](const Point& row) { return row[i] != 0; }));
    map[i] = moved(Point(2 * d + 1), 1 / map[i][i], map[i]);
    for (std::size_t j = 0; j < d; ++j) {
      if (j != i) map[j] = moved(map[j], -map[j][i], map[i]);
    }
  }
  for (Point& row : map) {
    row.push_back(-row[d]);
    row.erase(row.begin(), row.begin() + d + 1);
  }
  return map;
}

int turns_around(const Ring& ring, const Point& point) {
  int turns = 0;
  for (std::size_t i = 0; i < ring.size(); ++i) {
    const Point& a = ring[i];
    const Point& b = ring[(i + 1) % ring.size()];
    const bool rises = b[1] > point[1];
    if (rises == (a[1] > point[1])) continue;
    const bool is_left = (b[0] - a[0]) * (point[1] - a[1]) > (b[1] - a[1]) * (point[0] - a[0]);
    if (is_left == rises) turns += rises ? 1 : -1;
  }
  return turns;
}

int wraps_around(const std::vector<PlanarRing>& surface, const Point& point) {
  int wraps = 0;
  for (const auto& [ring, normal] : surface) {
    const int turns = normal[2] == 0 ? 0 : turns_around(ring, point);
    if (turns != 0 && inner(normal, moved(ring[0], -1, point)) / normal[2] > 0) wraps += turns;
  }
  return wraps;
}

Inequalities hull_by_trial(const std::vector<Point>& points) {
  Inequalities hull;
  const Point zero(3);
  for (std::size_t i = 0; i < points.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      for (std::size_t k = 0; k < j; ++k) {
        const Point normal = normal_of(points[i], points[j], points[k]);
        if (normal == zero) continue;
        add_if_valid(hull, normal, points[i], points);
        add_if_valid(hull, moved(zero, -1, normal), points[i], points);
      }
    }
  }
  return hull.a.empty() ? Inequalities{{zero}, {-1}} : hull;
}

bool satisfies(const Point& point, const Inequalities& cell) {
  for (std::size_t i = 0; i < cell.a.size(); ++i) {
    if (inner(cell.a[i], point) > cell.b[i]) return false;
  }
  return true;
}

}  // namespace polychain::fuzz::oracle
