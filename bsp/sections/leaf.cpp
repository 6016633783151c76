// Each piece is settled alone, and is split only by the pieces that pass through it. Its row of the
// contacts already tells the presence of most operands:
//   - Its own operand lies behind it, unless that is a mesh which may cross itself there.
//   - A convex operand is absent if the piece is outside any of its planes, and present on both
//     sides if the piece is inside all of them.
// If the formula is still open after that, the piece is clipped by convex operands (convex_clip.h)
// or by chords (section.h). A piece that nothing touches has the role of any other such piece with
// which it shares a vertex, so most of those cost one lookup.
//
// Where pieces of several operands overlap in one plane, the boundary belongs to the first operand
// that lies on one side only. So for each piece, the earlier operands in its plane are rivals.
#include "bsp/sections/leaf.h"

#include <algorithm>
#include <bit>
#include <cassert>

#include "bsp/sections/convex_clip.h"
#include "bsp/sections/section.h"
#include "bsp/self_intersection/self_intersection.h"

namespace polychain {
namespace {

/// With more pieces through it, a piece is divided evenly first.
constexpr std::size_t most_clipping_pieces = 48;

/// The roles of untouched pieces, by their vertices. A collision only forgets one.
class VertexRoles {
 public:
  explicit VertexRoles(const Scene& scene) : scene_(scene) { vertices_.fill(no_index); }

  [[nodiscard]] std::optional<Role> find(const Piece& piece) const {
    std::optional<Role> role;
    for_each_vertex(piece, [&](std::uint32_t vertex) {
      if (vertices_[slot_of(vertex)] == vertex) role = roles_[slot_of(vertex)];
    });
    return role;
  }

  void note(const Piece& piece, Role role) {
    for_each_vertex(piece, [&](std::uint32_t vertex) {
      vertices_[slot_of(vertex)] = vertex;
      roles_[slot_of(vertex)] = role;
    });
  }

 private:
  [[nodiscard]] static std::size_t slot_of(std::uint32_t vertex) {
    return vertex * 0x9e37'79b9U >> 24;
  }

  template <class Visit>
  void for_each_vertex(const Piece& piece, const Visit& visit) const {
    if (piece.corners == nullptr) {
      const FacetVertices vertices = scene_.vertices(piece.facet);
      for (std::size_t i = 0; i < vertices.size(); ++i) visit(vertices[i]);
      return;
    }
    for (const Corner& corner : std::span(piece.corners, piece.size)) {
      if (corner.vertex != no_index) visit(corner.vertex);
    }
  }

  const Scene& scene_;
  std::array<std::uint32_t, 256> vertices_;
  std::array<Role, 256> roles_;
};

class LeafSolver {
 public:
  LeafSolver(const Scene& scene, const Region& region, const PieceContacts& contacts,
             FragmentWriter& fragments)
      : scene_(scene),
        contacts_(contacts),
        fragments_(fragments),
        clipper_(scene, fragments.arena()),
        count_(static_cast<std::uint32_t>(region.operands.size())),
        formula_(region.formula, count_),
        terms_(sided(region.formula)),
        around_(Surroundings::in(region)) {
    for (std::uint32_t k = 0; k < count_; ++k) {
      convex_ |= instance(k).convex ? bit(k) : 0;
      tangled_ |= is_bounded_by_pieces(region, k) ? 0 : bit(k);
    }
  }

  void run() {
    VertexRoles untouched(scene_);
    for (std::uint32_t k = 0; k < count_; ++k) {
      for (const std::size_t i : contacts_.of_operand[k]) {
        const Piece& piece = contacts_.pieces[i];
        if (!contacts_.rows[i].near.empty()) {
          write(fragments_, piece, settle(i, k));
          continue;
        }
        const std::optional<Role> known = untouched.find(piece);
        const Role role = known ? *known : settle(i, k);
        untouched.note(piece, role);
        write(fragments_, piece, role, role != Role::None && is_face(piece, k));
      }
    }
  }

