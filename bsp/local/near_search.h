// Finds the polygons of a tree that lie near each node of another, or of the same, on a walk down
// that one. All results live in this thread's scratch arena.
#pragma once

#include <cstddef>
#include <span>

#include "bsp/local/facet_tree.h"
#include "kernel/geometry/box_frame.h"
#include "kernel/simd/triangle_block.h"

namespace polychain {

/// A node of the tree that is searched.
struct NearNode {
  const TreeNode* node;
  bool reversed;
  TriangleBlock::Mask polygons;          ///< Those of a leaf that are still in question.
  const TriangleBlock* block = nullptr;  ///< Of a leaf that is larger than the walked node.
};

/// What may meet the polygons of one leaf.
class LeafContacts {
 public:
  [[nodiscard]] const TreePolygon& own(std::size_t i) const { return own_[i]; }
  /// Has every polygon that meets own(i).
  [[nodiscard]] std::span<const TreePolygon* const> near(std::size_t i) const;
  /// The number of nodes that the search has looked at.
  [[nodiscard]] std::size_t steps() const { return steps_; }

 private:
  friend class NearSearch;

  struct Hit {
    const TreePolygon* polygons;
    TriangleBlock::Pairs pairs;
  };

  const TreePolygon* own_ = nullptr;
  std::span<const Hit> hits_;
  std::size_t steps_ = 0;
};

/// Safe to share between threads.
class NearSearch {
 public:
  using Mask = TriangleBlock::Mask;
  static constexpr auto all = static_cast<Mask>(-1);

  /// \param walked The box of the tree that is walked.
  /// \param wanted If given, for each node of a tree from birth: which polygons to find in a leaf,
  /// and 0 for a branch that has none.
  NearSearch(const FacetTree& searched, const FloatBox& walked, std::span<const Mask> wanted = {});

  /// The list for the walk to start with.
  [[nodiscard]] std::span<const NearNode> start() const { return {&root_, root_.node ? 1U : 0U}; }
  /// From the list of a node's parent, that of the node. Unless the list has it, a wanted polygon
  /// misses the node's box.
  [[nodiscard]] std::span<const NearNode> narrowed(const TreeNode& node,
                                                   std::span<const NearNode> outer) const;
  /// From the list of a leaf, the contacts of some of its polygons.
  [[nodiscard]] LeafContacts contacts(const TreeNode& leaf, bool reversed, Mask polygons,
                                      std::span<const NearNode> near) const;

 private:
  struct OpenLeaf;

  [[nodiscard]] NearNode child(const NearNode& parent, std::size_t i) const;
  /// Valid until this thread's next call.
  [[nodiscard]] const OpenLeaf& opened(const TreeNode& leaf, bool reversed) const;

  std::span<const Mask> wanted_;
  NearNode root_;
  BoxFrame frame_;
  std::uint64_t serial_;  // Unique to this search, and not 0.
};

}  // namespace polychain
