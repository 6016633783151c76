// The boundary of the result consists of parts of the two boundaries, so each tree is filtered
// through the other, and what remains of both is merged.
//
//   filter(node, the nodes of the other tree that are near it):                 (near_search.h)
//     if there are none: one ray decides whether all of the node is kept, reversed or dropped
//     if it is a branch: filter both children, and share the node if they stay as they are
//     if it is a leaf: clip each polygon by those that it meets (clip.h); rays decide the rest
//
// Where the two boundaries coincide, the first operand's polygons are the ones that stay. The work
// is divided by the trees alone, so the result does not depend on the threads.
#include "bsp/local/local_boolean.h"

#include <algorithm>
#include <atomic>
#include <cassert>
#include <optional>
#include <utility>
#include <vector>

#include "bsp/local/clip.h"
#include "bsp/local/near_search.h"
#include "bsp/local/ray_cast.h"
#include "kernel/parallel/parallel.h"

namespace polychain {
namespace {

/// Below so many polygons on either side, the two halves of a node are not worth tasks.
constexpr std::size_t polygons_per_task = 192;

/// Which vertices have lately been found inside the other solid, and which outside. A polygon that
/// the other boundary does not meet is on the side of any of its vertices, and the tree is walked
/// in spatial order, so this spares most rays. What it holds depends on timing, but is always true.
class VertexSides {
 public:
  [[nodiscard]] std::optional<bool> find(const TreePolygon& polygon) const {
    std::optional<bool> found;
    for_each_entry(polygon, [&](const Entry& entry, std::uint32_t vertex) {
      if (entry.user == serial_ && entry.scene == polygon.scene && entry.vertex == vertex)
        found = entry.is_inside;
    });
    return found;
  }

  void remember(const TreePolygon& polygon, bool is_inside) const {
    for_each_entry(polygon, [&](Entry& entry, std::uint32_t vertex) {
      entry = {serial_, polygon.scene, vertex, is_inside};
    });
  }

 private:
  struct Entry {
    std::uint64_t user;
    const Scene* scene;
    std::uint32_t vertex;
    bool is_inside;
  };

