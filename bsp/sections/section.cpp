// Within a polygon, a Boolean of solids is a problem of one dimension less. The *section* of an
// operand is bounded by chords (chord.h). There are two sections, just behind the polygon and just
// in front, which differ only where the operand has a facet in the plane. So coplanar facets need
// no special case: the pieces around them leave chords on one side only.
//
//   settle(part):
//     if the formula has one role all over the part: return that role     (sided_formula.h)
//     cut = a balancing plane, or else the plane of a chord               (choose_cut.h)
//     for each half, in parallel if both have many chords:
//       find the presence of the operands that have no chord left there   (operand_section.h)
//       simplify the formula, and settle(half)
//     if both halves have the same role: return it, so that the part stays whole
//     write both halves
//
// Invariant: each chord of a part passes through its interior, so its plane splits the part.
//
// Sources: the leaves of Trettner, Nehring-Wirxel and Kobbelt, "EMBER", 2022, for splitting each
// polygon by a BSP tree of its own. Thibault and Naylor, 1987, for classifying a half by the
// orientation of the last cut.
#include "bsp/sections/section.h"

#include <algorithm>
#include <cassert>

#include <polychain/error.h>

#include "bsp/sections/choose_cut.h"

namespace polychain {
namespace {

/// A part with more chords than this is first divided evenly.
constexpr std::size_t few_section_chords = 12;
constexpr std::size_t chords_per_task = 128;
/// Balancing keeps real models far below this depth; it guards the stack.
constexpr int max_section_depth = 2000;

/// A convex part of the polygon, and all that is still open in it.
struct OpenPart {
  Polygon polygon;
  SidedFormula formula;  // Over `operands`.
  std::span<const OperandSection> operands;
  std::size_t chord_count;
  int depth;
};

/// Substitutes what is known of the operands, and drops those that cease to matter.
OpenPart reduced_part(const Polygon& polygon, std::span<const SidedTerm> terms,
                      std::span<OperandSection> operands, int depth) {
  const std::span presences(Arena::scratch().allocate<PresenceSet>(operands.size()),
                            operands.size());
  std::ranges::transform(operands, presences.begin(), &OperandSection::presences);
  OpenPart part{polygon, simplify(terms, presences), {}, 0, depth};
  if (part.formula.role()) return part;
  const auto used = renumber(part.formula.terms, operands.size());
  // The first use of an operand may have been dropped, and a later one kept.
  OperandSection* kept = std::ranges::is_sorted(used)
                             ? operands.data()
                             : Arena::scratch().allocate<OperandSection>(used.size());
  for (std::size_t i = 0; i < used.size(); ++i) {
    if (kept + i != &operands[used[i]]) kept[i] = operands[used[i]];
    part.chord_count += kept[i].chords.size();
  }
  part.operands = {kept, used.size()};
  return part;
}

/// Settles parts of one polygon, as one task.
class SectionSolver {
 public:
  SectionSolver(const Scene& scene, std::uint32_t facet, FragmentWriter& fragments)
      : scene_(scene),
        fragments_(fragments),
        clipper_(scene, fragments.arena()),
        splitter_(scene, facet, fragments.arena()),
        test_(scene, splitter_) {}

  Role start(const Polygon& polygon, const SidedFormula& formula, const Surroundings& around) {
    const auto used = renumber(formula.terms, around.operands.size());
    const std::span operands(scratch_.allocate<OperandSection>(used.size()), used.size());
    std::optional<ChordFinder> finder;
    for (std::size_t i = 0; i < used.size(); ++i) {
      OperandSection& section = operands[i];
      section.operand = &around.operands[used[i]];
      section.anchor = &around.anchors[used[i]];
      section.parent = nullptr;
      section.part = polygon;
      section.chords = {};
      section.fill = scene_.instances()[section.operand->instance].surface->fill();
      section.has_facet = (around.presences[used[i]] & ~alike_on_both_sides) != 0;
      section.open = section.known = present_nowhere;
      section.is_sampled = false;
      if (!around.near[used[i]].empty()) {
        if (!finder) finder.emplace(scene_, polygon, fragments_.arena());
        section.chords = chords_of(around.near[used[i]], section, *finder);
      }
      for (const PieceChord* chord : section.chords) section.open |= chord->sides;
      const bool is_convex = section.fill == Surface::Fill::Convex;
      if (is_convex ? section.chords.empty() : section.open != present_around)
        section.known = test_.presence(section) & ~section.open;
    }
    return settle(reduced_part(polygon, formula.terms, operands, 0));
  }

 private:
  std::span<const PieceChord* const> chords_of(NearPieces pieces, const OperandSection& section,
                                               const ChordFinder& finder) {
    auto* chords = scratch_.allocate<PieceChord>(pieces.size());
    auto** found = scratch_.allocate<const PieceChord*>(pieces.size());
    const auto find = [&](const ChordFinder& own, std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i)
        found[i] = own.find(*pieces[i], section.has_facet, chords[i]) ? chords + i : nullptr;
    };
    const std::size_t tasks = pieces.size() / (4 * chords_per_task);
    if (tasks < 2) {
      find(finder, 0, pieces.size());
    } else {
      fragments_.fork(tasks, [&](std::size_t i, FragmentWriter& writer) {
        const Arena::Scope scope(Arena::scratch());
        find(ChordFinder(scene_, section.part, writer.arena()), i * pieces.size() / tasks,
             (i + 1) * pieces.size() / tasks);
      });
    }
    return {found, std::remove(found, found + pieces.size(), nullptr)};
  }

