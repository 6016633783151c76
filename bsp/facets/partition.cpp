// Partitioning a region takes four steps:
//   1. Classify the pieces of each operand as below, above or coplanar, splitting where needed.
//   2. Find a witness for each half: a piece in it or on the splitter. Pieces pass through the
//      region's interior, so a witness proves that the half has an interior too.
//   3. Find a reference point for the half that does not hold the region's own (winding.h).
//   4. Evaluate each operand that has no piece in a half, and simplify the formula there. A convex
//      operand is tested against the witness; any other is given by its winding number.
// Only step 4 writes to the status, so a splitter that fails leaves it as it was.
#include "bsp/facets/partition.h"

#include <algorithm>
#include <cassert>
#include <utility>

#include "bsp/facets/choose_splitter.h"
#include "bsp/facets/classify.h"
#include "bsp/facets/winding.h"
#include "kernel/parallel/parallel.h"

namespace polychain {
namespace {

/// Simplifies a region's formula, and renumbers the operands that remain. The pieces of the others
/// are not boundary, and are reported as lost.
Half reduce(const Scene& scene, const Region& region, std::span<const Truth> truths,
            FacetStatus* status) {
  const auto drop = [&](const Operand& operand) {
    if (status != nullptr) status->lose(operand.pieces);
  };
  Arena& scratch = Arena::scratch();
  Term* terms = scratch.allocate<Term>(region.formula.size());
  const auto [truth, size] = simplify(region.formula, truths, terms);

  auto* operands = scratch.allocate<Operand>(std::min(size, region.operands.size()));
  Region reduced{{terms, size}, {}, 0, region.path, nullptr, region.depth};
  std::uint32_t kept = 0;
  std::size_t next = 0;
  for (Term& term : std::span(terms, size)) {
    if (term.kind != Term::Kind::Operand) continue;
    for (; next < term.value; ++next) drop(region.operands[next]);
    const Operand& operand = operands[kept] = region.operands[next++];
    term.value = kept++;
    reduced.piece_count += operand.pieces.size();
    if (!scene.instances()[operand.instance].convex) reduced.reference = region.reference;
  }
  for (const Operand& operand : region.operands.subspan(next)) drop(operand);
  reduced.operands = {operands, kept};
  return {truth, reduced};
}

class Partitioner {
 public:
  Partitioner(const Scene& scene, const Region& region, const Splitter& splitter,
              PerThread<Arena>& lasting, FacetStatus* status)
      : scene_(scene),
        region_(region),
        splitter_(splitter),
        plane_(*splitter.plane),
        status_(status),
        lasting_(lasting),
        clipper_(scene, lasting.local()),
        count_(region.operands.size()),
        operands_{scratch_.allocate<Operand>(count_), scratch_.allocate<Operand>(count_)},
        inner_sides_(scratch_.allocate<std::int8_t>(count_)) {}

  std::optional<Partition> run() {
    std::vector<Arena> corners;
    if (region_.piece_count >= pieces_worth_tasks) {
      const auto classes = classify_by_boxes(region_.operands, plane_);
      for (std::size_t i = 0; i < count_; ++i) {
        if (is_own_plane(region_.operands[i])) classes[i].undecided = {};
      }
      classifications_ = classes;
      next_split_ = split_undecided(scene_, plane_, classes, lasting_, corners);
    }
    for (std::size_t i = 0; i < count_; ++i) classify(i);
    const std::array witnesses{witness(0), witness(1)};
    if (witnesses[0] == nullptr || witnesses[1] == nullptr) return std::nullopt;
    std::array references{region_.reference, region_.reference};
    if (region_.reference != nullptr) {
      const std::size_t far = side_of(scene_, *region_.reference, plane_) < 0 ? 1 : 0;
      references[far] = move_reference(far, *witnesses[far]);
      if (references[far] == nullptr) return std::nullopt;
    }
    return Partition{splitter_,
                     {half(0, *witnesses[0], references[0]), half(1, *witnesses[1], references[1])},
                     {coplanar_, coplanar_size_},
                     std::move(corners)};
  }

