// Finds the boundary of a Boolean formula over polyhedra by a binary space partition (BSP) for all
// of its operands at once. The partition only serves to make the problem small, and is not kept.
//
// Each operand is an instance: a closed surface with a placement. Each step has a region
// (region.h): a convex part of space, the pieces of facets inside it, and what is left of the
// formula there. A splitter sends each piece to one side, or splits it in two. An operand without
// pieces in a half is true or false throughout that half. Substituting that value simplifies the
// formula, which may drop other operands along with their pieces. So the work concentrates where
// surfaces meet.
//
//   search(region):
//     if the formula is constant: return
//     if one operand is left, and its pieces are known to bound it:     (self_intersection.h)
//       keep them all
//     else if there are few pieces, and each touches few others:
//       settle each piece                                               (bsp/sections/leaf.h)
//     else:
//       splitter = a balancing plane, or else the plane of a piece      (choose_splitter.h)
//       halves, coplanar pieces = partition(region, splitter)           (partition.h)
//       in parallel: search(each half), and settle the coplanar pieces  (bsp/sections/section.h)
//
// To settle a polygon is to keep the parts of it that have the solid on one side only. Those are
// the boundary fragments, which brep/ assembles into faces.
//
// Invariants:
//   - Every region has an interior. A splitter is accepted only if a piece shows that both
//     halves have one.
//   - Every operand of a region has a piece in it, and occurs once in its formula.
//   - While an operand is not convex, the region has a reference point at which the winding
//     numbers are known (winding.h). They give the value of an operand that runs out of pieces.
//   - All side tests are exact. Unchecked floating point only chooses the splitters.
//
// Sources: Thibault and Naylor, "Set Operations on Polyhedra Using Binary Space Partitioning
// Trees", 1987, for evaluating a CSG expression by partitioning. Trettner, Nehring-Wirxel and
// Kobbelt, "EMBER: Exact Mesh Booleans via Efficient & Robust Local Arrangements", 2022, for
// carrying winding numbers through a subdivision at reference points.
#include "bsp/facets/search.h"

#include <algorithm>
#include <cassert>

#include "bsp/facets/choose_splitter.h"
#include "bsp/sections/leaf.h"
#include "bsp/sections/section.h"
#include "bsp/self_intersection/self_intersection.h"

namespace polychain {
namespace {

/// A region that fits in a leaf is split all the same if it has more than so many pieces,
constexpr std::size_t always_leaf_pieces = 32;
/// and on average each may touch more than so many others.
constexpr std::size_t leaf_contacts = 16;

/// What all tasks of one search share.
struct SearchState {
  const Scene& scene;
  PerThread<Arena>& planes;
  SelfIntersectionTest proofs{scene};
};

/// Searches a region and its parts, as one task.
class BoundarySearch {
 public:
  /// No region with more than `leaf_pieces` is tried as a leaf.
  BoundarySearch(SearchState& shared, FragmentWriter& fragments, std::size_t leaf_pieces)
      : shared_(shared), scene_(shared.scene), fragments_(fragments), leaf_pieces_(leaf_pieces) {}

  /// `work` is the half's share of the job's progress, which it reports when done.
  void search(const Half& half, std::uint64_t work) {
    if (half.truth == Truth::Open) {
      assert(half.region.piece_count >= half.region.operands.size());
      const Arena::Scope scope(Arena::scratch());
      Region region = half.region;
      if (!keep_lone_operand(region)) {
        if (region.piece_count > leaf_pieces_ || !fits_in_leaf(region))
          return split(region, std::nullopt, work);
        search_small(region);
      }
    }
    if (work != 0) finish_work(work);
  }

 private:
  [[nodiscard]] bool is_mesh(const Operand& operand) const {
    return scene_.instances()[operand.instance].surface->fill() > Surface::Fill::Simple;
  }

  /// Proves what can be proven of the pieces of each mesh.
  void test_meshes(Region& region) {
    if (scene_.dimension() == 2 || region.reference == nullptr) return;
    const std::span<Operand> operands = Arena::scratch().keep_all(region.operands);
    for (Operand& operand : operands) {
      if (is_mesh(operand)) operand.pieces = shared_.proofs.test(operand.pieces);
    }
    region.operands = operands;
  }

  /// If one operand is left and all its pieces are boundary, keeps them and returns true.
  bool keep_lone_operand(Region& region) {
    if (region.operands.size() != 1) return false;
    if (is_mesh(region.operands.front())) {
      if (region.piece_count > most_tested_pieces) return false;
      test_meshes(region);
      const auto is_proven = [](const Piece& piece) { return piece.proof == Piece::Proven; };
      if (!std::ranges::all_of(region.operands.front().pieces, is_proven) ||
          !bound_their_instance(scene_, region)) {
        return false;
      }
    }
    const Operand& operand = region.operands.front();
    const bool is_convex = scene_.dimension() == 3 && scene_.instances()[operand.instance].convex;
    for (const Piece& piece : operand.pieces) {
      fragments_.keep(piece, region.formula.front().negated,
                      piece.contact == Piece::Clear && (is_convex || scene_.is_face(piece.facet)));
    }
    return true;
  }

  void search_small(Region region) {
    test_meshes(region);
    const PieceContacts contacts = find_contacts(scene_, region);
    if (const Piece* piece = overlapped_piece(scene_, region, contacts)) {
      return split(region, Splitter{&scene_.plane(piece->facet), piece}, 0);
    }
    if (region.piece_count > always_leaf_pieces &&
        contacts.count > leaf_contacts * region.piece_count) {
      // Testing the halves again would be in vain until they are much smaller.
      leaf_pieces_ = std::max(always_leaf_pieces, region.piece_count * 2 / 3);
      return split(region, std::nullopt, 0);
    }
    settle_pieces(scene_, region, contacts, fragments_);
  }

  void split(const Region& region, std::optional<Splitter> splitter, std::uint64_t work) {
    if (!splitter) splitter = balancing_splitter(scene_, region, fragments_.arena());
    const Partition parts =
        partition(scene_, region, splitter, shared_.planes, &fragments_.status());
    const std::array counts{parts.halves[0].region.piece_count, parts.halves[1].region.piece_count};
    const std::uint64_t first = work * counts[0] / (counts[0] + counts[1] + 1);
    const auto run = [&](std::size_t i, FragmentWriter& writer) {
      if (i == 2) return settle_splitter(scene_, region, parts.coplanar, writer);
      BoundarySearch(shared_, writer, leaf_pieces_)
          .search(parts.halves[i], i == 0 ? first : work - first);
    };
    const bool is_uniform =
        parts.halves[0].truth != Truth::Open && parts.halves[0].truth == parts.halves[1].truth;
    if (is_uniform) fragments_.status().lose(parts.coplanar);
    const std::size_t tasks = is_uniform || parts.coplanar.empty() ? 2 : 3;
    const std::size_t beside_larger = std::min(counts[0], counts[1]) + parts.coplanar.size();
    if (beside_larger >= pieces_per_task) return fragments_.fork(tasks, run);
    for (std::size_t i = 0; i < tasks; ++i) run(i, fragments_);
  }

  SearchState& shared_;
  const Scene& scene_;
  FragmentWriter& fragments_;
  std::size_t leaf_pieces_;
};

}  // namespace

void find_boundary(const Scene& scene, const Half& root, PerThread<Arena>& planes,
                   FragmentWriter& fragments) {
  SearchState shared{scene, planes};
  announce_work(scene.facet_count());
  BoundarySearch(shared, fragments, max_table_pieces).search(root, scene.facet_count());
}

}  // namespace polychain