  Role settle(const OpenPart& part) {
    if (const std::optional<Role> role = part.formula.role()) return *role;
    const Arena::Scope scope(scratch_);
    const Plane* cut = nullptr;
    Sides halves{};
    if (part.chord_count > few_section_chords) {
      if (part.chord_count > chords_per_task) checkpoint();
      cut = balancing_cut(part.operands, part.chord_count, fragments_.arena());
      if (cut != nullptr) halves = clipper_.split(part.polygon, *cut);
    }
    if (!halves.is_split()) {
      cut = &chord_cut(part.operands);
      halves = clipper_.split(part.polygon, *cut);
      assert(halves.is_split());
    }
    if (part.depth > max_section_depth) {
      throw LimitError(
          "a facet had to be split more than 2000 levels deep; this happens if features are finer "
          "than about 1e-15 of their distance from the origin");
    }
    const auto [below, above] = settle_both(part, divide(part, *cut, halves));
    if (below == above && may_rejoin(part.polygon, below)) return below;
    write(fragments_, halves.below, below);
    write(fragments_, halves.above, above);
    return Role::Mixed;
  }

  std::array<Role, 2> settle_both(const OpenPart& whole, const std::array<OpenPart, 2>& halves) {
    if (std::min(halves[0].chord_count, halves[1].chord_count) < chords_per_task)
      return {settle(halves[0]), settle(halves[1])};
    // Both tasks would otherwise make these samples on first use.
    for (const OperandSection& section : whole.operands) {
      if (section.fill != Surface::Fill::Convex) test_.sample(section);
    }
    std::array<Role, 2> roles{};
    fragments_.fork(2, [&](std::size_t i, FragmentWriter& writer) {
      roles[i] = SectionSolver(scene_, whole.polygon.facet, writer).settle(halves[i]);
    });
    return roles;
  }

  std::array<OpenPart, 2> divide(const OpenPart& part, const Plane& cut, const Sides& halves) {
    const std::size_t count = part.operands.size();
    auto* below = scratch_.allocate<OperandSection>(2 * count);
    auto* above = below + count;
    for (std::size_t i = 0; i < count; ++i)
      divide(part.operands[i], cut, halves, {below + i, above + i});
    return {reduced_part(halves.below, part.formula.terms, {below, count}, part.depth + 1),
            reduced_part(halves.above, part.formula.terms, {above, count}, part.depth + 1)};
  }

  /// Shares out the chords of an operand, and finds its presence where they run out.
  void divide(const OperandSection& whole, const Plane& cut, const Sides& halves,
              const std::array<OperandSection*, 2>& out) {
    const std::size_t count = whole.chords.size();
    const auto** room = scratch_.allocate<const PieceChord*>(2 * count);
    std::array ends{room, room + count};
    std::array<Presence, 2> open{};
    const auto add = [&](int side, const PieceChord* chord) {
      *ends[side > 0 ? 1 : 0]++ = chord;
      open[side > 0 ? 1 : 0] |= chord->sides;
    };
    // The sides of the polygon on which a chord along the cut has the operand in each half, and
    // those on which such a chord has another plane than the cut.
    std::array<Presence, 2> inside{};
    Presence unclear = present_nowhere;
    for (const PieceChord* chord : whole.chords) {
      const auto [first, second] = splitter_.sides_of(*chord, cut);
      if (first == 0 && second == 0) {
        (chord->plane == &cut ? inside[chord->inner_side > 0 ? 1 : 0] : unclear) |= chord->sides;
      } else if (first + second != 0) {
        add(first + second, chord);
      } else {
        const std::array parts{scratch_.keep(*chord), scratch_.keep(*chord)};
        parts[0]->ends[1] = parts[1]->ends[0] = splitter_.crossing(*chord, cut);
        add(first, parts[0]);
        add(second, parts[1]);
      }
    }
    // A simple operand lies behind each chord, and not in front, unless another coincides with it.
    const Presence told =
        whole.fill <= Surface::Fill::Simple ? (inside[0] ^ inside[1]) & ~unclear : present_nowhere;
    for (std::size_t side = 0; side < 2; ++side) {
      OperandSection& half = *out[side];
      half.operand = whole.operand;
      half.anchor = nullptr;
      half.parent = &whole;
      half.part = side == 0 ? halves.below : halves.above;
      half.chords = {room + side * count, ends[side]};
      half.fill = whole.fill;
      half.has_facet = whole.has_facet;
      half.open = open[side];
      half.is_sampled = false;
      const Presence closed = whole.open & ~half.open;
      const Presence presence = (closed & ~told) == 0 ? inside[side] : test_.presence(half);
      half.known = whole.known | (presence & closed);
    }
  }

  Arena& scratch_ = Arena::scratch();
  const Scene& scene_;
  FragmentWriter& fragments_;
  Clipper clipper_;
  ChordSplitter splitter_;
  PresenceTest test_;
};

}  // namespace

Surroundings Surroundings::in(const Region& region) {
  Arena& scratch = Arena::scratch();
  const std::size_t count = region.operands.size();
  const std::span anchors(scratch.allocate<WindingAnchor>(count), count);
  for (std::size_t i = 0; i < count && region.reference != nullptr; ++i)
    anchors[i] = {*region.reference, region.operands[i].winding};
  return {region.operands,
          {scratch.allocate<PresenceSet>(count), count},
          {scratch.allocate<NearPieces>(count), count},
          anchors};
}

Role settle_by_chords(const Scene& scene, const Polygon& polygon, const SidedFormula& formula,
                      const Surroundings& around, FragmentWriter& fragments) {
  if (const std::optional<Role> role = formula.role()) return *role;
  const Arena::Scope scope(Arena::scratch());
  return SectionSolver(scene, polygon.facet, fragments).start(polygon, formula, around);
}

}  // namespace polychain
