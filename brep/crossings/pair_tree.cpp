// A linear bounding volume hierarchy (Lauterbach et al., "Fast BVH Construction on GPUs", 2009).
// An item's code is the main direction of its normal, followed by the Morton code of its centre.
// That has further bits which set large items apart, as in kernel/surface/facet_index.cpp.
// The items are sorted by code, and a node is split at the highest bit in which its codes differ.
// Codes are short, to sort quickly; many items that share one get new ones, within their own box.
#include "brep/crossings/pair_tree.h"

#include <algorithm>
#include <atomic>
#include <bit>
#include <numeric>
#include <utility>

#include "kernel/parallel/concatenate.h"
#include "kernel/surface/surface.h"

namespace polychain {
namespace {

constexpr int cell_bits = 8;  // Per axis.
constexpr std::uint32_t items_per_task = 512;

/// One before each of the first five levels, for whether an item spans half a cell of that level.
constexpr std::uint32_t size_bits = 0x1111'1000;
constexpr int direction_shift = 29;

/// The bits of each cell number along x, at their places in a code.
constexpr auto interleaved = [] {
  std::array<std::uint32_t, 1 << cell_bits> table{};
  for (std::uint32_t cell = 0; cell < table.size(); ++cell) {
    for (int bit = 0; bit < cell_bits; ++bit)
      table[cell] |= (cell >> bit & 1) << std::max(3 * bit, 4 * bit - 3);
  }
  return table;
}();

/// The size bits of an item that spans so many of the smallest cells.
std::uint32_t size_code(float cells) {
  const auto width = std::bit_width(static_cast<std::uint32_t>(std::min(cells, 128.0F)));
  return std::uint64_t{size_bits} >> 4 * (cell_bits - width) & size_bits;
}

std::uint32_t main_direction(const std::array<float, 3>& normal) {
  std::uint32_t axis = std::abs(normal[1]) > std::abs(normal[0]) ? 1 : 0;
  axis = std::abs(normal[2]) > std::abs(normal[axis]) ? 2 : axis;
  return 2 * axis + (normal[axis] < 0 ? 1 : 0);
}

/// Sorts keys that have a code in their upper half, and ascend in their lower half.
void sort_by_code(std::span<std::uint64_t> keys) {
  if (keys.size() < 192) return std::sort(keys.begin(), keys.end());
  const auto digit = [](std::uint64_t key, int place) { return key >> (32 + 11 * place) & 2047; };
  std::array<std::array<std::uint32_t, 2048>, 3> starts{};
  for (const std::uint64_t key : keys) {
    for (int place = 0; place < 3; ++place) ++starts[place][digit(key, place)];
  }
  std::vector<std::uint64_t> copy(keys.begin(), keys.end());
  std::span<std::uint64_t> from = copy;
  std::span<std::uint64_t> to = keys;
  for (int place = 0; place < 3; ++place) {
    std::exclusive_scan(starts[place].begin(), starts[place].end(), starts[place].begin(), 0U);
    for (const std::uint64_t key : from) to[starts[place][digit(key, place)]++] = key;
    std::swap(from, to);
  }
}

/// Whether a few samples fill so much of the box around all items that a Bundle will pay.
bool are_crowded(std::span<const PairTree::Item> items, const FloatBox& all) {
  constexpr float least_overlaps = 24;
  const auto overlaps_many = [&](std::size_t i) {
    const FloatBox& own = items[i].box;
    auto overlaps = static_cast<float>(items.size());
    for (int axis = 0; axis < 3; ++axis) {
      if (all.extent(axis) > 0) overlaps *= own.extent(axis) / all.extent(axis);
    }
    return 2 * own.girth() > all.girth() && overlaps >= least_overlaps;
  };
  return items.size() >= 2 * PairTree::items_per_leaf && overlaps_many(0) &&
         overlaps_many(items.size() / 2) && overlaps_many(items.size() - 1);
}

}  // namespace

DoubleBox box_of_vertices(std::span<const Vec3> vertices) {
  DoubleBox all;
  const auto box_of_block = [&](std::size_t begin, std::size_t end) {
    return DoubleBox::around(vertices.subspan(begin, end - begin));
  };
  for (const DoubleBox& box : map_blocks(vertices.size(), 32768, box_of_block)) all.add(box);
  return all;
}

class PairTree::Builder {
 public:
  explicit Builder(PairTree& tree)
      : items_(tree.items_), nodes_(tree.nodes_.get()), keys_(items_.size()) {}

  /// Returns the number of branches.
  std::size_t run() {
    const auto count = static_cast<std::uint32_t>(items_.size());
    if (count > items_per_leaf) items_ = in_order(0, count);
    build(nodes_[0], 0, count);
    return node_count_ / 2;
  }

 private:
  [[nodiscard]] std::uint32_t code(std::uint32_t i) const { return keys_[i] >> 32; }

