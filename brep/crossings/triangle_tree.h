#pragma once

#include <bit>
#include <cstdint>
#include <optional>
#include <vector>

#include "brep/crossings/pair_tree.h"
#include "kernel/simd/triangle_block.h"

namespace polychain {

/// A PairTree over triangles of a mesh. Of those whose boxes meet, its searches leave out most that
/// are farther apart than a margin, which are nearly all if they are long and slanting.
class TriangleTree {
 public:
  using Item = PairTree::Item;
  using Node = PairTree::Node;

  /// The items have the numbers of the triangles, and boxes in `frame`.
  TriangleTree(const Mesh& mesh, const BoxFrame& frame, double margin, std::vector<Item> items);

  [[nodiscard]] const PairTree& boxes() const& { return boxes_; }
  [[nodiscard]] PairTree boxes() && { return std::move(boxes_); }

  /// As PairTree::search_pairs(), but calls `visit(item, item, found)` for pairs of triangles.
  /// Some that certainly meet only in the hub of a fan are left out. For those, it calls
  /// `visit_hub(vertex, triangle, found)` with one triangle of the fan.
  template <class Found, class Visit, class VisitHub>
  [[nodiscard]] std::vector<Found> search_pairs(const Visit& visit, const VisitHub& visit_hub,
                                                float max_cosine = 2) const {
    const auto enter = [&](const Node& a, const Node& b, Found& found) {
      const Node& larger = a.size() < b.size() ? b : a;
      const Bundle* bundle = &a == &b ? nullptr : boxes_.bundle_of(larger, mesh_);
      if (bundle == nullptr || !excludes_all(*bundle, &larger == &a ? b : a)) return true;
      if (const auto hub = bundle->hub()) visit_hub(*hub, boxes_.items(larger)[0].id, found);
      return false;
    };
    const auto visit_leaves = [&](const Node& a, const Node& b, Found& found) {
      TriangleBlock::Pairs pairs;
      for (unsigned rows = find_pairs(a, b, max_cosine, pairs); rows != 0; rows &= rows - 1) {
        const int i = std::countr_zero(rows);
        for (unsigned rest = pairs[i]; rest != 0; rest &= rest - 1)
          visit(boxes_.items(a)[i], boxes_.items(b)[std::countr_zero(rest)], found);
      }
    };
    return boxes_.search_pairs<Found>(enter, visit_leaves, max_cosine);
  }

  /// Calls `visit(id)` for the triangles near another, which has `box` and may be flat. Some that
  /// certainly meet it only in a shared vertex are left out.
  template <class Visit>
  void for_each_near(const Triangle& triangle, const FloatBox& box, const Visit& visit) const {
    Probe probe{triangle, box};
    boxes_.any_leaf_near({mesh_, triangle, box, margin_}, [&](const Node& leaf, unsigned meeting) {
      for (unsigned rest = close_to(probe, leaf, meeting); rest != 0; rest &= rest - 1)
        visit(boxes_.items(leaf)[std::countr_zero(rest)].id);
      return false;
    });
  }

 private:
  struct Probe {
    const Triangle& triangle;
    const FloatBox& box;
    std::optional<TriangleBlock> block{};
  };

  [[nodiscard]] bool excludes_all(const Bundle& bundle, const Node& node) const;
  unsigned find_pairs(const Node& a, const Node& b, float max_cosine,
                      TriangleBlock::Pairs& pairs) const;
  [[nodiscard]] unsigned close_to(Probe& probe, const Node& leaf, unsigned meeting) const;
  /// It stays valid until this thread asks for the same `side`, which is 0 or 1, again.
  [[nodiscard]] TriangleBlock& block_of(const Node& leaf, std::size_t side) const;
  void set_corners(TriangleBlock& block, std::size_t i, const TrianglePoints& points) const;
  void fetch_corners(TriangleBlock& block, const Node& leaf, unsigned wanted) const;

  const Mesh& mesh_;
  BoxFrame frame_;
  double margin_;
  float block_margin_;
  PairTree boxes_;
  std::uint64_t serial_;  // Unique to this tree, and not 0.
};

}  // namespace polychain