 private:
  [[nodiscard]] static std::uint64_t bit(std::uint32_t operand) {
    return std::uint64_t{1} << operand;
  }
  [[nodiscard]] const Scene::PlacedInstance& instance(std::uint32_t operand) const {
    return scene_.instances()[around_.operands[operand].instance];
  }
  [[nodiscard]] bool is_bounded_by_pieces(Region region, std::uint32_t operand) const {
    if (instance(operand).surface->fill() <= Surface::Fill::Simple) return true;
    region.operands = region.operands.subspan(operand, 1);
    return std::ranges::all_of(region.operands.front().pieces,
                               [](const Piece& piece) { return piece.proof == Piece::Proven; }) &&
           bound_their_instance(scene_, region);
  }
  [[nodiscard]] bool is_tangled(std::uint32_t operand) const {
    return (tangled_ & bit(operand)) != 0;
  }
  [[nodiscard]] bool is_face(const Piece& piece, std::uint32_t operand) const {
    if (piece.contact != Piece::Clear || scene_.dimension() == 2) return false;
    return instance(operand).convex ||
           ((!is_tangled(operand) || piece.proof == Piece::Proven) && scene_.is_face(piece.facet));
  }

  /// Of piece i, which keeps them for as long as the contacts last.
  Polygon corners_of(std::size_t i) {
    Piece& piece = contacts_.pieces[i];
    const Polygon polygon = piece.polygon(clipper_);
    piece.corners = polygon.corners;
    piece.size = polygon.size;
    return polygon;
  }

  /// The role of piece i, which belongs to the operand `own`.
  Role settle(std::size_t i, std::uint32_t own) {
    const TableRow& row = contacts_.rows[i];
    PieceSet coplanar;
    std::size_t load = 0;
    for (const std::size_t j : row.near) {
      coplanar.add_if(contacts_.planes[j].plane == contacts_.planes[i].plane, j);
      ++load;
    }
    const OperandBits bits = operands_at(i, own, coplanar);
    const std::uint64_t rivals = bits.may_differ & (bit(own) - 1);
    BitFormula::Outcome outcome = formula_.evaluate(bits, rivals);
    // A mesh may be alike on both sides of its own facet, which then yields to any other.
    const bool may_yield = !coplanar.empty() && is_tangled(own);
    if (may_yield && (outcome.needed != 0 || outcome.role != Role::None))
      outcome.needed |= bit(own);
    if (outcome.needed == 0) return outcome.role;
    const PieceSet crossing = row.near & ~coplanar;
    if ((outcome.needed & ~convex_) != 0 || load > most_clipping_pieces) {
      return settle_in_general(i, bits, crossing, outcome.needed,
                               rivals | (may_yield ? bit(own) : 0), own);
    }
    return ConvexClipper(scene_, clipper_, contacts_, formula_, row, crossing, rivals, fragments_)
        .clip(corners_of(i), bits, outcome);
  }

  /// What the contacts tell of the operands at piece i.
  [[nodiscard]] OperandBits operands_at(std::size_t i, std::uint32_t own, PieceSet coplanar) const {
    const TableRow& row = contacts_.rows[i];
    std::uint64_t absent = 0;
    std::uint64_t present = 0;
    for (std::uint32_t k = 0; k < count_; ++k) {
      const PieceSet members = contacts_.of_operand[k];
      absent |= static_cast<std::uint64_t>(!(members & row.outside).empty()) << k;
      present |= static_cast<std::uint64_t>((members & ~row.inside).empty()) << k;
    }
    absent &= convex_ & ~bit(own);
    present &= convex_ & ~bit(own);
    for (std::uint64_t rest = (bit(count_) - 1) & ~convex_; rest != 0; rest &= rest - 1) {
      const auto k = static_cast<std::uint32_t>(std::countr_zero(rest));
      if (!instance(k).box.meets(contacts_.pieces[i].box)) absent |= bit(k);
    }
    OperandBits bits{{present, present}, {absent, absent}, bit(own)};
    if (!is_tangled(own)) bits.present[0] |= bit(own), bits.absent[1] |= bit(own);
    for (std::uint32_t k = 0; k < count_ && !coplanar.empty(); ++k) {
      const PieceSet members = coplanar & contacts_.of_operand[k];
      if (members.empty() || (absent & bit(k)) != 0) continue;
      bits.may_differ |= bit(k);
      const bool is_aligned =
          contacts_.planes[*members.begin()].inner_side == contacts_.planes[i].inner_side;
      bits.absent[is_aligned ? 1 : 0] |= convex_ & bit(k);
    }
    return bits;
  }

