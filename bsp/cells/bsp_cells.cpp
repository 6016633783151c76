// The h-vector of an inside leaf lists the half-spaces on the path from the root, and the facets of
// a convex leaf. The complement of a convex leaf gives one cell for each facet, on its outer side;
// to make those disjoint, each also lies behind all earlier facets.
//
// The tree is first refined completely. Then the cells and components of each subtree are counted,
// so that subtrees can be written in parallel, each into its own range of one list.
#include "bsp/cells/bsp_cells.h"

#include <algorithm>
#include <cassert>

#include "bsp/cells/cell_bsp.h"
#include "bsp/cells/refinement.h"
#include "bsp/facets/fragments.h"
#include "kernel/parallel/concatenate.h"

namespace polychain {
namespace {

/// A scene with at most this many facets enters their rows in the table at once. That takes no
/// time to speak of, and the table then shows the planes of a small solid as soon as it is
/// evaluated.
constexpr std::size_t most_facets_entered_at_once = 512;

/// The half-spaces on the path to a node. Of the axis splitters that face the same way, only the
/// deepest matters; `box` holds it for each of the six directions.
struct Enclosure {
  std::span<const Component> sorted;
  std::array<Component, 6> box{};
  unsigned box_sides = 0;  // A bit for each entry of `box` that is set.
};

/// The entry of Enclosure::box that bounds one half of a split, or -1 unless it is an axis split.
int box_side(const BspSplit& split, int side) {
  if (split.plane->kind() != Plane::Kind::Axis) return -1;
  return 2 * split.plane->axis() + (side < 0 ? 0 : 1);
}

/// Maps the planes of the tree to components, entering balancing planes in the table on first use.
struct Rows {
  HyperplaneTable& table;
  const Scene& scene;
  std::span<const Component> of_facets;

  [[nodiscard]] Component below(const Plane& plane) const {
    if (plane.kind() == Plane::Kind::Facet) return of_facets[plane.first()];
    if (plane.kind() == Plane::Kind::Axis) {
      return insert_across(table, plane.axis(), plane.position());
    }
    return table.insert(table_row(scene.exact(plane), scene.dimension()));
  }
};

std::span<const std::uint32_t> facets_of(const BspNode& leaf) {
  assert(leaf.kind != BspNode::Kind::Split && leaf.kind != BspNode::Kind::Unrefined);
  return leaf.is_uniform() ? std::span<const std::uint32_t>() : leaf.as<ConvexLeaf>().facets;
}

/// Copies `sorted` with `extra` inserted in order, without branching on its position.
Component* write_with(std::span<const Component> sorted, Component extra, Component* out) {
  for (const Component own : sorted) {
    *out++ = std::min(own, extra);
    extra = std::max(own, extra);
  }
  *out++ = extra;
  return out;
}

Enclosure half_of(const Enclosure& whole, const BspSplit& split, int side, Component below,
                  Arena& arena) {
  const Component bound = side < 0 ? below : below.opposite();
  auto* begin = arena.allocate<Component>(whole.sorted.size() + 1);
  Component* end = write_with(whole.sorted, bound, begin);
  Enclosure half = whole;
  if (const int slot = box_side(split, side); slot >= 0) {
    if ((whole.box_sides >> slot) % 2 == 1) end = std::remove(begin, end, whole.box[slot]);
    half.box[slot] = bound;
    half.box_sides |= 1U << slot;
  }
  half.sorted = {begin, end};
  return half;
}

/// The number of components in all cells of a subtree, whose enclosure has `size` of them.
std::size_t count_components(const BspNode& node, std::size_t size, unsigned box_sides,
                             Overlap overlap) {
  if (node.kind != BspNode::Kind::Split) {
    const std::size_t facets = facets_of(node).size();
    const bool is_nested =
        node.kind == BspNode::Kind::OutsideConvex && overlap == Overlap::Forbidden;
    return node.cell_count * size + (is_nested ? facets * (facets + 1) / 2 : facets);
  }
  const auto& split = node.as<BspSplit>();
  std::size_t count = 0;
  for (const int side : {-1, 1}) {
    const int slot = box_side(split, side);
    const unsigned bit = slot < 0 ? 0 : 1U << slot;
    count += count_components(split.on_side(side), (box_sides & bit) != 0 ? size : size + 1,
                              box_sides | bit, overlap);
  }
  return count;
}

/// Fills in consecutive cells of a list.
class CellWriter {
 public:
  CellWriter(const Rows& rows, Overlap overlap, CellList& cells, std::size_t first_cell,
             std::size_t first_component)
      : rows_(rows),
        overlap_(overlap),
        cells_(cells),
        cell_(first_cell),
        next_(cells.items.data() + first_component) {}

