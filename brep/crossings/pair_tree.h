#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "brep/crossings/bundle.h"
#include "brep/crossings/spacing.h"
#include "kernel/geometry/box_frame.h"
#include "kernel/parallel/parallel.h"
#include "kernel/support/job.h"
#include "kernel/support/lazy.h"

namespace polychain {

[[nodiscard]] DoubleBox box_of_vertices(std::span<const Vec3> vertices);

[[nodiscard]] inline DoubleBox box_around(const TrianglePoints& p) {
  DoubleBox box;
  for (int axis = 0; axis < 3; ++axis) {
    box.low[axis] = std::min(std::min(p[0][axis], p[1][axis]), p[2][axis]);
    box.high[axis] = std::max(std::max(p[0][axis], p[1][axis]), p[2][axis]);
  }
  return box;
}
/// The largest magnitude of a coordinate.
[[nodiscard]] inline double reach_of(const DoubleBox& box) {
  return std::max(max_norm(box.low), max_norm(box.high));
}

/// A hierarchy of boxes that is cheap to build, for finding the pairs that meet within one set.
/// Items that have normals are first sorted by where those point, so a search can pass over whole
/// subtrees that face the wrong way. If they are triangles whose boxes overlap a great deal, a
/// node also has a Bundle around them.
class PairTree {
 public:
  static constexpr std::uint32_t items_per_leaf = 16;

  struct Item {
    FloatBox box;
    std::array<float, 3> normal;  ///< Of unit length, or zero.
    std::uint32_t id;

    [[nodiscard]] float cosine_with(const Item& other) const {
      return normal[0] * other.normal[0] + normal[1] * other.normal[1] +
             normal[2] * other.normal[2];
    }
  };
  struct Node {
    FloatBox box;
    FloatBox normals;
    std::uint32_t begin;
    std::uint32_t end;
    std::uint32_t children;  ///< The first of two, or 0 for a leaf.
    bool is_crowded;         ///< Whether the box of each item seems to meet those of many others.

    [[nodiscard]] std::uint32_t size() const { return end - begin; }
  };

  PairTree() = default;
  explicit PairTree(std::vector<Item> items);

  [[nodiscard]] std::span<const Item> items() const { return items_; }
  [[nodiscard]] std::span<const Item> items(const Node& node) const {
    return {items_.data() + node.begin, items_.data() + node.end};
  }

  /// Null unless the node is crowded. It is made on first use, of the triangles that `mesh` has.
  /// \pre The items are triangles of the mesh, and their points are the same in each call.
  [[nodiscard]] const Bundle* bundle_of(const Node& node, const Mesh& mesh) const {
    return node.is_crowded ? &crowded_bundle(node, mesh) : nullptr;
  }

  /// Asks for the items near a triangle on the vertices of their mesh. It may repeat vertices.
  struct Query {
    const Mesh& mesh;
    Triangle triangle;
    FloatBox box;   ///< An item that misses this is left out.
    double margin;  ///< So may be one that Bundle::excludes() with this margin.
  };

  /// Whether `test(leaf, meeting)` holds for a leaf near a triangle. Bit i of `meeting` tells
  /// whether its item i meets the query's box.
  template <class Test>
  bool any_leaf_near(const Query& query, const Test& test) const {
    const Lanes range(query.box);
    return !items_.empty() && range.meets(nodes_[0].box) &&
           any_leaf_near(nodes_[0], query, range, test);
  }

  /// Whether `test(id)` holds for an item near a triangle.
  template <class Test>
  bool any_near(const Query& query, const Test& test) const {
    return any_leaf_near(query, [&](const Node& leaf, unsigned meeting) {
      for (; meeting != 0; meeting &= meeting - 1) {
        if (test(items_[leaf.begin + std::countr_zero(meeting)].id)) return true;
      }
      return false;
    });
  }

  /// Calls `visit(leaf, leaf, found)` once for each pair of leaves whose boxes meet and that may
  /// have normals with a dot product below `max_cosine`, in parallel, unless `enter(node, node,
  /// found)` is false for two nodes that hold them. The two may be one node. Returns the `Found` of
  /// each task, in an order that does not depend on the number of threads.
  template <class Found, class Enter, class Visit>
  [[nodiscard]] std::vector<Found> search_pairs(const Enter& enter, const Visit& visit,
                                                float max_cosine = 2) const {
    Found at_top;
    const std::vector<std::array<const Node*, 2>> tasks = pairs_of_subtrees(
        max_cosine, [&](const Node& a, const Node& b) { return enter(a, b, at_top); });
    std::vector<Found> all = map_blocks(tasks.size(), 4, [&](std::size_t begin, std::size_t end) {
      Found found;
      for (const auto& [first, second] : std::span(tasks).subspan(begin, end - begin)) {
        descend(
            *first, *second, max_cosine,
            [&](const Node& a, const Node& b) { return enter(a, b, found); },
            [&](const Node& a, const Node& b) { visit(a, b, found); });
      }
      return found;
    });
    all.push_back(std::move(at_top));
    return all;
  }

