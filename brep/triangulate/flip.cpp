// Lawson's edge flipping, with a margin and a budget. An edge is flipped only if it clearly fails
// the Delaunay criterion, and only if both new triangles are certainly counter-clockwise. So the
// triangles always tile the same region, but need not end up Delaunay.
#include "brep/triangulate/flip.h"

#include <algorithm>
#include <cassert>

#include "kernel/support/arena.h"

namespace polychain {
namespace {

/// Whether the angles at c and d, opposite the edge a b, add up to clearly more than half a turn.
bool is_worth_flipping(const FlatPoint& a, const FlatPoint& b, const FlatPoint& c,
                       const FlatPoint& d) {
  const auto sine = [](const FlatPoint& apex, const FlatPoint& p, const FlatPoint& q) {
    return (p.x - apex.x) * (q.y - apex.y) - (p.y - apex.y) * (q.x - apex.x);
  };
  const auto cosine = [](const FlatPoint& apex, const FlatPoint& p, const FlatPoint& q) {
    return (p.x - apex.x) * (q.x - apex.x) + (p.y - apex.y) * (q.y - apex.y);
  };
  // The two terms of the sine of the sum, both times the lengths of the four sides.
  const double first = sine(c, a, b) * cosine(d, a, b);
  const double second = cosine(c, a, b) * sine(d, b, a);
  return first + second < -0.5 * (std::abs(first) + std::abs(second)) &&
         certain_turn(c, a, d) > 0 && certain_turn(d, b, c) > 0;
}

}  // namespace

void flip_slivers(std::span<const FlatPoint> points, LinkedTriangles& triangles,
                  std::size_t first) {
  assert(std::ranges::none_of(triangles.items, [&](const LinkedTriangles::Item& t) {
    return certain_turn(points[t.corners[0]], points[t.corners[1]], points[t.corners[2]]) < 0;
  }));
  const std::size_t count = triangles.items.size() - first;
  // The worst case takes quadratically many flips, and better shapes are not worth that.
  std::size_t budget = 4 * count;
  const Arena::Scope scope(Arena::scratch());
  auto* const pending = Arena::scratch().allocate<std::uint32_t>(3 * (count + budget) + 1);
  std::size_t size = 0;
  for (auto t = static_cast<std::uint32_t>(4 * first); t < triangles.end(); t += 4) {
    for (const std::uint32_t h : {t, t + 1, t + 2}) {
      pending[size] = h;
      size += triangles.twin(h) < h ? 1 : 0;
    }
  }
  while (budget > 0 && size > 0) {
    const std::uint32_t h = pending[--size];
    const std::uint32_t g = triangles.twin(h);
    if (g >= LinkedTriangles::border) continue;
    const std::uint32_t before_h = LinkedTriangles::previous(h);
    const std::uint32_t before_g = LinkedTriangles::previous(g);
    const std::uint32_t c = triangles.origin(before_h);
    const std::uint32_t d = triangles.origin(before_g);
    if (!is_worth_flipping(points[triangles.origin(h)], points[triangles.origin(g)], points[c],
                           points[d])) {
      continue;
    }
    // (a, b, c) and (b, a, d) become (d, b, c) and (c, a, d).
    triangles.origin(h) = d;
    triangles.origin(g) = c;
    triangles.join(h, triangles.twin(before_g));
    triangles.join(g, triangles.twin(before_h));
    triangles.join(before_h, before_g);
    for (const std::uint32_t side : {h, LinkedTriangles::next(h), g, LinkedTriangles::next(g)}) {
      pending[size] = side;
      size += triangles.twin(side) < LinkedTriangles::border ? 1 : 0;
    }
    --budget;
  }
}

}  // namespace polychain