  /// Gives some items their codes, and returns them sorted.
  std::vector<Item> in_order(std::uint32_t begin, std::uint32_t end) {
    const auto items = std::span(items_).subspan(begin, end - begin);
    const auto keys = std::span(keys_).subspan(begin, end - begin);
    const auto centres_of_block = [&](std::size_t first, std::size_t last) {
      FloatBox box = FloatBox::empty();
      for (const Item& item : items.subspan(first, last - first)) {
        const std::array centre{item.box.middle(0), item.box.middle(1), item.box.middle(2)};
        box.add({centre, centre});
      }
      return box;
    };
    FloatBox all = FloatBox::empty();
    for (const FloatBox& box : map_blocks(items.size(), 8192, centres_of_block)) all.add(box);
    constexpr float last_cell = (1 << cell_bits) - 1;
    const float scale = last_cell / std::max({all.extent(0), all.extent(1), all.extent(2), 1e-30F});
    for_each_index(items.size(), 2048, [&](std::size_t i) {
      const FloatBox& box = items[i].box;
      std::uint64_t code =
          main_direction(items[i].normal) << direction_shift |
          size_code(std::max({box.extent(0), box.extent(1), box.extent(2)}) * scale);
      for (int axis = 0; axis < 3; ++axis) {
        const float cell = std::min(last_cell, (box.middle(axis) - all.low[axis]) * scale);
        code |= interleaved[static_cast<int>(cell)] << axis;
      }
      keys[i] = code << 32 | i;
    });
    sort_by_code(keys);
    return tabulate(items.size(),
                    [&](std::size_t i) { return items[static_cast<std::uint32_t>(keys[i])]; });
  }

  void build(Node& node, std::uint32_t begin, std::uint32_t end) {
    if (end - begin <= items_per_leaf) {
      Node leaf{FloatBox::empty(), FloatBox::empty(), begin, end, 0, false};
      for (std::uint32_t i = begin; i < end; ++i) {
        leaf.box.add(items_[i].box);
        leaf.normals.add({items_[i].normal, items_[i].normal});
      }
      node = leaf;
      return;
    }
    if (code(begin) == code(end - 1) && end - begin > 2 * items_per_leaf) {
      std::ranges::copy(in_order(begin, end), items_.begin() + begin);
    }
    const std::uint64_t bit = std::bit_floor((keys_[begin] ^ keys_[end - 1]) >> 32) << 32;
    const auto is_low = [&](std::uint64_t key) { return (key & bit) == 0; };
    const std::uint32_t middle =
        bit == 0 ? (begin + end) / 2
                 : std::partition_point(keys_.begin() + begin, keys_.begin() + end, is_low) -
                       keys_.begin();
    const std::uint32_t children = node_count_.fetch_add(2, std::memory_order_relaxed);
    for_each_index(2, end - begin > 4 * items_per_task ? 1 : 2, [&](std::uint32_t half) {
      build(nodes_[children + half], half == 0 ? begin : middle, half == 0 ? middle : end);
    });
    node = {nodes_[children].box, nodes_[children].normals, begin, end, children, false};
    node.box.add(nodes_[children + 1].box);
    node.normals.add(nodes_[children + 1].normals);
    node.is_crowded = are_crowded(std::span(items_).subspan(begin, end - begin), node.box);
  }

  std::vector<Item>& items_;
  Node* nodes_;
  std::vector<std::uint64_t> keys_;  // The code of each item, above its place before the sort.
  std::atomic<std::uint32_t> node_count_ = 1;
};

PairTree::PairTree(std::vector<Item> items)
    : charge_(items.size() * (sizeof(Item) + sizeof(Node))),
      items_(std::move(items)),
      nodes_(std::make_unique_for_overwrite<Node[]>(2 * items_.size())) {
  if (!items_.empty()) bundles_ = std::vector<Lazy<Bundle>>(Builder(*this).run());
}

const Bundle& PairTree::crowded_bundle(const Node& node, const Mesh& mesh) const {
  return bundles_[node.children / 2].get([&] {
    std::vector<Triangle> triangles;
    triangles.reserve(node.size());
    for (const Item& item : items(node)) {
      if (mesh.triangles[item.id][0] != no_index) triangles.push_back(mesh.triangles[item.id]);
    }
    return Bundle(mesh.vertices, triangles);
  });
}

std::vector<std::array<const PairTree::Node*, 2>> PairTree::pairs_of_subtrees(
    float max_cosine, const std::function<bool(const Node&, const Node&)>& enter) const {
  std::vector<std::array<const Node*, 2>> pairs;
  const auto is_large = [&](const Node& a, const Node& b) {
    if (a.size() + b.size() > items_per_task) return enter(a, b);
    pairs.push_back({&a, &b});
    return false;
  };
  if (!items_.empty())
    descend(nodes_[0], nodes_[0], max_cosine, is_large, [](const Node&, const Node&) {});
  return pairs;
}

std::vector<IndexPair> close_edge_pairs(std::span<const Vec3> vertices, std::span<const Edge> edges,
                                        double margin, int axis) {
  const auto box_of_edge = [&](const Edge& edge) {
    DoubleBox box = DoubleBox::around(std::array{vertices[edge.from], vertices[edge.to]});
    box.low[axis] = box.high[axis] = 0;
    return box;
  };
  DoubleBox all;
  for (const Edge& edge : edges) all.add(box_of_edge(edge));
  if (!edges.empty()) all.add(all.low, margin);
  const BoxFrame frame(all);
  const PairTree tree(tabulate(edges.size(), [&](std::uint32_t i) {
    return PairTree::Item{frame(box_of_edge(edges[i]), margin), {}, i};
  }));
  const auto visit = [&](const PairTree::Node& a, const PairTree::Node& b, auto& found) {
    for (const PairTree::Item& p : tree.items(a)) {
      if (!p.box.meets(b.box)) continue;
      for (const PairTree::Item& q : tree.items(b)) {
        if ((&a != &b || &p < &q) && p.box.meets(q.box)) found.push_back({p.id, q.id});
      }
    }
  };
  return concatenate(
      tree.search_pairs<std::vector<IndexPair>>([](const auto&...) { return true; }, visit));
}

}  // namespace polychain