 private:
  void classify(std::size_t i) {
    const Operand& operand = region_.operands[i];
    operands_[0][i] = operands_[1][i] = {{}, {}, operand.instance, operand.winding};
    inner_sides_[i] = 0;
    if (const int side = certain_side(operand.box, plane_); side != 0) {
      operands_[side < 0 ? 0 : 1][i] = operand;
      return;
    }
    const auto lists = is_own_plane(operand) ? classify_own(i) : classify_all(i);
    for (std::size_t side = 0; side < 2; ++side) {
      operands_[side][i].pieces = {lists[side].pieces, lists[side].size};
      operands_[side][i].box = lists[side].box;
    }
  }

  [[nodiscard]] bool is_own_plane(const Operand& operand) const {
    return splitter_.piece != nullptr && scene_.instances()[operand.instance].convex &&
           scene_.facet(splitter_.piece->facet).instance == operand.instance;
  }

  /// A convex instance lies behind each of its own planes, so its pieces need no side tests.
  std::array<SideList, 2> classify_own(std::size_t i) {
    const auto pieces = region_.operands[i].pieces;
    SideList inside{scratch_.allocate<Piece>(pieces.size() - 1)};
    for (const Piece& piece : pieces) {
      if (&piece != splitter_.piece) inside.add(piece.approached({piece.corners, piece.size, 0}));
    }
    assert(inside.size + 1 == pieces.size());
    add_coplanar(i, *splitter_.piece);
    if (scene_.inner_side(splitter_.piece->facet) < 0) return {inside, {}};
    return {SideList{}, inside};
  }

  std::array<SideList, 2> classify_all(std::size_t i) {
    const auto in_plane = [&](const Piece& piece) { add_coplanar(i, piece); };
    Classification classes;
    if (classifications_.empty()) {
      classes = classify_by_boxes(region_.operands[i].pieces, plane_);
      classify_by_corners(scene_, clipper_, plane_, classes, in_plane);
    } else {
      classes = classifications_[i];
      add_undecided(
          classes, [&](const Piece&) -> auto& { return *next_split_++; }, in_plane);
    }
    return classes.lists;
  }

  void add_coplanar(std::size_t i, const Piece& piece) {
    if (coplanar_size_ == coplanar_room_) {
      coplanar_room_ = 2 * coplanar_room_ + 2;
      const Piece* old = std::exchange(coplanar_, scratch_.allocate<Piece>(coplanar_room_));
      std::copy_n(old, coplanar_size_, coplanar_);
    }
    coplanar_[coplanar_size_++] = piece.approached(piece.polygon(clipper_));
    inner_sides_[i] = static_cast<std::int8_t>(inner_side(scene_, piece.facet, plane_));
  }

  /// A piece in or on a half, which proves that the half has an interior.
  [[nodiscard]] const Piece* witness(std::size_t side) const {
    if (coplanar_size_ != 0) return coplanar_;
    for (const Operand& operand : std::span(operands_[side], count_)) {
      if (!operand.pieces.empty()) return &operand.pieces[operand.pieces.size() / 2];
    }
    return nullptr;
  }

  /// Finds a reference point for the half `far`, and sets the winding numbers there. Null on
  /// failure.
  const ReferencePoint* move_reference(std::size_t far, const Piece& witness) {
    const std::span windings(scratch_.allocate<std::int32_t>(count_), count_);
    const Polygon polygon = witness.polygon(clipper_);
    // A balancing plane that happens to hold a piece is refused: reference_on() recognises coplanar
    // facets by their shared Plane, so the splitter must be that one.
    if (coplanar_size_ != 0 && splitter_.piece == nullptr) return nullptr;
    const std::optional reference =
        coplanar_size_ != 0 ? reference_on(scene_, region_, polygon, windings)
                            : reference_beyond(scene_, region_, plane_, polygon, windings);
    if (!reference) return nullptr;
    for (std::size_t i = 0; i < count_; ++i) operands_[far][i].winding = windings[i];
    return scratch_.keep(*reference);
  }

