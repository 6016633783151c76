#include "divide/divide_by_facets.h"

#include "divide/cells.h"
#include "divide/choose_cut.h"
#include "divide/inspection.h"
#include "divide/partition.h"
#include "divide/wall.h"
#include "divide/winding.h"
#include "kernel/parallel.h"

namespace polychain {
namespace {

/// A lone mesh is inspected once a region has between so many of its pieces.
constexpr std::size_t least_inspected = 12;
constexpr std::size_t most_inspected = 2048;
/// One task follows so many pieces of a lone mesh, to keep them whole if they all are boundary.
constexpr std::size_t pieces_per_watch = 384;
/// The disjoint cells around a convex cavity take room quadratic in its facets.
constexpr std::size_t max_disjoint_cavity = 32;

/// What all tasks of a division share.
struct Setting {
  const Scene& scene;
  Overlap overlap;
  Skin& skin;
  PerThread<Arena>& decisions;
  Fates fates{scene.facet_count()};
  Inspector inspector{scene};
};

/// One task of a division.
class Divider {
 public:
  explicit Divider(Setting& setting)
      : setting_(setting), scene_(setting.scene), skin(setting.skin, setting.fates) {}

  /// `work` is the half's share of the job's progress.
  const Decision* decide(const Half& half, std::uint64_t work) {
    if (work != 0 && (half.region.piece_count < pieces_per_task || is_trivial(half.region))) {
      const Decision* decision = decide(half, 0);
      finish_work(work);
      return decision;
    }
    if (half.truth != Truth::Open) {
      ++regions;
      return Decision::uniformly(half.truth == Truth::True);
    }
    const Region& region = half.region;
    if (is_trivial(region)) return finish(region);
    if (region.piece_count == 1) return split_by_lone_piece(region);
    const Arena::Scope scope(Arena::scratch());
    if (region.operands.size() == 1 && region.probe != nullptr && !skin.is_watching()) {
      if (const Decision* decision = decide_lone_leaf(region, work)) return decision;
    }
    return decide_by_cut(region, work);
  }

 private:
  const Decision* decide_by_cut(const Region& region, std::uint64_t work) {
    std::optional<Cut> cut = balancing_cut(scene_, region, skin.arena());
    std::optional<Partition> parts = cut ? partition(scene_, region, *cut, skin) : std::nullopt;
    if (!parts) {
      cut = settling_cut(scene_, region);
      parts = partition(scene_, region, *cut, skin);
    }
    const auto [below, above] = decide_both(parts->halves, work);
    if (!parts->wall.empty()) {
      settle_wall(scene_, region, *cut->plane, parts->wall, *below, *above, skin);
    }
    return split(*cut, below, above);
  }

  const Decision* split(const Cut& cut, const Decision* below, const Decision* above) {
    return SplitDecision::join(cut.plane, cut.facet(), below, above, decisions_);
  }

  /// The shortcuts for a region with one operand, which is not convex. Null if none applies.
  const Decision* decide_lone_leaf(Region region, std::uint64_t work) {
    Operand operand = region.operands.front();
    region.operands = {&operand, 1};
    const Surface::Fill fill = scene_.leaves()[operand.leaf].surface->fill();
    if (fill == Surface::Fill::Simple) return defer(region, work);
    std::size_t suspects = region.piece_count;
    if (scene_.dimension() == 3 && region.piece_count >= least_inspected) {
      if (region.piece_count > most_inspected) return nullptr;
      operand.pieces = setting_.inspector.inspect(operand.pieces);
      suspects = std::ranges::count_if(operand.pieces, &Piece::is_suspect);
    }
    if (suspects == 0 && bound_their_leaf(scene_, region)) return defer(region, work);
    if (region.piece_count > pieces_per_watch || 8 * suspects < region.piece_count) {
      return decide_by_cut(region, work);
    }
    skin.watch();
    const Decision* decision = decide_by_cut(region, work);
    skin.put_together(operand.pieces);
    return decision;
  }

  /// For a region whose pieces are all boundary, as they are.
  const Decision* defer(const Region& region, std::uint64_t work) {
    const auto pieces = region.operands.front().pieces;
    const bool negated = region.formula.front().negated;
    auto* kept = decisions_.allocate<Polygon>(pieces.size());
    for (std::size_t i = 0; i < pieces.size(); ++i) {
      const bool is_face = pieces[i].contact == Piece::Clear && scene_.is_face(pieces[i].facet);
      kept[i] = skin.keep(pieces[i], negated, is_face);
    }
    finish_work(work);
    const auto count = static_cast<std::uint32_t>(pieces.size());
    return decisions_.keep(
        DeferredDecision{{Decision::Kind::Deferred, 0, count}, negated, region.depth, kept});
  }

  /// The only piece of a closed surface spans its region.
  const Decision* split_by_lone_piece(const Region& region) {
    const Operand& operand = region.operands.front();
    const Piece& piece = operand.pieces.front();
    const Cut cut{&scene_.plane(piece.facet), &piece};
    const int inner = scene_.inner_side(piece.facet);
    const auto at_winding = [&](int winding) {
      const bool inside = encloses(scene_.leaves()[operand.leaf].surface->fill(), winding);
      return Decision::uniformly(inside != region.formula.front().negated);
    };
    const int winding =
        operand.winding + (side_of(scene_, *region.probe, *cut.plane) == inner ? 0 : 1);
    const Decision* behind = at_winding(winding);
    const Decision* in_front = at_winding(winding - 1);
    if (behind == in_front) {
      skin.lose(operand.pieces);
    } else {
      skin.keep(piece, in_front->kind == Decision::Kind::Inside);
    }
    regions += 2;
    return inner < 0 ? split(cut, behind, in_front) : split(cut, in_front, behind);
  }