  void write(const BspNode& node, const Enclosure& enclosure) {
    if (node.kind == BspNode::Kind::OutsideConvex) {
      return write_complement(facets_of(node), enclosure.sorted);
    }
    if (node.kind != BspNode::Kind::Split) {
      return write_convex(facets_of(node), enclosure.sorted);
    }
    const auto& split = node.as<BspSplit>();
    const Component below = rows_.below(*split.plane);
    for (const int side : {-1, 1}) {
      if (split.on_side(side).cell_count == 0) continue;
      write(split.on_side(side), half_of(enclosure, split, side, below, scratch_));
    }
  }

 private:
  void close(Component* end) {
    next_ = end;
    cells_.starts[++cell_] = static_cast<std::uint32_t>(end - cells_.items.data());
  }

  void write_convex(std::span<const std::uint32_t> facets, std::span<const Component> region) {
    Component* end = std::ranges::copy(region, next_).out;
    for (const std::uint32_t facet : facets) *end++ = rows_.of_facets[facet];
    if (!facets.empty()) std::sort(next_, end);
    close(end);
  }

  void write_complement(std::span<const std::uint32_t> facets, std::span<const Component> region) {
    for (const std::uint32_t facet : facets) {
      close(write_with(region, rows_.of_facets[facet].opposite(), next_));
      if (overlap_ == Overlap::Allowed) continue;
      auto* rest = scratch_.allocate<Component>(region.size() + 1);
      region = {rest, write_with(region, rows_.of_facets[facet], rest)};
    }
  }

