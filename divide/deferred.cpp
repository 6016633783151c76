#include "divide/deferred.h"

#include <limits>

#include "divide/choose_cut.h"
#include "divide/deal.h"
#include "kernel/parallel.h"

namespace polychain {
namespace {

/// A wall touches a part of a region only, so that is refined so many levels at a time,
constexpr int levels_per_refinement = 3;
/// but at once if it has no more pieces than this.
constexpr std::size_t few_pieces = 16;
constexpr int all_levels = std::numeric_limits<int>::max();

/// Makes decisions that last.
class TreeMaker {
 public:
  using Result = const Decision*;

  /// Regions from `horizon` deep on stay deferred.
  TreeMaker(PerThread<Arena>& arenas, int horizon) : arenas_(arenas), horizon_(horizon) {}

  [[nodiscard]] TreeMaker for_this_thread() const { return {arenas_, horizon_}; }
  [[nodiscard]] Arena& arena() const { return arena_; }
  [[nodiscard]] static Result as_it_is(const Decision& decision) { return &decision; }
  [[nodiscard]] Result join(const Plane* plane, std::uint32_t facet, Result below,
                            Result above) const {
    return SplitDecision::join(plane, facet, below, above, arena_);
  }

  /// Null if the region is to be cut now.
  [[nodiscard]] Result defer(std::span<const Piece> pieces, bool negated, int depth) const {
    if (depth < horizon_ || pieces.size() <= few_pieces) return nullptr;
    auto* kept = arena_.allocate<Polygon>(pieces.size());
    for (std::size_t i = 0; i < pieces.size(); ++i) kept[i] = pieces[i].kept_in(arena_);
    const auto count = static_cast<std::uint32_t>(pieces.size());
    return arena_.keep(
        DeferredDecision{{Decision::Kind::Deferred, 0, count}, negated, depth, kept});
  }

 private:
  PerThread<Arena>& arenas_;
  int horizon_;
  Arena& arena_ = arenas_.local();
};

/// Makes the same cuts, but keeps only the number of cells.
struct CellCounter {
  using Result = std::size_t;

  [[nodiscard]] static CellCounter for_this_thread() { return {}; }
  [[nodiscard]] static Arena& arena() { return Arena::scratch(); }
  [[nodiscard]] static Result as_it_is(const Decision& decision) { return decision.cell_count; }
  [[nodiscard]] static Result join(const Plane*, std::uint32_t, Result below, Result above) {
    return below + above;
  }
  [[nodiscard]] static Result defer(std::span<const Piece>, bool, int) { return 0; }
};

/// Cuts regions until each is on one side of the boundary. It needs no formula and no winding
/// numbers, since a half without pieces has one on its border, which shows its truth.
template <class Maker>
class Decomposer {
 public:
  using Result = typename Maker::Result;

  Decomposer(const Scene& scene, const Maker& maker) : scene_(scene), maker_(maker) {}

  Result finish(const Decision& decision) const {
    if (decision.deferred_pieces == 0) return Maker::as_it_is(decision);
    if (decision.kind == Decision::Kind::Deferred) {
      const auto& deferred = decision.as<DeferredDecision>();
      return deferred.refined != nullptr ? finish(*deferred.refined) : resume(deferred);
    }
    const auto& split = decision.as<SplitDecision>();
    const auto [below, above] =
        both(std::min(split.below->deferred_pieces, split.above->deferred_pieces),
             [&](const Decomposer& task, std::size_t i) {
               return task.finish(i == 0 ? *split.below : *split.above);
             });
    return maker_.join(split.plane, split.facet, below, above);
  }

 private:
  Result resume(const DeferredDecision& deferred) const {
    const Arena::Scope scope(Arena::scratch());
    const std::span pieces(Arena::scratch().allocate<Piece>(deferred.deferred_pieces),
                           deferred.deferred_pieces);
    for_each_index(pieces.size(), 4096, [&](std::size_t i) {
      const Polygon& polygon = deferred.pieces[i];
      pieces[i] = polygon.size == 0 ? Piece::whole(scene_, polygon.facet)
                                    : Piece::cut(polygon, Piece::Unseen);
    });
    return cut_up(pieces, deferred.negated, deferred.depth);
  }

  Result cut_up(std::span<const Piece> pieces, bool negated, int depth) const {
    const auto at_side = [&](int inner, std::size_t side) {
      return Maker::as_it_is(*Decision::uniformly(((inner > 0) == (side == 1)) != negated));
    };
    if (pieces.size() == 1) {
      const std::uint32_t facet = pieces.front().facet;
      const int inner = scene_.inner_side(facet);
      return maker_.join(&scene_.plane(facet), facet, at_side(inner, 0), at_side(inner, 1));
    }
    if (const Result deferred = maker_.defer(pieces, negated, depth)) return deferred;

    const Arena::Scope scope(Arena::scratch());
    const Operand operand{pieces, Bounds::everything(), scene_.facet(pieces[0].facet).leaf, 0};
    const Region region{{}, {&operand, 1}, pieces.size(), nullptr, nullptr, depth};
    std::optional<Cut> cut = balancing_cut(scene_, region, maker_.arena());
    Halves halves = cut ? deal(operand, *cut->plane) : Halves{};
    if (!halves.show_crossing()) {
      cut = settling_cut(scene_, region);
      halves = deal(operand, *cut->plane);
    }
    const auto [below, above] =
        both(std::min(halves.piles[0].size, halves.piles[1].size),
             [&](const Decomposer& task, std::size_t side) {
               const Pile& pile = halves.piles[side];
               return pile.size == 0 ? at_side(halves.inner_side, side)
                                     : task.cut_up({pile.pieces, pile.size}, negated, depth + 1);
             });
    return maker_.join(cut->plane, cut->facet(), below, above);
  }

  struct Halves {
    std::array<Pile, 2> piles;
    int inner_side;  // Of the cut, if a piece lies in it; otherwise 0.

    [[nodiscard]] bool show_crossing() const {
      return inner_side != 0 || (piles[0].size != 0 && piles[1].size != 0);
    }
  };

  Halves deal(const Operand& operand, const Plane& plane) const {
    Deal dealt = operand.pieces.size() < pieces_worth_tasks
                     ? deal_by_boxes(operand.pieces, plane)
                     : deal_by_boxes({&operand, 1}, plane).front();
    int inner = 0;
    deal_by_corners(scene_, Cutter(scene_, maker_.arena()), plane, dealt,
                    [&](const Piece& piece) { inner = inner_side(scene_, piece.facet, plane); });
    return {dealt.piles, inner};
  }

  /// `work(task, i)` for both halves, the smaller of which has so many pieces.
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

const Decision& refined(const Scene& scene, const DeferredDecision& deferred,
                        PerThread<Arena>& arenas) {
  if (deferred.refined == nullptr) {
    const TreeMaker maker(arenas, deferred.depth + levels_per_refinement);
    deferred.refined = Decomposer(scene, maker).finish(deferred);
  }
  return *deferred.refined;
}

const Decision& completed(const Scene& scene, const Decision& decision, PerThread<Arena>& arenas) {
  return *Decomposer(scene, TreeMaker(arenas, all_levels)).finish(decision);
}

std::size_t count_deferred_cells(const Scene& scene, const Decision& decision) {
  return Decomposer(scene, CellCounter()).finish(decision) - decision.cell_count;
}

}  // namespace polychain
