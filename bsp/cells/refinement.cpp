// This is the classic construction of a solid BSP tree from a boundary (Thibault and Naylor, "Set
// Operations on Polyhedra Using Binary Space Partitioning Trees", 1987), with the splitters of the
// main build. Every piece is known to be boundary, so no formula and no winding numbers are needed:
// a half runs out of pieces only when a piece lies in the splitter, and that piece's orientation
// shows whether the half is inside.
#include "bsp/cells/refinement.h"

#include <cassert>

#include "bsp/facets/choose_splitter.h"
#include "bsp/facets/classify.h"
#include "kernel/parallel/parallel.h"

namespace polychain {
namespace {

/// The policy of Decomposer that builds nodes, in lasting arenas.
class TreeMaker {
 public:
  using Result = const BspNode*;

  explicit TreeMaker(PerThread<Arena>& arenas) : arenas_(arenas) {}

  [[nodiscard]] TreeMaker for_this_thread() const { return TreeMaker(arenas_); }
  [[nodiscard]] Arena& arena() const { return arena_; }
  [[nodiscard]] static Result unchanged(const BspNode& node) { return &node; }
  [[nodiscard]] Result join(const Plane* plane, Result below, Result above) const {
    return BspSplit::join(plane, below, above, arena_);
  }

 private:
  PerThread<Arena>& arenas_;
  Arena& arena_ = arenas_.local();
};

/// The policy of Decomposer that only counts the cells of the same tree.
struct CellCounter {
  using Result = std::size_t;

  [[nodiscard]] static CellCounter for_this_thread() { return {}; }
  [[nodiscard]] static Arena& arena() { return Arena::scratch(); }
  [[nodiscard]] static Result unchanged(const BspNode& node) { return node.cell_count; }
  [[nodiscard]] static Result join(const Plane*, Result below, Result above) {
    return below + above;
  }
};

/// Splits regions until each is on one side of the boundary. `Maker` is TreeMaker or CellCounter.
template <class Maker>
class Decomposer {
 public:
  using Result = typename Maker::Result;

  Decomposer(const Scene& scene, const Maker& maker) : scene_(scene), maker_(maker) {}

  /// Refines the unrefined leaves of a subtree.
  Result refine(const BspNode& node) const {
    if (node.unrefined_pieces == 0) return Maker::unchanged(node);
    if (node.kind == BspNode::Kind::Unrefined) return refine_leaf(node.as<UnrefinedLeaf>());
    const auto& split = node.as<BspSplit>();
    const auto [below, above] =
        both(std::min(split.below->unrefined_pieces, split.above->unrefined_pieces),
             [&](const Decomposer& task, std::size_t i) {
               return task.refine(i == 0 ? *split.below : *split.above);
             });
    return maker_.join(split.plane, below, above);
  }

 private:
  Result refine_leaf(const UnrefinedLeaf& unrefined) const {
    const Arena::Scope scope(Arena::scratch());
    const std::span pieces(Arena::scratch().allocate<Piece>(unrefined.unrefined_pieces),
                           unrefined.unrefined_pieces);
    for_each_index(pieces.size(), 4096, [&](std::size_t i) {
      const Polygon& polygon = unrefined.pieces[i];
      pieces[i] = polygon.size == 0 ? Piece::whole(scene_, polygon.facet)
                                    : Piece::part(polygon, Piece::Untested);
    });
    return decompose(pieces, unrefined.negated, unrefined.depth);
  }

  Result decompose(std::span<const Piece> pieces, bool negated, int depth) const {
    assert(!pieces.empty());
    const auto at_side = [&](int inner, std::size_t side) {
      return Maker::unchanged(*BspNode::uniformly(((inner > 0) == (side == 1)) != negated));
    };
    if (pieces.size() == 1) {
      const std::uint32_t facet = pieces.front().facet;
      const int inner = scene_.inner_side(facet);
      return maker_.join(&scene_.plane(facet), at_side(inner, 0), at_side(inner, 1));
    }

    const Arena::Scope scope(Arena::scratch());
    const Operand operand{pieces, FloatBox::everything(), scene_.facet(pieces[0].facet).instance,
                          0};
    const Region region{{}, {&operand, 1}, pieces.size(), nullptr, nullptr, depth};
    std::optional<Splitter> splitter = balancing_splitter(scene_, region, maker_.arena());
    Halves halves = splitter ? classify(operand, *splitter->plane) : Halves{};
    if (!halves.proves_crossing()) {
      splitter = autopartition_splitter(scene_, region);
      halves = classify(operand, *splitter->plane);
      assert(halves.proves_crossing());
    }
    const auto [below, above] =
        both(std::min(halves.lists[0].size, halves.lists[1].size),
             [&](const Decomposer& task, std::size_t side) {
               const SideList& list = halves.lists[side];
               return list.size == 0 ? at_side(halves.inner_side, side)
                                     : task.decompose({list.pieces, list.size}, negated, depth + 1);
             });
    return maker_.join(splitter->plane, below, above);
  }

  struct Halves {
    std::array<SideList, 2> lists;
    int inner_side;  // The instance's side of the splitter if a piece lies in it; otherwise 0.

    [[nodiscard]] bool proves_crossing() const {
      return inner_side != 0 || (lists[0].size != 0 && lists[1].size != 0);
    }
  };

  Halves classify(const Operand& operand, const Plane& plane) const {
    Classification classified = operand.pieces.size() < pieces_worth_tasks
                                    ? classify_by_boxes(operand.pieces, plane)
                                    : classify_by_boxes({&operand, 1}, plane).front();
    int inner = 0;
    classify_by_corners(
        scene_, Clipper(scene_, maker_.arena()), plane, classified,
        [&](const Piece& piece) { inner = inner_side(scene_, piece.facet, plane); });
    return {classified.lists, inner};
  }

  /// Runs `work(task, i)` for both halves, in parallel if the smaller has enough `pieces`.
  template <class Work>
  std::array<Result, 2> both(std::size_t pieces, const Work& work) const {
    if (pieces < pieces_per_task) return {work(*this, 0), work(*this, 1)};
    std::array<Result, 2> results{};
    run_tasks(2, [&](std::size_t i) {
      results[i] = work(Decomposer(scene_, maker_.for_this_thread()), i);
    });
    return results;
  }

  const Scene& scene_;
  Maker maker_;
};

}  // namespace

const BspNode& completed(const Scene& scene, const BspNode& node, PerThread<Arena>& arenas) {
  return *Decomposer(scene, TreeMaker(arenas)).refine(node);
}

std::size_t count_unrefined_cells(const Scene& scene, const BspNode& node) {
  return Decomposer(scene, CellCounter()).refine(node) - node.cell_count;
}

}  // namespace polychain