  /// By chords. Of the `guards`, the own operand must lie on one side only, and the others must
  /// not.
  Role settle_in_general(std::size_t i, const OperandBits& bits, PieceSet crossing,
                         std::uint64_t needed, std::uint64_t guards, std::uint32_t own) {
    const Polygon polygon = corners_of(i);
    for (std::uint64_t rest = needed; rest != 0; rest &= rest - 1) {
      for (const std::size_t j : crossing& contacts_.of_operand[std::countr_zero(rest)])
        corners_of(j);
    }
    const Arena::Scope scope(scratch_);
    auto* terms = scratch_.allocate<SidedTerm>(terms_.size() + count_ + 1);
    SidedTerm* end = std::ranges::copy(terms_, terms).out;
    const auto** next = scratch_.allocate<const Piece*>(contacts_.pieces.size());
    for (std::uint32_t k = 0; k < count_; ++k) {
      // An open operand that is not needed may be given any value.
      around_.presences[k] =
          only(static_cast<Presence>((bits.present[0] >> k) % 2 + (bits.present[1] >> k) % 2 * 2));
      if ((needed & bit(k)) == 0) continue;
      around_.presences[k] = (bits.may_differ & bit(k)) != 0 ? any_presence : alike_on_both_sides;
      const Piece** const first = next;
      for (const std::size_t j : crossing& contacts_.of_operand[k]) *next++ = &contacts_.pieces[j];
      around_.near[k] = {first, next};
      if ((guards & bit(k)) != 0) *end++ = {SidedTerm::Kind::Alike, k == own, k};
    }
    const auto guarded = static_cast<std::uint32_t>(end - terms - terms_.size());
    if (guarded != 0) *end++ = {SidedTerm::Kind::And, false, guarded + 1};
    return settle_by_chords(scene_, polygon, simplify({terms, end}, around_.presences), around_,
                            fragments_);
  }

  Arena& scratch_ = Arena::scratch();
  const Scene& scene_;
  const PieceContacts& contacts_;
  FragmentWriter& fragments_;
  Clipper clipper_;
  std::uint32_t count_;
  std::uint64_t convex_ = 0;   // A bit for each convex operand.
  std::uint64_t tangled_ = 0;  // And for each that may be alike on both sides of its own pieces.
  BitFormula formula_;
  std::span<const SidedTerm> terms_;
  Surroundings around_;
};

}  // namespace

bool fits_in_leaf(const Region& region) {
  return region.piece_count <= max_table_pieces && region.formula.size() <= BitFormula::max_terms;
}

const Piece* overlapped_piece(const Scene& scene, const Region& region,
                              const PieceContacts& contacts) {
  std::size_t i = 0;
  for (std::size_t k = 0; k < region.operands.size() && region.reference != nullptr; ++k) {
    for (const Piece& piece : region.operands[k].pieces) {
      for (const std::size_t j : contacts.rows[i].near& contacts.of_operand[k]) {
        if (contacts.planes[j].plane == contacts.planes[i].plane &&
            may_overlap(scene, piece, contacts.pieces[j]))
          return &piece;
      }
      ++i;
    }
  }
  return nullptr;
}

// The solver is large, and must stay out of the frames of a recursive caller.
[[gnu::noinline]] void settle_pieces(const Scene& scene, const Region& region,
                                     const PieceContacts& contacts, FragmentWriter& fragments) {
  LeafSolver(scene, region, contacts, fragments).run();
}

}  // namespace polychain
