// Where a drone may be, and when: the free space among moving obstacles, in x, y, z and time.
#include <iostream>
#include <vector>

#include <polychain/polyhedra.h>
#include <polychain/queries.h>

using namespace polychain;

/// What a box of this size sweeps in space and time as it moves from one place to another.
Solid moving_box(const Point& size, const Point& from, const Point& to, const Number& duration) {
  std::vector<Point> points;
  for (const Point& corner : corners(from_box(Box{{0, 0, 0}, size}))) {
    points.push_back({from[0] + corner[0], from[1] + corner[1], from[2] + corner[2], 0});
    points.push_back({to[0] + corner[0], to[1] + corner[1], to[2] + corner[2], duration});
  }
  return polytope(points);
}

int main() {
  const Solid hall = from_box(Box{{0, 0, 0, 0}, {40, 20, 10, 60}});
  const Solid pillar = from_box(Box{{18, 8, 0, 0}, {22, 12, 10, 60}});
  const Solid crane = moving_box({2, 20, 3}, {0, 0, 7}, {38, 0, 7}, 60);
  const Solid truck = moving_box({6, 3, 4}, {34, 0, 0}, {0, 17, 0}, 60);
  const Solid roof = half_space({0, 0.1, 1, 0}, 10);  // 0.1 y + z <= 10
  const Solid free = (hall & roof) - pillar - crane - truck;

  std::cout << "free share " << free.exact_volume() / hall.exact_volume() << '\n';

  const std::vector<Point> waypoints{{5, 5, 8, 1}, {5, 5, 8, 6}, {18, 10, 5, 30}};
  for (const Location location : locate(free, waypoints)) {
    std::cout << (location == Location::Inside     ? "clear"
                  : location == Location::Boundary ? "grazing"
                                                   : "blocked")
              << '\n';
  }

  const Solid flight = moving_box({1, 1, 1}, {1, 1, 5}, {38, 2, 5}, 60);
  std::cout << "the flight is " << (is_subset(flight, free) ? "safe" : "unsafe") << '\n';

  const Solid at_half_time = slice(free, {0, 0, 0, 1}, 30);
  const Solid always_free = project(hall, {0, 1, 2}) - project(hall - free, {0, 1, 2});
  std::cout << "free at t = 30: " << at_half_time.volume() << ", always: " << always_free.volume()
            << '\n';
}
