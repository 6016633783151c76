// A change copies the path from the root, and shares all else (Driscoll, Sarnak, Sleator and
// Tarjan, "Making Data Structures Persistent", 1989). An insertion descends towards the child whose
// box grows least. A node on that way that has become too high for its size has its top levels
// rebuilt by median splits, much as in a scapegoat tree.
#include "bsp/local/facet_tree.h"

#include <algorithm>
#include <bit>
#include <cassert>
#include <utility>

#include "kernel/parallel/parallel.h"
#include "kernel/simd/triangle_block.h"

namespace polychain {
namespace {

constexpr std::size_t polygons_per_leaf = 12;
static_assert(polygons_per_leaf <= TriangleBlock::capacity);

const JaggedArray<std::uint32_t>& facets_of(const Scene& scene) {
  return scene.instances().front().surface->facets();
}

[[gnu::always_inline]] inline FloatBox box_of_facet(const Scene& scene, std::uint32_t facet) {
  const auto vertices = facets_of(scene)[facet];
  const auto approx_at = [&](std::size_t i) -> const IntervalPoint& {
    return scene.approx(vertices[i]);
  };
  // A constant count unrolls the loop.
  return vertices.size() == 3 ? FloatBox::around(3, approx_at)
                              : FloatBox::around(vertices.size(), approx_at);
}

FloatBox box_of_facets(const Scene& scene, std::span<const std::uint32_t> some) {
  const IntervalPoint& first = scene.approx(facets_of(scene)[some.front()].front());
  std::array ends{first, first};
  for (const std::uint32_t facet : some) {
    for (const std::uint32_t v : facets_of(scene)[facet]) {
      const IntervalPoint& point = scene.approx(v);
      for (int axis = 0; axis < 3; ++axis) {
        ends[0].centre[axis] = std::min(ends[0].centre[axis], point.centre[axis]);
        ends[1].centre[axis] = std::max(ends[1].centre[axis], point.centre[axis]);
      }
      ends[1].error = std::max(ends[1].error, point.error);
    }
  }
  return FloatBox::around(2, [&](std::size_t i) { return ends[i]; });
}

/// Facets that are close in space are scattered in memory. Short loops overlap the cache misses.
/// It has to be inline, or the compiler drops the call as having no effect.
[[gnu::always_inline]] inline void prefetch_vertices(const Scene& scene,
                                                     std::span<const std::uint32_t> some) {
  const JaggedArray<std::uint32_t>& facets = facets_of(scene);
  for (const std::uint32_t facet : some) __builtin_prefetch(facets[facet].data());
  for (const std::uint32_t facet : some) {
    for (const std::uint32_t v : facets[facet].first(3)) __builtin_prefetch(&scene.approx(v));
  }
}

/// The nodes from birth, which follow the surface's index.
class InstanceNodes {
 public:
  explicit InstanceNodes(Instance instance)
      : scene_(std::make_shared<Scene>(std::move(instance))),
        index_(scene_->source(0).surface->index()),
        nodes_(index_.nodes.size()) {
    fit(0, false);
  }

  [[nodiscard]] const TreeNode& root() const { return nodes_.front(); }

 private:
  void fit(std::uint32_t i, bool is_fetched) {
    const FacetIndex::Node& range = index_.nodes[i];
    TreeNode& node = nodes_[i];
    node.size = range.size;
    node.scene = scene_.get();
    node.facets = &index_.order[range.begin];
    if (!is_fetched && node.size <= 128) {
      prefetch_vertices(*scene_, {node.facets, node.size});
      is_fetched = true;
    }
    if (range.second == 0) {
      node.box = box_of_facets(*scene_, {node.facets, node.size});
      return;
    }
    const std::array children{i + 1, range.second};
    for_each_index(2, node.size < 4096 ? 2 : 1,
                   [&](std::size_t k) { fit(children[k], is_fetched); });
    for (std::size_t k = 0; k < 2; ++k) {
      node.children[k] = &nodes_[children[k]];
      node.box.add(node.children[k]->box);
      node.height = std::max<int>(node.height, node.children[k]->height + 1);
    }
  }

  std::shared_ptr<const Scene> scene_;
  const FacetIndex& index_;
  std::vector<TreeNode> nodes_;
};

struct TreeBranch : TreeNode {
  std::array<std::shared_ptr<const TreeNode>, 2> owned;
};

/// Keeps alive the scenes of its polygons, and of the planes of their edges.
class TreeLeaf : public TreeNode {
 public:
  explicit TreeLeaf(std::span<const TreePolygon> given) : polygons_(given.begin(), given.end()) {
    std::size_t corner_count = 0;
    for (const TreePolygon& own : given) corner_count += own.polygon.size;
    charge_ = MemoryCharge(sizeof(TreeLeaf) + given.size_bytes() + corner_count * sizeof(Corner));
    corners_.reserve(corner_count);
    for (TreePolygon& own : polygons_) {
      box.add(own.box);
      hold(own.scene);
      for (const Corner& corner : own.polygon.all()) {
        hold(corner.edge->owner);
        corners_.push_back(corner);
      }
      own.polygon.corners = corners_.data() + (corners_.size() - own.polygon.size);
    }
    size = static_cast<std::uint32_t>(given.size());
    polygons = polygons_.data();
  }

