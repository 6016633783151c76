#include "divide/partition.h"

#include <algorithm>
#include <utility>

#include "divide/deal.h"
#include "divide/winding.h"

namespace polychain {
namespace {

/// Simplifies a region's formula, and renumbers the operands that remain.
Half reduce(const Scene& scene, const Region& region, std::span<const Truth> truths,
            SkinWriter& skin) {
  Arena& scratch = Arena::scratch();
  Term* terms = scratch.allocate<Term>(region.formula.size());
  const auto [truth, size] = simplify(region.formula, truths, terms);

  auto* operands = scratch.allocate<Operand>(std::min(size, region.operands.size()));
  Region reduced{{terms, size}, {}, 0, region.path, nullptr, region.depth};
  std::uint32_t kept = 0;
  std::size_t next = 0;
  for (Term& term : std::span(terms, size)) {
    if (term.kind != Term::Kind::Operand) continue;
    for (; next < term.value; ++next) skin.lose(region.operands[next].pieces);
    const Operand& operand = operands[kept] = region.operands[next++];
    term.value = kept++;
    reduced.piece_count += operand.pieces.size();
    if (!scene.leaves()[operand.leaf].convex) reduced.probe = region.probe;
  }
  for (const Operand& operand : region.operands.subspan(next)) skin.lose(operand.pieces);
  reduced.operands = {operands, kept};
  return {truth, reduced};
}

class Partitioner {
 public:
  Partitioner(const Scene& scene, const Region& region, const Cut& cut, SkinWriter& skin)
      : scene_(scene),
        region_(region),
        cut_(cut),
        plane_(*cut.plane),
        skin_(skin),
        cutter_(scene, skin.arena()),
        count_(region.operands.size()),
        operands_{scratch_.allocate<Operand>(count_), scratch_.allocate<Operand>(count_)},
        inner_sides_(scratch_.allocate<std::int8_t>(count_)) {}

  std::optional<Partition> run() {
    if (region_.piece_count >= pieces_worth_tasks) deals_ = deal_by_boxes(region_.operands, plane_);
    for (std::size_t i = 0; i < count_; ++i) deal(i);
    const std::array witnesses{witness(0), witness(1)};
    if (witnesses[0] == nullptr || witnesses[1] == nullptr) return std::nullopt;
    std::array probes{region_.probe, region_.probe};
    if (region_.probe != nullptr) {
      const std::size_t far = side_of(scene_, *region_.probe, plane_) < 0 ? 1 : 0;
      probes[far] = move_probe(far, *witnesses[far]);
      if (probes[far] == nullptr) return std::nullopt;
    }
    return Partition{{half(0, *witnesses[0], probes[0]), half(1, *witnesses[1], probes[1])},
                     {wall_, wall_size_}};
  }

 private:
  void deal(std::size_t i) {
    const Operand& operand = region_.operands[i];
    operands_[0][i] = operands_[1][i] = {{}, {}, operand.leaf, operand.winding};
    inner_sides_[i] = 0;
    if (const int side = certain_side(operand.box, plane_); side != 0) {
      operands_[side < 0 ? 0 : 1][i] = operand;
      return;
    }
    const auto piles = is_own_plane(operand) ? deal_own(i) : deal_all(i);
    for (std::size_t side = 0; side < 2; ++side) {
      operands_[side][i].pieces = {piles[side].pieces, piles[side].size};
      operands_[side][i].box = piles[side].box;
    }
  }

  [[nodiscard]] bool is_own_plane(const Operand& operand) const {
    return cut_.piece != nullptr && scene_.leaves()[operand.leaf].convex &&
           scene_.facet(cut_.piece->facet).leaf == operand.leaf;
  }

  /// A convex leaf lies on one side of its own planes.
  std::array<Pile, 2> deal_own(std::size_t i) {
    const auto pieces = region_.operands[i].pieces;
    Pile inside{scratch_.allocate<Piece>(pieces.size() - 1)};
    for (const Piece& piece : pieces) {
      if (&piece != cut_.piece) inside.add(piece.approached({piece.corners, piece.size, 0}));
    }
    add_to_wall(i, *cut_.piece);
    if (scene_.inner_side(cut_.piece->facet) < 0) return {inside, {}};
    return {Pile{}, inside};
  }

