// Space is split as in the search for the boundary (bsp/facets/search.cpp), but all the way down,
// and the tree is kept. The path to an inside leaf gives its h-vector. Every region has an
// interior, so no cell needs an LP.
//
//   build(region):
//     if the formula is constant: return an Inside or Outside leaf
//     if one operand is left, and it is convex: return a ConvexLeaf
//     if one operand is left, and its pieces are known to bound it: return an UnrefinedLeaf
//     splitter = a balancing plane, or else the plane of a piece
//     return BspSplit(splitter, build(each half)), in parallel if both are large
//
// Source: Thibault and Naylor, "Set Operations on Polyhedra Using Binary Space Partitioning Trees",
// 1987.
#include "bsp/cells/cell_bsp.h"

#include <algorithm>
#include <cassert>

#include "bsp/facets/choose_splitter.h"
#include "bsp/facets/winding.h"
#include "bsp/self_intersection/self_intersection.h"
#include "kernel/parallel/parallel.h"

namespace polychain {
namespace {

/// A mesh with fewer pieces in a region is split without a test for self-intersection.
constexpr std::size_t least_tested_pieces = 12;
/// The disjoint cells around a convex cavity take memory quadratic in its number of facets, so a
/// cavity with more than this is split first.
constexpr std::size_t max_disjoint_cavity = 32;

/// What all tasks of one build share.
struct SharedState {
  const Scene& scene;
  Overlap overlap;
  PerThread<Arena>& nodes;
  Counters& counters;
  SelfIntersectionTest self_intersection{scene};
};

/// Builds a subtree as one task. It writes to the arena of the thread that constructed it.
class BspBuilder {
 public:
  explicit BspBuilder(SharedState& shared) : shared_(shared), scene_(shared.scene) {}
  BspBuilder(const BspBuilder&) = delete;
  BspBuilder& operator=(const BspBuilder&) = delete;
  ~BspBuilder() { shared_.counters.settled_by_proofs += leaves_; }

  const BspNode* build(const Half& half) {
    if (half.truth != Truth::Open) {
      ++leaves_;
      return BspNode::uniformly(half.truth == Truth::True);
    }
    const Region& region = half.region;
    assert(!region.operands.empty() && region.piece_count >= region.operands.size());
    if (is_convex_leaf(region)) return build_convex_leaf(region);
    if (region.piece_count == 1) return split_by_lone_piece(region);
    const Arena::Scope scope(Arena::scratch());
    return region.operands.size() == 1 && region.reference != nullptr ? build_lone_instance(region)
                                                                      : build_by_split(region);
  }

 private:
  const BspNode* build_by_split(const Region& region) {
    const Partition parts = partition(scene_, region, balancing_splitter(scene_, region, nodes_),
                                      shared_.nodes, nullptr);
    const auto& [below, above] = parts.halves;
    std::array<const BspNode*, 2> nodes{};
    if (std::min(below.region.piece_count, above.region.piece_count) < pieces_per_task) {
      nodes = {build(below), build(above)};
    } else {
      run_tasks(2, [&](std::size_t i) { nodes[i] = BspBuilder(shared_).build(parts.halves[i]); });
    }
    return split(parts.splitter, nodes[0], nodes[1]);
  }

  const BspNode* split(const Splitter& splitter, const BspNode* below, const BspNode* above) {
    return BspSplit::join(splitter.plane, below, above, nodes_);
  }

  /// For a region with one operand, which is not convex.
  const BspNode* build_lone_instance(Region region) {
    Operand operand = region.operands.front();
    region.operands = {&operand, 1};
    const Surface::Fill fill = scene_.instances()[operand.instance].surface->fill();
    if (fill == Surface::Fill::Simple) return leave_unrefined(region);
    if (scene_.dimension() == 3 && region.piece_count >= least_tested_pieces &&
        region.piece_count <= most_tested_pieces) {
      operand.pieces = shared_.self_intersection.test(operand.pieces);
      if (std::ranges::none_of(operand.pieces, &Piece::is_unproven) &&
          bound_their_instance(scene_, region)) {
        return leave_unrefined(region);
      }
    }
    return build_by_split(region);
  }

  const BspNode* leave_unrefined(const Region& region) {
    assert(region.operands.size() == 1 && region.formula.size() == 1);
    const auto pieces = region.operands.front().pieces;
    auto* kept = nodes_.allocate<Polygon>(pieces.size());
    for (std::size_t i = 0; i < pieces.size(); ++i) {
      const Piece& piece = pieces[i];
      const std::span corners(piece.corners, piece.is_split() ? piece.size : 0);
      kept[i] = {nodes_.keep_all(corners).data(), static_cast<std::uint32_t>(corners.size()),
                 piece.facet};
    }
    const auto count = static_cast<std::uint32_t>(pieces.size());
    return nodes_.keep(UnrefinedLeaf{
        {BspNode::Kind::Unrefined, 0, count}, region.formula.front().negated, region.depth, kept});
  }

  /// A closed surface has no border, so its only piece in a region spans that region. Both sides
  /// are then uniform, and their winding numbers differ by one.
  const BspNode* split_by_lone_piece(const Region& region) {
    assert(region.piece_count == 1 && region.reference != nullptr);
    const Operand& operand = region.operands.front();
    const Piece& piece = operand.pieces.front();
    const Splitter splitter{&scene_.plane(piece.facet), &piece};
    const int inner = scene_.inner_side(piece.facet);
    const auto at_winding = [&](int winding) {
      const bool inside = encloses(scene_.instances()[operand.instance].surface->fill(), winding);
      return BspNode::uniformly(inside != region.formula.front().negated);
    };
    const int winding =
        operand.winding + (side_of(scene_, *region.reference, *splitter.plane) == inner ? 0 : 1);
    const BspNode* behind = at_winding(winding);
    const BspNode* in_front = at_winding(winding - 1);
    leaves_ += 2;
    return inner < 0 ? split(splitter, behind, in_front) : split(splitter, in_front, behind);
  }

  /// Whether the region can become a ConvexLeaf.
  [[nodiscard]] bool is_convex_leaf(const Region& region) const {
    if (region.operands.size() != 1 || region.reference != nullptr) return false;
    return !region.formula.front().negated || shared_.overlap == Overlap::Allowed ||
           region.piece_count <= max_disjoint_cavity;
  }

  /// The solid is one cell, or one cell per piece if the operand is negated.
  const BspNode* build_convex_leaf(const Region& region) {
    assert(region.operands.size() == 1);
    assert(scene_.instances()[region.operands.front().instance].convex);
    const auto pieces = region.operands.front().pieces;
    const bool negated = region.formula.front().negated;
    auto* facets = nodes_.allocate<std::uint32_t>(pieces.size());
    std::ranges::transform(pieces, facets, &Piece::facet);
    const auto cells = static_cast<std::uint32_t>(negated ? pieces.size() : 1);
    leaves_ += cells;
    const auto kind = negated ? BspNode::Kind::OutsideConvex : BspNode::Kind::Convex;
    return nodes_.keep(ConvexLeaf{{kind, cells}, {facets, pieces.size()}});
  }

  SharedState& shared_;
  const Scene& scene_;
  Arena& nodes_ = shared_.nodes.local();
  std::uint64_t leaves_ = 0;
};

}  // namespace

const BspNode& build_cell_bsp(const Scene& scene, const Half& root, Overlap overlap,
                              PerThread<Arena>& arenas, Counters& counters) {
  SharedState shared{scene, overlap, arenas, counters};
  return *BspBuilder(shared).build(root);
}

}  // namespace polychain