  template <class Visit>
  static void for_each_entry(const TreePolygon& polygon, const Visit& visit) {
    const std::span<Entry> entries = entries_of_this_thread();
    const auto at = [&](std::uint32_t vertex) {
      if (vertex != no_index) visit(entries[vertex * 0x9e37'79b9U >> 20], vertex);
    };
    for (const Corner& corner : polygon.polygon.all()) at(corner.vertex);
    if (polygon.polygon.size != 0) return;
    const FacetVertices vertices = polygon.scene->vertices(polygon.polygon.facet);
    for (std::size_t i = 0; i < vertices.size(); ++i) at(vertices[i]);
  }

  static std::span<Entry> entries_of_this_thread() {
    thread_local std::vector<Entry> entries(1 << 12);
    return entries;
  }

  static inline std::atomic<std::uint64_t> count_ = 0;
  std::uint64_t serial_ = ++count_;
};

class TreeFilter {
 public:
  /// \pre The tree is not empty.
  TreeFilter(const FacetTree& tree, const FacetTree& other, const FateTable& fates)
      : tree_(tree), other_(other), search_(other, tree.root->box), fates_(fates) {}

  [[nodiscard]] FacetTree run() const { return filter(tree_, search_.start()); }

 private:
  [[nodiscard]] FacetTree filter(const FacetTree& tree, std::span<const NearNode> outer) const {
    const TreeNode& node = *tree.root;
    for (const TreeNode* child : node.children) __builtin_prefetch(child);
    const Arena::Scope scope(Arena::scratch());
    const std::span<const NearNode> near = search_.narrowed(node, outer);
    if (near.empty()) return with_fate(tree, fates_(is_inside(node)));
    if (node.is_leaf()) return filter_leaf(tree, near);
    std::size_t near_size = 0;
    for (const NearNode& other : near) near_size += other.node->size;
    const bool is_small = std::min<std::size_t>(node.size, near_size) < polygons_per_task;
    std::array<FacetTree, 2> halves;
    for_each_index(2, is_small ? 2 : 1,
                   [&](std::size_t i) { halves[i] = filter(tree.child(i), near); });
    const auto is_turned = [&](std::size_t i) { return halves[i].reversed != node.reversed[i]; };
    if (halves[0].root.get() == node.children[0] && halves[1].root.get() == node.children[1] &&
        is_turned(0) == is_turned(1)) {
      return {tree.root, is_turned(0)};
    }
    return FacetTree::branch(std::move(halves[0]), std::move(halves[1]));
  }

  static FacetTree with_fate(const FacetTree& tree, Fate fate) {
    if (fate == Fate::Dropped) return {};
    return {tree.root, tree.reversed != (fate == Fate::Reversed)};
  }

  [[nodiscard]] FacetTree filter_leaf(const FacetTree& tree,
                                      std::span<const NearNode> nodes) const {
    const TreeNode& leaf = *tree.root;
    const LeafContacts contacts = search_.contacts(leaf, tree.reversed, NearSearch::all, nodes);
    auto* clear = Arena::scratch().allocate<TreePolygon>(leaf.size);
    std::size_t clear_count = 0;
    thread_local std::vector<TreePolygon> kept;
    kept.clear();
    for (std::size_t i = 0; i < leaf.size; ++i) {
      const auto near = contacts.near(i);
      if (near.empty() || !clip(contacts.own(i), near, other_, fates_, kept))
        clear[clear_count++] = contacts.own(i);
    }
    const std::span fates(Arena::scratch().allocate<Fate>(clear_count), clear_count);
    for (std::size_t i = 0; i < clear_count; ++i) fates[i] = fates_(is_inside(clear[i]));
    if (clear_count == leaf.size && std::ranges::count(fates, fates.front()) == std::ssize(fates))
      return with_fate(tree, fates.front());
    for (std::size_t i = 0; i < clear_count; ++i) {
      if (fates[i] == Fate::Dropped) continue;
      kept.push_back(clear[i]);
      kept.back().reversed = clear[i].reversed != (fates[i] == Fate::Reversed);
    }
    return FacetTree::of(kept);
  }

  /// For a polygon that the other boundary does not meet.
  [[nodiscard]] bool is_inside(const TreePolygon& clear) const {
    if (!clear.box.meets(other_.root->box)) return false;
    std::optional<bool> inside = sides_.find(clear);
    if (!inside) inside = winding_at(other_, clear) > 0;
    sides_.remember(clear, *inside);
    return *inside;
  }

  /// For a node whose box the other boundary does not meet.
  [[nodiscard]] bool is_inside(const TreeNode& node) const {
    if (!other_.root || !node.box.meets(other_.root->box)) return false;
    const TreeNode* leaf = &node;
    while (!leaf->is_leaf()) leaf = leaf->children[0];
    const TreePolygon first = leaf->polygon(0);
    std::optional<bool> inside = sides_.find(first);
    if (!inside)
      inside = winding_at(other_, {node.box.middle(0), node.box.middle(1), node.box.middle(2)}) > 0;
    sides_.remember(first, *inside);
    return *inside;
  }

  const FacetTree& tree_;
  const FacetTree& other_;
  NearSearch search_;
  FateTable fates_;
  VertexSides sides_;
};

/// The fates of the polygons of one operand.
FateTable fates_for(std::size_t operand, const TruthTable& truth) {
  const auto holds = [&](std::size_t own, std::size_t other) {
    return operand == 0 ? truth[own][other] : truth[other][own];
  };
  FateTable table{};
  for (std::size_t inner = 0; inner < 2; ++inner) {
    for (std::size_t outer = 0; outer < 2; ++outer) {
      if (holds(1, inner) == holds(0, outer) || (operand == 1 && inner != outer)) continue;
      table.fates[inner][outer] = holds(1, inner) ? Fate::Kept : Fate::Reversed;
    }
  }
  return table;
}

}  // namespace

FacetTree combine(const FacetTree& a, const FacetTree& b, const TruthTable& truth) {
  assert(!truth[0][0]);
  announce_work(2);
  const std::array operands{&a, &b};
  std::array<FacetTree, 2> rests;
  for_each_index(
      2, std::min(a.size(), b.size()) < polygons_per_task / 4 ? 2 : 1, [&](std::size_t i) {
        if (operands[i]->root)
          rests[i] = TreeFilter(*operands[i], *operands[1 - i], fates_for(i, truth)).run();
        finish_work(1);
      });
  return merged(std::move(rests[0]), std::move(rests[1]));
}

}  // namespace polychain
