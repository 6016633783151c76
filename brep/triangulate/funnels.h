// The triangulation of monotone polygons, vertex by vertex from the bottom, as in de Berg, Cheong,
// van Kreveld and Overmars, "Computational Geometry: Algorithms and Applications", chapter 3.
// A funnel holds the vertices that still lack triangles. A new vertex removes the ears that it
// sees.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "brep/triangulate/linked_triangles.h"
#include "brep/triangulate/ranked_region.h"
#include "kernel/surface/surface.h"

namespace polychain {

enum class Hand : std::uint8_t { Left, Right };

/// A stack of vertices: a reflex chain along the side `hand`, on top of one vertex from the other
/// side.
struct Funnel {
  std::uint32_t top = no_index;
  Hand hand = Hand::Left;
  /// Whether that one vertex is missing, because it lies in an earlier slab.
  bool is_bottomless = false;

  [[nodiscard]] bool empty() const { return top == no_index; }
};

/// The funnels of one sweep, and their triangles. A side of a triangle is named by a diagonal, or
/// by LinkedTriangles::border plus an edge of the region. Sides of one name become twins.
class Funnels {
 public:
  Funnels(const RankedRegion& region, std::size_t edge_count) : region_(region) {
    links_.reserve(2 * edge_count);
    diagonals_.reserve(edge_count + edge_count / 4);
    triangles_.items.reserve(edge_count + edge_count / 4);
  }

  [[nodiscard]] Funnel start(std::uint32_t v) { return {link(v, no_index, no_index)}; }
  [[nodiscard]] std::uint32_t top_of(const Funnel& funnel) const {
    return links_[funnel.top].vertex;
  }
  [[nodiscard]] std::uint32_t new_diagonal() {
    diagonals_.push_back(no_index);
    return static_cast<std::uint32_t>(diagonals_.size() - 1);
  }

  /// Adds v, which the polygon's side `hand` reaches by `side`, and the triangles that it
  /// completes.
  void push(Funnel& funnel, std::uint32_t v, Hand hand, std::uint32_t side, std::uint32_t label) {
    if (funnel.empty()) {
      funnel = {start(v).top, hand, true};
      return;
    }
    if (hand != funnel.hand && (funnel.is_bottomless || !is_last(funnel.top))) {
      const std::uint32_t diagonal = new_diagonal();
      close(funnel, v, diagonal, std::exchange(side, diagonal), label);
      funnel = start(top_of(funnel));
    }
    std::uint32_t top = funnel.top;
    for (; !is_last(top) && is_seen(top, v, hand); top = links_[top].below) {
      const std::uint32_t diagonal = new_diagonal();
      emit(top, v, hand, {std::exchange(side, diagonal), diagonal}, label);
    }
    funnel = {link(v, top, side), hand, funnel.is_bottomless};
  }

  /// Ends a polygon at v, which two sides join to the top and to the bottom of the funnel.
  void close(const Funnel& funnel, std::uint32_t v, std::uint32_t to_top, std::uint32_t to_bottom,
             std::uint32_t label) {
    if (funnel.empty()) return;
    for (std::uint32_t top = funnel.top; !is_last(top); top = links_[top].below) {
      // Without its bottom, a chain has kept ears that may hide its lower part.
      if (funnel.is_bottomless && !is_seen(top, v, funnel.hand)) return;
      const bool is_bottom = !funnel.is_bottomless && is_last(links_[top].below);
      const std::uint32_t lower = is_bottom ? to_bottom : new_diagonal();
      emit(top, v, funnel.hand, {std::exchange(to_top, lower), lower}, label);
    }
  }

  [[nodiscard]] LinkedTriangles release() && { return std::move(triangles_); }

 private:
  struct Link {
    std::uint32_t vertex;
    std::uint32_t below;
    std::uint32_t side;  // Down to that one.
  };

  std::uint32_t link(std::uint32_t vertex, std::uint32_t below, std::uint32_t side) {
    links_.push_back({vertex, below, side});
    return static_cast<std::uint32_t>(links_.size() - 1);
  }
  [[nodiscard]] bool is_last(std::uint32_t link) const { return links_[link].below == no_index; }

  [[nodiscard]] Triangle triangle(std::uint32_t top, std::uint32_t v, Hand hand) const {
    const std::uint32_t upper = links_[top].vertex;
    const std::uint32_t lower = links_[links_[top].below].vertex;
    return hand == Hand::Right ? Triangle{lower, upper, v} : Triangle{upper, lower, v};
  }
  [[nodiscard]] bool is_seen(std::uint32_t top, std::uint32_t v, Hand hand) const {
    const Triangle ear = triangle(top, v, hand);
    return region_.turn(ear[0], ear[1], ear[2]) > 0;
  }

  /// `sides` join v to the vertex of `top`, and to the one below it.
  void emit(std::uint32_t top, std::uint32_t v, Hand hand, std::array<std::uint32_t, 2> sides,
            std::uint32_t label) {
    if (hand == Hand::Left) std::swap(sides[0], sides[1]);
    std::uint32_t h = triangles_.end();
    triangles_.items.push_back({triangle(top, v, hand), {}, label});
    for (const std::uint32_t side : {links_[top].side, sides[0], sides[1]}) {
      triangles_.join(h,
                      side >= LinkedTriangles::border ? side : std::exchange(diagonals_[side], h));
      ++h;
    }
  }

  const RankedRegion& region_;
  std::vector<Link> links_;
  std::vector<std::uint32_t> diagonals_;  // The half-edge that lies along each, once one does.
  LinkedTriangles triangles_;
};

}  // namespace polychain
