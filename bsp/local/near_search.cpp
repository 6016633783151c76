// Of two nodes, the larger is divided, down to the leaves. The box of a leaf of long, slanting
// triangles is then still mostly empty. So from there on the triangles themselves are tested
// against the smaller node's box, and in the end against its triangles (simd/triangle_block.h).
#include "bsp/local/near_search.h"

#include <algorithm>
#include <atomic>
#include <bit>
#include <memory>
#include <new>
#include <vector>

namespace polychain {
namespace {

/// A leaf that is this much larger than a node is worth a test of its single triangles.
constexpr float loose = 1.5F;

FloatBox box_of_both(const FacetTree& tree, FloatBox box) {
  if (tree.root) box.add(tree.root->box);
  return box;
}

std::uint64_t next_search_serial() {
  static std::atomic<std::uint64_t> count = 0;
  return ++count;
}

}  // namespace

/// The polygons of a leaf, facing as they do in its tree.
struct NearSearch::OpenLeaf {
  std::uint64_t search = 0;
  const TreeNode* node = nullptr;
  bool reversed = false;
  TriangleBlock block;
  std::array<TreePolygon, TriangleBlock::capacity> polygons{};

  [[nodiscard]] const TreePolygon* kept_polygons() const {
    return Arena::scratch().keep_all(std::span(polygons).first(block.size)).data();
  }
};

std::span<const TreePolygon* const> LeafContacts::near(std::size_t i) const {
  std::size_t count = 0;
  for (const Hit& hit : hits_) count += hit.pairs[i] != 0 ? TriangleBlock::capacity : 0;
  const auto** found = Arena::scratch().allocate<const TreePolygon*>(count);
  count = 0;
  for (const Hit& hit : hits_) {
    for (unsigned rest = hit.pairs[i]; rest != 0; rest &= rest - 1)
      found[count++] = &hit.polygons[std::countr_zero(rest)];
  }
  return {found, count};
}

NearSearch::NearSearch(const FacetTree& searched, const FloatBox& walked,
                       std::span<const Mask> wanted)
    : wanted_(wanted),
      root_{searched.root.get(), searched.reversed, wanted.empty() ? all : wanted[0]},
      frame_(box_of_both(searched, walked)),
      serial_(next_search_serial()) {}

NearNode NearSearch::child(const NearNode& parent, std::size_t i) const {
  const TreeNode* node = parent.node->children[i];
  return {node, parent.reversed != parent.node->reversed[i],
          wanted_.empty() ? all : wanted_[node - root_.node]};
}

const NearSearch::OpenLeaf& NearSearch::opened(const TreeNode& leaf, bool reversed) const {
  // A walk comes back to the same leaves for a while, so each thread has a small cache of them.
  thread_local std::array<std::unique_ptr<OpenLeaf>, 509> cache;
  auto& slot = cache[std::bit_cast<std::uintptr_t>(&leaf) / sizeof leaf % cache.size()];
  if (!slot) slot = std::make_unique<OpenLeaf>();
  OpenLeaf& open = *slot;
  if (open.search == serial_ && open.node == &leaf && open.reversed == reversed) return open;
  open.search = serial_;
  open.node = &leaf;
  open.reversed = reversed;
  open.block.clear();
  double error = 0;
  for (std::size_t i = 0; i < leaf.size; ++i) {
    TreePolygon& own = *new (&open.polygons[i]) TreePolygon(leaf.polygon(i));
    own.reversed = own.reversed != reversed;
    open.block.add(frame_(own.box));
    std::array<const IntervalPoint*, 3> corners{};
    std::size_t count = 0;
    if (own.polygon.size <= 3)
      own.for_each_corner([&](const IntervalPoint& corner) { corners[count++ % 3] = &corner; });
    if (count != 3) continue;
    const auto [a, b, c] = corners;
    open.block.set_corners(i, {frame_(a->centre), frame_(b->centre), frame_(c->centre)});
    error = std::max({error, a->error, b->error, c->error});
  }
  open.block.margin = frame_.length(error);
  return open;
}

std::span<const NearNode> NearSearch::narrowed(const TreeNode& node,
                                               std::span<const NearNode> outer) const {
  thread_local std::vector<NearNode> found;
  found.clear();
  const float girth = node.box.girth();
  const FloatBox box = frame_(node.box);
  const auto add = [&](const auto& self, NearNode other) -> void {
    const TreeNode& own = *other.node;
    if (other.polygons == 0 || !own.box.meets(node.box)) return;
    if (!own.is_leaf()) {
      if (own.box.girth() <= girth) return found.push_back(other);
      for (std::size_t i = 0; i < 2; ++i) self(self, child(other, i));
      return;
    }
    if (own.box.girth() > loose * girth) {
      const TriangleBlock& block = other.block ? *other.block : opened(own, other.reversed).block;
      other.polygons = close_to_box(block, other.polygons, box);
      if (other.polygons != 0 && !other.block) other.block = Arena::scratch().keep(block);
    }
    if (other.polygons != 0) found.push_back(other);
  };
  for (const NearNode& other : outer) add(add, other);
  return Arena::scratch().keep_all(std::span<const NearNode>(found));
}

LeafContacts NearSearch::contacts(const TreeNode& leaf, bool reversed, Mask polygons,
                                  std::span<const NearNode> near) const {
  thread_local std::vector<LeafContacts::Hit> hits;
  hits.clear();
  LeafContacts contacts;
  const OpenLeaf& own_leaf = opened(leaf, reversed);
  const TriangleBlock block = own_leaf.block;
  contacts.own_ = own_leaf.kept_polygons();
  const float girth = leaf.box.girth();
  const auto search = [&](const auto& self, const NearNode& other, Mask own) -> void {
    const TreeNode& node = *other.node;
    if (other.polygons == 0 || !node.box.meets(leaf.box)) return;
    ++contacts.steps_;
    if (loose * node.box.girth() < girth) own = close_to_box(block, own, frame_(node.box));
    if (own == 0) return;
    if (!node.is_leaf()) {
      for (std::size_t i = 0; i < 2; ++i) self(self, child(other, i), own);
      return;
    }
    TriangleBlock::Pairs pairs{};
    for (std::size_t i = 0; i < leaf.size; ++i) pairs[i] = (own >> i & 1) * other.polygons;
    const TriangleBlock& others = other.block ? *other.block : opened(node, other.reversed).block;
    if (keep_meeting_boxes(block, others, pairs) != 0 &&
        keep_close_triangles(block, others, pairs) != 0)
      hits.push_back({opened(node, other.reversed).kept_polygons(), pairs});
  };
  for (const NearNode& other : near) search(search, other, polygons);
  contacts.hits_ = Arena::scratch().keep_all(std::span<const LeafContacts::Hit>(hits));
  return contacts;
}

}  // namespace polychain