  std::array<Pile, 2> deal_all(std::size_t i) {
    const auto pieces = region_.operands[i].pieces;
    Deal deal = deals_.empty() ? deal_by_boxes(pieces, plane_) : deals_[i];
    deal_by_corners(scene_, cutter_, plane_, deal,
                    [&](const Piece& piece) { add_to_wall(i, piece); });
    return deal.piles;
  }

  void add_to_wall(std::size_t i, const Piece& piece) {
    if (wall_size_ == wall_room_) {
      wall_room_ = 2 * wall_room_ + 2;
      const Piece* old = std::exchange(wall_, scratch_.allocate<Piece>(wall_room_));
      std::copy_n(old, wall_size_, wall_);
    }
    wall_[wall_size_++] = piece.approached(piece.polygon(cutter_));
    inner_sides_[i] = static_cast<std::int8_t>(inner_side(scene_, piece.facet, plane_));
  }

  /// A piece in or on a half, which proves that the half has an interior.
  [[nodiscard]] const Piece* witness(std::size_t side) const {
    if (wall_size_ != 0) return wall_;
    for (const Operand& operand : std::span(operands_[side], count_)) {
      if (!operand.pieces.empty()) return &operand.pieces[operand.pieces.size() / 2];
    }
    return nullptr;
  }

  const Probe* move_probe(std::size_t far, const Piece& witness) {
    const std::span windings(scratch_.allocate<std::int32_t>(count_), count_);
    const Polygon polygon = witness.polygon(cutter_);
    if (wall_size_ != 0 && cut_.piece == nullptr) return nullptr;  // Leave it to the wall's plane.
    const std::optional probe = wall_size_ != 0
                                    ? probe_on(scene_, region_, polygon, windings)
                                    : probe_beyond(scene_, region_, plane_, polygon, windings);
    if (!probe) return nullptr;
    for (std::size_t i = 0; i < count_; ++i) operands_[far][i].winding = windings[i];
    return scratch_.keep(*probe);
  }

  Half half(std::size_t side, const Piece& witness, const Probe* probe) {
    const int sign = side == 0 ? -1 : 1;
    const std::span operands(operands_[side], count_);
    const std::span truths(scratch_.allocate<Truth>(count_), count_);
    for (std::size_t i = 0; i < count_; ++i) {
      const Scene::PlacedLeaf& leaf = scene_.leaves()[operands[i].leaf];
      if (!operands[i].pieces.empty()) {
        truths[i] = Truth::Open;
      } else if (!leaf.convex) {
        truths[i] = truth_of(encloses(leaf.surface->fill(), operands[i].winding));
      } else if (inner_sides_[i] != 0) {
        truths[i] = truth_of(inner_sides_[i] == sign);
      } else {
        truths[i] = truth_of(leaf.box.meets(witness.box) && holds(region_.operands[i], witness));
      }
    }
    const Path* path = scratch_.keep(Path{&plane_, sign, region_.path});
    return reduce(scene_, {region_.formula, operands, 0, path, probe, region_.depth + 1}, truths,
                  skin_);
  }

  /// Whether a convex operand that has no piece in or on a half holds that half's witness, and so
  /// the whole half. Within the region, the operand is what lies inside the planes of its pieces.
  [[nodiscard]] bool holds(const Operand& operand, const Piece& witness) const {
    const Polygon polygon = witness.polygon(cutter_);
    for (std::size_t i = 0; i < polygon.size; ++i) {
      bool touches = false;
      for (const Piece& piece : operand.pieces) {
        const int side = side_of(scene_, polygon, i, scene_.plane(piece.facet));
        if (side == -scene_.inner_side(piece.facet)) return false;
        touches = touches || side == 0;
      }
      if (!touches) break;
    }
    return true;
  }

  Arena& scratch_ = Arena::scratch();
  const Scene& scene_;
  const Region& region_;
  const Cut& cut_;
  const Plane& plane_;
  SkinWriter& skin_;
  Cutter cutter_;
  std::size_t count_;
  std::array<Operand*, 2> operands_;
  std::int8_t* inner_sides_;  // Of the cut, for each operand that has a piece in it; otherwise 0.
  std::span<const Deal> deals_;  // For each operand, if they were dealt in parallel.
  Piece* wall_ = nullptr;
  std::size_t wall_size_ = 0;
  std::size_t wall_room_ = 0;
};

}  // namespace

std::optional<Partition> partition(const Scene& scene, const Region& region, const Cut& cut,
                                   SkinWriter& skin) {
  return Partitioner(scene, region, cut, skin).run();
}

}  // namespace polychain