 private:
  class Builder;

  /// A box in two vector registers, each with a fourth lane that means nothing.
  struct Lanes {
    using Floats = float __attribute__((vector_size(16)));

    explicit Lanes(const FloatBox& box) {
      const auto* bytes = reinterpret_cast<const char*>(&box);
      std::memcpy(&low, bytes, sizeof low);
      std::memcpy(&high, bytes + sizeof box - sizeof high, sizeof high);
      high = __builtin_shufflevector(high, high, 1, 2, 3, 3);
    }

    [[nodiscard]] bool meets(const FloatBox& box) const {
      const Lanes other(box);
      const auto is_apart = (high < other.low) | (other.high < low);
#ifdef __SSE__
      return (__builtin_ia32_movmskps(std::bit_cast<Floats>(is_apart)) & 7) == 0;
#else
      return (is_apart[0] | is_apart[1] | is_apart[2]) == 0;
#endif
    }

    /// The least dot product of a vector in this box and one in another.
    [[nodiscard]] float least_product(const FloatBox& box) const {
      const Lanes other(box);
      const auto lesser = [](Floats a, Floats b) { return a < b ? a : b; };
      const Floats least = lesser(lesser(low * other.low, low * other.high),
                                  lesser(high * other.low, high * other.high));
      return least[0] + least[1] + least[2];
    }

    Floats low;
    Floats high;
  };

  [[nodiscard]] const Bundle& crowded_bundle(const Node& node, const Mesh& mesh) const;
  [[nodiscard]] std::vector<std::array<const Node*, 2>> pairs_of_subtrees(
      float max_cosine, const std::function<bool(const Node&, const Node&)>& enter) const;

  /// \pre The node's box meets the range.
  template <class Test>
  bool any_leaf_near(const Node& node, const Query& query, const Lanes& range,
                     const Test& test) const {
    if (node.children == 0) {
      // These take no branch, since their results are hard to predict.
      unsigned meeting = 0;
      for (std::uint32_t i = node.end; i > node.begin; --i)
        meeting = 2 * meeting + range.meets(items_[i - 1].box);
      return test(node, meeting);
    }
    const Bundle* bundle = bundle_of(node, query.mesh);
    if (bundle && bundle->excludes(query.mesh.vertices, query.triangle, query.margin)) return false;
    const Node& left = nodes_[node.children];
    const Node& right = nodes_[node.children + 1];
    return (range.meets(left.box) && any_leaf_near(left, query, range, test)) ||
           (range.meets(right.box) && any_leaf_near(right, query, range, test));
  }

  /// \pre The nodes may hold a pair.
  template <class Enter, class Visit>
  void descend(const Node& a, const Node& b, float max_cosine, const Enter& enter,
               const Visit& visit) const {
    if (!enter(a, b)) return;
    if (a.children == 0 && b.children == 0) return visit(a, b);
    const auto try_pair = [&](const Node& p, const Node& q) {
      const bool is_turned = Lanes(p.normals).least_product(q.normals) < max_cosine;
      if (Lanes(p.box).meets(q.box) && is_turned) descend(p, q, max_cosine, enter, visit);
    };
    const bool opens_a = b.children == 0 || (a.children != 0 && a.size() > b.size());
    const Node& left = nodes_[opens_a ? a.children : b.children];
    const Node& right = (&left)[1];
    if (&a == &b) {
      try_pair(left, left);
      try_pair(left, right);
      try_pair(right, right);
    } else {
      try_pair(left, opens_a ? b : a);
      try_pair(right, opens_a ? b : a);
    }
  }

  MemoryCharge charge_;
  std::vector<Item> items_;
  std::unique_ptr<Node[]> nodes_;
  std::vector<Lazy<Bundle>> bundles_;  // For each branch.
};

/// The pairs of edges whose boxes come within `margin` of each other. An edge may be one point.
/// They are seen along `axis`.
[[nodiscard]] std::vector<IndexPair> close_edge_pairs(std::span<const Vec3> vertices,
                                                      std::span<const Edge> edges, double margin,
                                                      int axis);

}  // namespace polychain
