// An ear is a convex corner whose triangle holds no other vertex. Every simple polygon has one
// (Meisters, "Polygons Have Ears", 1975), and if a triangle holds any vertex, it holds one that is
// not convex. So only the blockers are tested: the corners that the filter does not prove convex.
#include "brep/triangulate/ear_clipping.h"

#include <array>
#include <bit>
#include <cassert>

#include "brep/triangulate/flip.h"

namespace polychain {
namespace {

class EarClipper {
 public:
  EarClipper(std::span<const FlatPoint> points, LinkedTriangles& triangles)
      : points_(points), triangles_(triangles) {
    const auto size = static_cast<std::uint32_t>(points.size());
    for (std::uint32_t i = 0; i < size; ++i) {
      ring_[i] = {i == 0 ? size - 1 : i - 1, i + 1 == size ? 0 : i + 1, LinkedTriangles::border};
      classify(i);
    }
  }

  bool run() {
    std::uint32_t tip = 0;
    for (std::size_t left = points_.size(); left > 3; --left) {
      for (std::size_t tried = 1; !is_ear(tip); ++tried, tip = ring_[tip].after) {
        if (tried == left) return false;
      }
      const auto [before, after, twin] = ring_[tip];
      ring_[before].twin = add_triangle(tip);
      ring_[before].after = after;
      ring_[after].before = before;
      classify(before);
      classify(after);
      tip = ring_[after].after;  // Skipping a corner avoids a fan of slivers.
    }
    if (blocks(tip)) return false;
    triangles_.join(add_triangle(tip), ring_[ring_[tip].after].twin);
    return true;
  }

 private:
  struct RingCorner {
    std::uint32_t before;
    std::uint32_t after;
    std::uint32_t twin;  // Of the edge to `after`.
  };

  static std::uint64_t bit(std::uint32_t i) { return std::uint64_t{1} << i; }
  [[nodiscard]] bool blocks(std::uint32_t i) const { return (blockers_ & bit(i)) != 0; }
  [[nodiscard]] int turn_at(std::uint32_t a, std::uint32_t b, std::uint32_t c) const {
    return certain_turn(points_[a], points_[b], points_[c]);
  }

  void classify(std::uint32_t i) {
    const bool is_convex = turn_at(ring_[i].before, i, ring_[i].after) > 0;
    blockers_ = (blockers_ & ~bit(i)) | (is_convex ? 0 : bit(i));
  }

  [[nodiscard]] bool is_ear(std::uint32_t tip) const {
    if (blocks(tip)) return false;
    const auto [before, after, twin] = ring_[tip];
    for (std::uint64_t rest = blockers_ & ~bit(before) & ~bit(after); rest != 0; rest &= rest - 1) {
      const auto i = static_cast<std::uint32_t>(std::countr_zero(rest));
      if (turn_at(after, before, i) >= 0 && turn_at(before, tip, i) >= 0 &&
          turn_at(tip, after, i) >= 0) {
        return false;
      }
    }
    return true;
  }

  /// Returns the half-edge opposite the tip.
  std::uint32_t add_triangle(std::uint32_t tip) {
    const auto [before, after, twin] = ring_[tip];
    const std::uint32_t h = triangles_.end();
    triangles_.items.push_back({{before, tip, after}, {}, 0});
    triangles_.join(h, ring_[before].twin);
    triangles_.join(h + 1, twin);
    return h + 2;
  }

  std::span<const FlatPoint> points_;
  LinkedTriangles& triangles_;
  std::array<RingCorner, max_clipped_loop> ring_;
  std::uint64_t blockers_ = 0;
};

}  // namespace

bool clip_ears(std::span<const std::uint32_t> loop, std::span<const FlatPoint> points,
               std::vector<Triangle>& out) {
  assert(loop.size() == points.size() && loop.size() >= 3 && loop.size() <= max_clipped_loop);
  thread_local LinkedTriangles triangles;
  triangles.items.clear();
  if (!EarClipper(points, triangles).run()) return false;
  flip_slivers(points, triangles);
  for (const LinkedTriangles::Item& item : triangles.items) {
    out.push_back({loop[item.corners[0]], loop[item.corners[1]], loop[item.corners[2]]});
  }
  return true;
}

}  // namespace polychain