 private:
  void hold(const Scene* needed) {
    const auto is_it = [&](const auto& held) { return held.get() == needed; };
    if (std::ranges::none_of(scenes_, is_it)) scenes_.push_back(needed->shared_from_this());
  }

  MemoryCharge charge_;
  std::vector<TreePolygon> polygons_;
  std::vector<Corner> corners_;
  std::vector<std::shared_ptr<const Scene>> scenes_;
};

/// Sorts items along the axis on which the middles of their boxes spread most.
template <class Item, class BoxOf>
void sort_by_middles(std::span<Item> items, const BoxOf& box_of) {
  FloatBox middles = FloatBox::empty();
  for (const Item& item : items) {
    const FloatBox& box = box_of(item);
    const std::array middle{box.middle(0), box.middle(1), box.middle(2)};
    middles.add({middle, middle});
  }
  const int axis = main_axis({middles.extent(0), middles.extent(1), middles.extent(2)});
  std::ranges::stable_sort(items, {}, [&](const Item& item) { return box_of(item).middle(axis); });
}

FacetTree tree_of_subtrees(std::span<FacetTree> trees, std::size_t size) {
  if (trees.size() == 1) return std::move(trees.front());
  sort_by_middles(trees, [](const FacetTree& tree) -> const FloatBox& { return tree.root->box; });
  std::size_t count = 1;
  std::size_t first_size = trees.front().size();
  while (count + 1 < trees.size() && 2 * first_size + trees[count].size() < size)
    first_size += trees[count++].size();
  FacetTree first = tree_of_subtrees(trees.first(count), first_size);
  return FacetTree::branch(std::move(first),
                           tree_of_subtrees(trees.subspan(count), size - first_size));
}

FacetTree rebalanced(FacetTree tree) {
  const std::size_t size = tree.size();
  if (2 * std::size_t{tree.root->height} <= 3 * std::bit_width(size / 4) + 4) return tree;
  std::vector<FacetTree> subtrees{std::move(tree)};
  for (std::size_t i = 0; i < subtrees.size();) {
    if (subtrees[i].root->is_leaf() || subtrees[i].size() <= size / 32) {
      ++i;
      continue;
    }
    subtrees.push_back(subtrees[i].child(1));
    subtrees[i] = subtrees[i].child(0);
  }
  return tree_of_subtrees(subtrees, size);
}

}  // namespace

TreePolygon TreeNode::polygon(std::size_t i) const {
  assert(is_leaf() && i < size);
  if (scene == nullptr) return polygons[i];
  return {scene, {nullptr, 0, facets[i]}, box_of_facet(*scene, facets[i]), false, false};
}

const TreeNode::Caches* TreeNode::caches() const {
  if (scene != nullptr && size < 64) return nullptr;
  return &lazy_caches.get([] { return Caches(); });
}

FacetTree FacetTree::of(Instance instance) {
  if (instance.surface->facets().empty()) return {};
  const auto nodes = std::make_shared<const InstanceNodes>(std::move(instance));
  return {{nodes, &nodes->root()}};
}

FacetTree FacetTree::of(std::span<TreePolygon> polygons) {
  if (polygons.empty()) return {};
  if (polygons.size() <= polygons_per_leaf) return {std::make_shared<TreeLeaf>(polygons)};
  sort_by_middles(polygons, [](const TreePolygon& own) -> const FloatBox& { return own.box; });
  const std::size_t half = polygons.size() / 2;
  return branch(of(polygons.first(half)), of(polygons.subspan(half)));
}

FacetTree FacetTree::branch(FacetTree first, FacetTree second) {
  if (!first.root) return second;
  if (!second.root) return first;
  auto node = std::make_shared<TreeBranch>();
  node->box = first.root->box;
  node->box.add(second.root->box);
  node->size = first.root->size + second.root->size;
  node->height = 1 + std::max(first.root->height, second.root->height);
  node->reversed = {first.reversed, second.reversed};
  node->children = {first.root.get(), second.root.get()};
  node->owned = {std::move(first.root), std::move(second.root)};
  return {std::move(node)};
}

FacetTree FacetTree::child(std::size_t i) const {
  assert(root && !root->is_leaf());
  if (root->scene != nullptr) return {{root, root->children[i]}, reversed};
  return {static_cast<const TreeBranch&>(*root).owned[i], reversed != root->reversed[i]};
}

FacetTree merged(FacetTree a, FacetTree b) {
  if (a.size() < b.size()) std::swap(a, b);
  if (!b.root) return a;
  if (a.root->is_leaf() || a.size() <= 2 * b.size())
    return rebalanced(FacetTree::branch(std::move(a), std::move(b)));
  const auto growth = [&](std::size_t i) {
    const FloatBox& own = a.root->children[i]->box;
    FloatBox both = own;
    both.add(b.root->box);
    return std::pair(both.girth() - own.girth(), a.root->children[i]->size);
  };
  const std::size_t nearer = growth(1) < growth(0) ? 1 : 0;
  return rebalanced(FacetTree::branch(a.child(1 - nearer), merged(a.child(nearer), std::move(b))));
}

}  // namespace polychain
