#include "divide/decision.h"

#include <algorithm>

#include "kernel/arena.h"
#include "kernel/concatenate.h"

namespace polychain {
namespace {

/// The half-spaces on the way to a decision. Of parallel axis cuts, only the latest matters.
struct Enclosure {
  std::span<const Component> sorted;
  std::array<Component, 6> box{};
  unsigned box_sides = 0;  // A bit for each entry of `box` that is set.
};

/// The side of the box that bounds one half of a split across an axis.
int box_side(const Decision& split, int side) { return 2 * split.axis + (side < 0 ? 0 : 1); }

/// Writes `sorted` with `extra` in its place. No branch depends on where that is.
Component* write_with(std::span<const Component> sorted, Component extra, Component* out) {
  for (const Component own : sorted) {
    *out++ = std::min(own, extra);
    extra = std::max(own, extra);
  }
  *out++ = extra;
  return out;
}

Enclosure half_of(const Enclosure& whole, const Decision& split, int side, Arena& arena) {
  const Component bound = side < 0 ? split.lower_half : split.lower_half.opposite();
  auto* begin = arena.allocate<Component>(whole.sorted.size() + 1);
  Component* end = write_with(whole.sorted, bound, begin);
  Enclosure half = whole;
  if (split.axis >= 0) {
    const int slot = box_side(split, side);
    if ((whole.box_sides >> slot) % 2 == 1) end = std::remove(begin, end, whole.box[slot]);
    half.box[slot] = bound;
    half.box_sides |= 1U << slot;
  }
  half.sorted = {begin, end};
  return half;
}

/// The number of components in all cells of a decision, whose enclosure has `size` of them.
std::size_t count_components(const Decision& decision, std::size_t size, unsigned box_sides,
                             Overlap overlap) {
  const std::size_t facets = decision.facets.size();
  if (decision.kind == Decision::Kind::NotConvex && overlap == Overlap::Forbidden) {
    return facets * size + facets * (facets + 1) / 2;
  }
  if (decision.kind != Decision::Kind::Split) return decision.cell_count * size + facets;
  std::size_t count = 0;
  for (const int side : {-1, 1}) {
    const unsigned bit = decision.axis < 0 ? 0 : 1U << box_side(decision, side);
    count += count_components(decision.on_side(side), (box_sides & bit) != 0 ? size : size + 1,
                              box_sides | bit, overlap);
  }
  return count;
}

/// Fills in consecutive cells of a list.
class CellWriter {
 public:
  CellWriter(std::span<const Component> half_spaces, Overlap overlap, CellList& cells,
             std::size_t first_cell, std::size_t first_component)
      : half_spaces_(half_spaces),
        overlap_(overlap),
        cells_(cells),
        cell_(first_cell),
        next_(cells.items.data() + first_component) {}

  void write(const Decision& decision, const Enclosure& enclosure) {
    if (decision.kind == Decision::Kind::NotConvex) {
      return write_complement(decision.facets, enclosure.sorted);
    }
    if (decision.kind != Decision::Kind::Split) {
      return write_convex(decision.facets, enclosure.sorted);
    }
    for (const int side : {-1, 1}) {
      if (decision.on_side(side).cell_count == 0) continue;
      write(decision.on_side(side), half_of(enclosure, decision, side, scratch_));
    }
  }

 private:
  void close(Component* end) {
    next_ = end;
    cells_.starts[++cell_] = static_cast<std::uint32_t>(end - cells_.items.data());
  }

  void write_convex(std::span<const std::uint32_t> facets, std::span<const Component> region) {
    Component* end = std::ranges::copy(region, next_).out;
    for (const std::uint32_t facet : facets) *end++ = half_spaces_[facet];
    if (!facets.empty()) std::sort(next_, end);
    close(end);
  }

  void write_complement(std::span<const std::uint32_t> facets, std::span<const Component> region) {
    for (const std::uint32_t facet : facets) {
      close(write_with(region, half_spaces_[facet].opposite(), next_));
      if (overlap_ == Overlap::Allowed) continue;
      auto* rest = scratch_.allocate<Component>(region.size() + 1);
      region = {rest, write_with(region, half_spaces_[facet], rest)};
    }
  }

  Arena& scratch_ = Arena::scratch();
  std::span<const Component> half_spaces_;
  Overlap overlap_;
  CellList& cells_;
  std::size_t cell_;
  Component* next_;
};

struct Subtree {
  const Decision* decision;
  Enclosure enclosure;
};

void collect_subtrees(const Subtree& tree, Arena& arena, std::vector<Subtree>& out) {
  const Decision& decision = *tree.decision;
  if (decision.cell_count == 0) return;
  if (decision.kind != Decision::Kind::Split || decision.cell_count <= 512) {
    return out.push_back(tree);
  }
  for (const int side : {-1, 1}) {
    collect_subtrees({&decision.on_side(side), half_of(tree.enclosure, decision, side, arena)},
                     arena, out);
  }
}

}  // namespace

CellList cells_of(const Decision& root, std::span<const Component> half_spaces, Overlap overlap) {
  Arena enclosures;
  std::vector<Subtree> trees;
  collect_subtrees({&root, {}}, enclosures, trees);
  const auto sizes = map_blocks(trees.size(), 1, [&](std::size_t i, std::size_t) {
    const Enclosure& enclosure = trees[i].enclosure;
    return count_components(*trees[i].decision, enclosure.sorted.size(), enclosure.box_sides,
                            overlap);
  });
  const auto first_components = offsets_of(trees.size(), [&](std::size_t i) { return sizes[i]; });
  const auto first_cells =
      offsets_of(trees.size(), [&](std::size_t i) { return trees[i].decision->cell_count; });
  CellList cells = blank_lists<Component>(first_cells.back(), first_components.back());
  for_each_index(trees.size(), 1, [&](std::size_t i) {
    const Arena::Scope scope(Arena::scratch());
    CellWriter(half_spaces, overlap, cells, first_cells[i], first_components[i])
        .write(*trees[i].decision, trees[i].enclosure);
  });
  return cells;
}

}  // namespace polychain
