// Exact comparisons, and random solids on a coarse lattice, where coincidences are the rule.
#pragma once

#include <random>
#include <string>
#include <vector>

#include <gtest/gtest.h>

#include <polychain/error.h>
#include <polychain/modelling.h>
#include <polychain/shapes.h>

namespace polychain {

inline ::testing::AssertionResult is_inside(const Solid& part, const Solid& whole) {
  const Number excess = (part - whole).exact_volume();
  if (excess == 0) return ::testing::AssertionSuccess();
  return ::testing::AssertionFailure() << "a volume of " << excess.to_double() << " sticks out";
}

inline ::testing::AssertionResult same_points(const Solid& a, const Solid& b) {
  const Number gap = (a ^ b).exact_volume();
  if (gap == 0) return ::testing::AssertionSuccess();
  return ::testing::AssertionFailure() << "they differ by a volume of " << gap.to_double();
}

/// The message of the E that `work` throws, or nothing.
template <class E, class Work>
std::string message_of(const Work& work) {
  try {
    (void)work();
  } catch (const E& error) {
    return error.what();
  }
  return "";
}

/// A square or a cube between two corners.
inline Solid block(const Point& low, const Point& high) {
  Point size;
  for (std::size_t i = 0; i < low.size(); ++i) size.push_back(high[i] - low[i]);
  return (size.size() == 2 ? square(size) : cube(size)).translated(low);
}

class RandomSolids {
 public:
  RandomSolids(int dimension, unsigned seed) : dimension_(dimension), random_(seed) {}

  int below(int limit) { return static_cast<int>(random_() % limit); }

  std::vector<Point> points(int count, int limit) {
    std::vector<Point> result(count);
    for (Point& point : result) {
      for (int i = 0; i < dimension_; ++i) point.emplace_back(below(limit));
    }
    return result;
  }

  /// Within 0 to 6 on each axis.
  Solid box() {
    const Point low = points(1, 4).front();
    Point high = low;
    for (Number& x : high) x = x + 1 + below(3);
    return block(low, high);
  }

  /// The same for a box or a polytope, which may be empty.
  Solid convex() {
    if (below(2) == 0) return box();
    const Solid dot = box().scaled(Point(dimension_, 0));
    std::vector<Solid> dots;
    for (const Point& point : points(dimension_ + 2, 6)) dots.push_back(dot.translated(point));
    return hull(dots);
  }

  /// Mostly neither convex nor connected.
  Solid boolean(Solid (RandomSolids::*part)() = &RandomSolids::convex) {
    Solid result = (this->*part)();
    for (int i = 0; i < 4; ++i) {
      const Solid next = (this->*part)();
      result = i < 2 ? result | next : i == 2 ? result - next : result ^ next;
    }
    return result;
  }

 private:
  int dimension_;
  std::mt19937 random_;
};

}  // namespace polychain