  Half half(std::size_t side, const Piece& witness, const ReferencePoint* reference) {
    const int sign = side == 0 ? -1 : 1;
    const std::span operands(operands_[side], count_);
    const std::span truths(scratch_.allocate<Truth>(count_), count_);
    for (std::size_t i = 0; i < count_; ++i) {
      const Scene::PlacedInstance& instance = scene_.instances()[operands[i].instance];
      if (!operands[i].pieces.empty()) {
        truths[i] = Truth::Open;
      } else if (!instance.convex) {
        truths[i] = truth_of(encloses(instance.surface->fill(), operands[i].winding));
      } else if (inner_sides_[i] != 0) {
        truths[i] = truth_of(inner_sides_[i] == sign);
      } else {
        truths[i] =
            truth_of(instance.box.meets(witness.box) && contains(region_.operands[i], witness));
      }
    }
    const Path* path = scratch_.keep(Path{&plane_, sign, region_.path});
    return reduce(scene_, {region_.formula, operands, 0, path, reference, region_.depth + 1},
                  truths, status_);
  }

  /// Whether a convex operand that has no piece in or on a half contains that half's witness, and
  /// so the whole half. Within the region, the operand is what lies behind the planes of its
  /// pieces. One corner decides, unless it lies on one of those planes.
  [[nodiscard]] bool contains(const Operand& operand, const Piece& witness) const {
    const Polygon polygon = witness.polygon(clipper_);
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
  const Splitter& splitter_;
  const Plane& plane_;
  FacetStatus* status_;
  PerThread<Arena>& lasting_;
  Clipper clipper_;
  std::size_t count_;
  std::array<Operand*, 2> operands_;
  /// For each operand with a coplanar piece, its side of the splitter there; otherwise 0.
  std::int8_t* inner_sides_;
  std::span<const Classification> classifications_;  // For each operand, if classified in parallel.
  const SplitPiece* next_split_ = nullptr;           // Likewise, of their undecided pieces.
  Piece* coplanar_ = nullptr;
  std::size_t coplanar_size_ = 0;
  std::size_t coplanar_room_ = 0;
};

}  // namespace

Partition partition(const Scene& scene, const Region& region,
                    const std::optional<Splitter>& splitter, PerThread<Arena>& lasting,
                    FacetStatus* status) {
  std::optional<Partition> parts =
      splitter ? Partitioner(scene, region, *splitter, lasting, status).run() : std::nullopt;
  if (!parts) {
    parts =
        Partitioner(scene, region, autopartition_splitter(scene, region), lasting, status).run();
  }
  assert(parts && "the plane of a piece always crosses its region");
  return *std::move(parts);
}

Half whole_space(const Scene& scene, std::span<const Term> formula, Truth far_away) {
  if (formula.empty()) return {far_away, {}};
  Arena& scratch = Arena::scratch();
  auto* pieces = scratch.allocate<Piece>(scene.facet_count());
  for_each_index(scene.facet_count(), 4096,
                 [&](std::uint32_t facet) { pieces[facet] = Piece::whole(scene, facet); });
  const auto instances = scene.instances();
  const std::span operands(scratch.allocate<Operand>(instances.size()), instances.size());
  for (std::uint32_t i = 0; i < instances.size(); ++i) {
    const Scene::PlacedInstance& instance = instances[i];
    operands[i] = {
        {pieces + instance.first_facet, instance.surface->facets().size()}, instance.box, i, 0};
  }
  const ReferencePoint* reference =
      std::ranges::all_of(instances, &Scene::PlacedInstance::convex)
          ? nullptr
          : scratch.keep(reference_outside(scene.box(), scene.dimension()));
  return {Truth::Open, {formula, operands, scene.facet_count(), nullptr, reference, 0}};
}

}  // namespace polychain