  Arena& scratch_ = Arena::scratch();
  const Rows& rows_;
  Overlap overlap_;
  CellList& cells_;
  std::size_t cell_;
  Component* next_;
};

struct Subtree {
  const BspNode* node;
  Enclosure enclosure;
};

/// Divides a tree into subtrees of about one task's work, in order.
void collect_subtrees(const Subtree& tree, const Rows& rows, Arena& arena,
                      std::vector<Subtree>& out) {
  const BspNode& node = *tree.node;
  if (node.cell_count == 0) return;
  if (node.kind != BspNode::Kind::Split || node.cell_count <= 512) {
    return out.push_back(tree);
  }
  const auto& split = node.as<BspSplit>();
  const Component below = rows.below(*split.plane);
  for (const int side : {-1, 1}) {
    collect_subtrees({&split.on_side(side), half_of(tree.enclosure, split, side, below, arena)},
                     rows, arena, out);
  }
}

/// \pre The tree has no unrefined leaves.
CellList cells_of(const BspNode& root, const Rows& rows, Overlap overlap) {
  assert(root.unrefined_pieces == 0);
  Arena enclosures;
  std::vector<Subtree> trees;
  collect_subtrees({&root, {}}, rows, enclosures, trees);
  const auto sizes = map_blocks(trees.size(), 1, [&](std::size_t i, std::size_t) {
    const Enclosure& enclosure = trees[i].enclosure;
    return count_components(*trees[i].node, enclosure.sorted.size(), enclosure.box_sides, overlap);
  });
  const auto first_components = offsets_of(trees.size(), [&](std::size_t i) { return sizes[i]; });
  const auto first_cells =
      offsets_of(trees.size(), [&](std::size_t i) { return trees[i].node->cell_count; });
  CellList cells = blank_jagged_array<Component>(first_cells.back(), first_components.back());
  for_each_index(trees.size(), 1, [&](std::size_t i) {
    const Arena::Scope scope(Arena::scratch());
    CellWriter(rows, overlap, cells, first_cells[i], first_components[i])
        .write(*trees[i].node, trees[i].enclosure);
  });
  return cells;
}

}  // namespace

BspCells::BspCells(HyperplaneTable& table, Counters& counters,
                   std::shared_ptr<const BoundaryFragments> fragments, Formula formula,
                   Truth far_away, Overlap overlap)
    : table_(table),
      counters_(counters),
      fragments_(std::move(fragments)),
      formula_(std::move(formula)),
      far_away_(far_away),
      overlap_(overlap) {
  if (fragments_->scenes.front().facet_count() <= most_facets_entered_at_once) half_spaces();
}

const BspNode& BspCells::root() const {
  if (is_empty()) return *BspNode::uniformly(false);
  const auto build = [&] {
    const Scene& scene = fragments_->scenes.front();
    const Arena::Scope scope(Arena::scratch());
    Tree tree{std::make_unique<PerThread<Arena>>(), nullptr};
    tree.root = &build_cell_bsp(scene, whole_space(scene, formula_, far_away_), overlap_,
                                *tree.nodes, counters_);
    return tree;
  };
  return *tree_.get(build).root;
}

std::span<const Component> BspCells::half_spaces() const {
  const auto enter = [&] {
    const Scene& scene = fragments_->scenes.front();
    const auto firsts = indices_where(
        scene.facet_count(), [&](std::uint32_t i) { return scene.facet(i).first_coplanar == i; });
    const std::vector<Component> below = scene.enter(table_, firsts);
    std::vector<Component> inside = filled<Component>(scene.facet_count());
    for_each_index(firsts.size(), 8192, [&](std::size_t i) { inside[firsts[i]] = below[i]; });
    for_each_index(inside.size(), 8192, [&](std::uint32_t i) {
      const Scene::Facet& facet = scene.facet(i);
      if (facet.first_coplanar == i) return;
      const Component first = inside[facet.first_coplanar];
      inside[i] = facet.flipped ? first.opposite() : first;
    });
    return FacetHalfSpaces{std::move(inside)};
  };
  return half_spaces_.get(enter).inside;
}

std::span<Component> BspCells::references() const {
  const FacetHalfSpaces* entered = half_spaces_.peek();
  return entered != nullptr ? entered->inside : std::span<Component>();
}

bool BspCells::is_empty() const {
  return far_away_ == Truth::False && fragments_->polygons.empty() && fragments_->isolated.empty();
}

std::size_t BspCells::count() const {
  return count_.get([&] {
    half_spaces();  // So that a report of the cells can also tell the size of their table.
    const std::size_t unrefined = count_unrefined_cells(fragments_->scenes.front(), root());
    counters_.settled_by_proofs += unrefined;
    return root().cell_count + unrefined;
  });
}

CellList BspCells::cells() const {
  if (is_empty()) return {};
  const Scene& scene = fragments_->scenes.front();
  PerThread<Arena> arenas;
  const BspNode& complete = completed(scene, root(), arenas);
  counters_.settled_by_proofs += complete.cell_count - root().cell_count;
  CellList cells = cells_of(complete, {table_, scene, half_spaces()}, overlap_);
  // A row that is only a recipe would keep all operands alive for as long as a cell uses it.
  for_each_index(cells.items.size(), 4096,
                 [&](std::size_t i) { static_cast<void>(table_[cells.items[i].plane()]); });
  return cells;
}

}  // namespace polychain