  [[nodiscard]] bool is_trivial(const Region& region) const {
    if (region.operands.size() != 1 || region.probe != nullptr) return false;
    return !region.formula.front().negated || setting_.overlap == Overlap::Allowed ||
           region.piece_count <= max_disjoint_cavity;
  }

  /// One convex operand is left: vector operations finish the region, and each piece is boundary.
  const Decision* finish(const Region& region) {
    const auto pieces = region.operands.front().pieces;
    const bool negated = region.formula.front().negated;
    auto* facets = decisions_.allocate<std::uint32_t>(pieces.size());
    for (std::size_t i = 0; i < pieces.size(); ++i) {
      facets[i] = pieces[i].facet;
      skin.keep(pieces[i], negated, scene_.dimension() == 3);
    }
    const auto cells = static_cast<std::uint32_t>(negated ? pieces.size() : 1);
    regions += cells;
    has_cavity = has_cavity || cells > 1;
    const auto kind = negated ? Decision::Kind::NotConvex : Decision::Kind::Convex;
    return decisions_.keep(ConvexDecision{{kind, cells}, {facets, pieces.size()}});
  }

  std::array<const Decision*, 2> decide_both(const std::array<Half, 2>& halves,
                                             std::uint64_t work) {
    const std::array counts{halves[0].region.piece_count, halves[1].region.piece_count};
    const std::uint64_t first = work == 0 ? 0 : work * counts[0] / (counts[0] + counts[1] + 1);
    const std::array shares{first, work - first};
    if (std::min(counts[0], counts[1]) < pieces_per_task || skin.is_watching()) {
      return {decide(halves[0], shares[0]), decide(halves[1], shares[1])};
    }
    std::array<const Decision*, 2> decisions{};
    // Either half may run on another thread, whose arenas it must use.
    std::array<std::optional<Divider>, 2> tasks;
    run_tasks(2, [&](std::size_t i) {
      decisions[i] = tasks[i].emplace(setting_).decide(halves[i], shares[i]);
    });
    for (std::optional<Divider>& task : tasks) {
      skin.append(task->skin);
      regions += task->regions;
      has_cavity = has_cavity || task->has_cavity;
    }
    return decisions;
  }

  Setting& setting_;
  const Scene& scene_;
  Arena& decisions_ = setting_.decisions.local();

 public:
  SkinWriter skin;
  std::uint64_t regions = 0;
  bool has_cavity = false;
};

/// Every leaf with its facets uncut, in this thread's scratch arena.
std::span<const Operand> whole_operands(const Scene& scene) {
  auto* pieces = Arena::scratch().allocate<Piece>(scene.facet_count());
  for_each_index(scene.facet_count(), 4096,
                 [&](std::uint32_t facet) { pieces[facet] = Piece::whole(scene, facet); });
  auto* operands = Arena::scratch().allocate<Operand>(scene.leaves().size());
  for (std::uint32_t i = 0; i < scene.leaves().size(); ++i) {
    const Scene::PlacedLeaf& leaf = scene.leaves()[i];
    operands[i] = {{pieces + leaf.first_facet, leaf.surface->facets().size()}, leaf.box, i, 0};
  }
  return {operands, scene.leaves().size()};
}

/// Puts the leaves in the order in which the formula names them, and drops the others.
std::vector<Leaf> in_order_of_use(Formula& formula, std::vector<Leaf> leaves) {
  std::vector<Leaf> used;
  used.reserve(leaves.size());
  for (Term& term : formula) {
    if (term.kind != Term::Kind::Operand) continue;
    used.push_back(std::move(leaves[term.value]));
    term.value = static_cast<std::uint32_t>(used.size() - 1);
  }
  return used;
}

}  // namespace

Division divide_by_facets(HyperplaneTable& table, Counters& counters, std::span<const Term> formula,
                          std::vector<Leaf> leaves, Overlap overlap) {
  std::vector<Truth> truths;
  truths.reserve(leaves.size());
  for (const Leaf& leaf : leaves) {
    truths.push_back(leaf.surface->facets().empty() ? Truth::False : Truth::Open);
  }
  Formula open(formula.size());
  const Simplified simplified = simplify(formula, truths, open.data());
  open.resize(simplified.size);

  Division division;
  std::ranges::fill(truths, Truth::False);
  division.is_bounded =
      simplify(formula, truths, Formula(formula.size()).data()).truth == Truth::False;

  const auto skin = std::make_shared<Skin>();
  auto cells = std::make_unique<DividedCells>(table, counters, overlap);
  DividedCells::Tree& tree = cells->tree();
  skin->scene =
      std::make_unique<Scene>(table, in_order_of_use(open, std::move(leaves)), tree.half_spaces);
  const Scene& scene = *skin->scene;

  const bool all_convex = std::ranges::all_of(scene.leaves(), &Scene::PlacedLeaf::convex);
  const Probe probe = probe_outside(scene.bounds(), scene.dimension());

  Setting setting{scene, overlap, *skin, tree.decisions};
  announce_work(scene.facet_count());
  Divider divider(setting);
  {
    const Arena::Scope scope(Arena::scratch());
    tree.root = divider.decide({simplified.truth,
                                {open, whole_operands(scene), scene.facet_count(), nullptr,
                                 all_convex ? nullptr : &probe, 0}},
                               scene.facet_count());
  }
  divider.skin.finish(!division.is_bounded);
  division.skin = tree.skin = skin;
  division.cells = std::move(cells);
  division.is_disjoint = overlap == Overlap::Forbidden || !divider.has_cavity;
  counters.settled_by_proofs += divider.regions;
  return division;
}

}  // namespace polychain
