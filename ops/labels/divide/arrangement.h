// Outlines in the plane of a face, split wherever they meet.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "brep/triangulate/flat_point.h"
#include "kernel/geometry/float_box.h"
#include "kernel/surface/surface.h"

namespace polychain::paint {

/// A layer is a sum of directed edges. This is its winding number, or a change of that.
struct Winding {
  std::uint32_t layer;
  int number;
};

struct Corner {
  IntervalPoint approx;
  ExactPoint exact;
  std::uint32_t vertex = no_index;  ///< Of the result's boundary, if it is known to be one.
};

/// The point in which a plane crosses a segment. It is not in lowest terms.
/// \pre The ends are on opposite sides.
[[nodiscard]] ExactPoint crossing_of(std::span<const Integer> plane, const ExactPoint& from,
                                     const ExactPoint& to);

/// Its points are in space, and all in one plane. x and y are those of the view's Flattening.
class Arrangement {
 public:
  /// It is right only within `window`.
  Arrangement(View view, const FloatBox& window) : view_(view), axes_(view), window_(window) {}

  /// The window and what lies below it in y. A layer needs just its edges that meet this box.
  [[nodiscard]] FloatBox strip() const;

  std::uint32_t add_layer() { return layer_count_++; }
  /// It may equal another. Of equal points the first is kept.
  std::uint32_t add_point(Corner point);
  std::uint32_t add_point(ExactPoint point);
  /// With the inside of the layer on its left.
  void add_edge(Edge edge, std::uint32_t layer) { pending_.push_back({edge, {layer, 1}}); }

  /// Ends the adding. Afterwards the points are distinct and numbered by x and then y, each edge
  /// leads to a higher number, the edges are sorted, and in the window they meet only in their
  /// ends. Returns false, and is of no use, if that takes more than `most_splits`.
  [[nodiscard]] bool resolve(std::size_t most_splits);

  [[nodiscard]] std::span<Corner> points() { return points_; }
  [[nodiscard]] std::span<const Edge> edges() const { return edges_; }
  /// How the winding numbers change from the right of an edge to its left, in order of the layers.
  [[nodiscard]] std::span<const Winding> changes(std::size_t edge) const { return changes_[edge]; }
  /// +1 if the points are counter-clockwise, -1 if clockwise, 0 if they are collinear.
  [[nodiscard]] int turn(std::uint32_t a, std::uint32_t b, std::uint32_t c) const;

 private:
  struct LayerEdge {
    Edge edge;
    Winding change;
  };
  /// A point strictly inside an edge.
  struct Split {
    std::uint32_t edge;
    std::uint32_t point;

    friend auto operator<=>(const Split&, const Split&) = default;
  };

  [[nodiscard]] int compare(std::uint32_t a, std::uint32_t b) const;
  std::vector<std::uint32_t> weld(std::uint32_t sorted);
  void sum_pending();
  std::vector<Split> find_splits(std::size_t most);
  void intersect(std::uint32_t i, std::uint32_t j, std::vector<Split>& splits);

  View view_;
  Flattening axes_;
  FloatBox window_;
  std::uint32_t layer_count_ = 0;
  std::vector<Corner> points_;
  std::vector<LayerEdge> pending_;
  std::vector<Edge> edges_;
  JaggedArray<Winding> changes_;
  MemoryCharge charge_;
};

}  // namespace polychain::paint
