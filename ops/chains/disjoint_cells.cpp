// Testing all neighbouring pairs would be dear, as cells that touch need exact arithmetic. But most
// chains came from a BSP tree, whose splitters can be found again: they are hyperplanes that carry
// many facets and pass through no cell. Each divides the cells into two groups that cannot overlap.
// So can a gap between the boxes of the earlier and the later cells.
//
// A group that nothing divides is mostly the complement of one convex cavity within a region, with
// a cell beyond each of its facets. It becomes that region and that cavity. Any other group is
// united cell by cell.
#include "ops/chains/disjoint_cells.h"

#include <algorithm>
#include <numeric>
#include <optional>
#include <utility>

#include "kernel/chain/corner_clipper.h"
#include "kernel/chain/simple_corners.h"
#include "kernel/geometry/float_box.h"
#include "kernel/parallel/concatenate.h"
#include "kernel/support/job.h"
#include "ops/chains/cell_cutter.h"
#include "ops/chains/numbered_facets.h"
#include "ops/chains/tree_edit.h"

namespace polychain {
namespace {

/// The search for a hyperplane ends after this many side tests for each cell of the group.
constexpr std::size_t tests_per_cell = 48;
/// A hyperplane is first tried on about this many cells from all over a group.
constexpr std::size_t sampled_cells = 8;
/// Bounds the work on groups from which each hyperplane takes only a few cells.
constexpr int max_separations = 400;
constexpr std::size_t separated_per_task = 256;

using HollowCells = std::vector<HollowCell>;

void unite_cell_by_cell(const CellAlgebra& algebra, Cells cells, HollowCells& out) {
  const CellTreePtr united =
      edited(algebra, empty_cell_tree(algebra.dimension()), TreeEdit::Unite, std::move(cells));
  for (CellPtr& cell : united->all_cells()) out.push_back({std::move(cell)});
}

class CellSeparator {
 public:
  CellSeparator(const CellAlgebra& algebra, const Cells& cells, const NumberedFacets& facets)
      : algebra_(algebra), cells_(cells), facets_(facets) {
    boxes_ = tabulate(cells.size(), [&](std::size_t i) {
      const std::vector<IntervalPoint>& points = facets.corners[i]->points;
      return FloatBox::around(points.size(), [&](std::size_t j) { return points[j]; });
    });
  }

  /// Adds disjoint cells for a group to `out`, and reorders the group on the way.
  void resolve(std::span<std::uint32_t> group, int depth, HollowCells& out) const {
    if (group.size() == 1) return out.push_back({cells_[group.front()]});
    if (group.size() >= separated_per_task) checkpoint();
    const std::size_t count = depth < max_separations ? divide(group) : 0;
    if (count == 0) {
      if (auto hollow = around_cavity(group)) return out.push_back(std::move(*hollow));
      Cells members;
      for (const std::uint32_t i : group) members.push_back(cells_[i]);
      return unite_cell_by_cell(algebra_, std::move(members), out);
    }
    const std::array halves{group.first(count), group.subspan(count)};
    if (std::min(halves[0].size(), halves[1].size()) < separated_per_task) {
      for (const auto half : halves) resolve(half, depth + 1, out);
      return;
    }
    HollowCells later;
    run_tasks(2, [&](std::size_t i) { resolve(halves[i], depth + 1, i == 0 ? out : later); });
    std::ranges::move(later, std::back_inserter(out));
  }

 private:
  struct Candidate {
    std::uint32_t plane;
    std::array<std::uint32_t, 2> facets;  // Of the cells below it, and above it.
    std::uint32_t distance;               // Of its first cell from the middle of the group.

    [[nodiscard]] bool has_both_sides() const { return facets[0] > 0 && facets[1] > 0; }
    /// Planes with facets on both sides come first, then those with many, then the central ones.
    [[nodiscard]] std::uint64_t rank() const {
      const std::uint64_t count = facets[0] + facets[1];
      return std::uint64_t{has_both_sides()} << 63 | count << 31 | (0x7fff'ffff - distance);
    }
  };

  /// Moves the cells on one side of some hyperplane to the front, and returns their number, or 0.
  [[nodiscard]] std::size_t divide(std::span<std::uint32_t> group) const {
    const std::size_t gap = middlemost_gap(group);
    if (8 * std::min(gap, group.size() - gap) >= group.size()) return gap;
    thread_local std::vector<Candidate> candidates;
    list_candidates(group, candidates);
    // The best candidate mostly succeeds, so the others are ordered only if it does not.
    std::size_t tests = 0;
    const auto best = std::ranges::max_element(candidates, {}, &Candidate::rank);
    if (const std::size_t count = divide_by(best->plane, group, tests)) return count;
    *best = candidates.back();
    candidates.pop_back();
    std::ranges::make_heap(candidates, {}, &Candidate::rank);
    while (!candidates.empty() && tests < tests_per_cell * group.size()) {
      if (const std::size_t count = divide_by(candidates.front().plane, group, tests)) return count;
      std::ranges::pop_heap(candidates, {}, &Candidate::rank);
      candidates.pop_back();
    }
    return gap;
  }

  /// The number of cells before the most central place at which the boxes fall apart, or 0.
  [[nodiscard]] std::size_t middlemost_gap(std::span<const std::uint32_t> group) const {
    thread_local std::vector<FloatBox> later;
    later.resize(group.size() + 1);
    later.back() = FloatBox::empty();
    for (std::size_t i = group.size(); i-- > 0;) (later[i] = later[i + 1]).add(boxes_[group[i]]);
    FloatBox earlier = FloatBox::empty();
    std::size_t best = 0;
    for (std::size_t i = 1; i + best < group.size(); ++i) {
      earlier.add(boxes_[group[i - 1]]);
      if (!earlier.meets(later[i])) best = i;
    }
    return best;
  }

  void list_candidates(std::span<const std::uint32_t> group, std::vector<Candidate>& out) const {
    // The place of each plane in `out`. An entry is valid only if the plane is found there.
    thread_local std::vector<std::uint32_t> places;
    places.resize(std::max(places.size(), facets_.planes.size()));
    out.clear();
    const auto middle = static_cast<std::uint32_t>(group.size() / 2);
    for (std::uint32_t i = 0; i < group.size(); ++i) {
      for (const std::uint32_t code : facets_.half_spaces[group[i]]) {
        std::uint32_t& place = places[code / 2];
        if (place >= out.size() || out[place].plane != code / 2) {
          place = static_cast<std::uint32_t>(out.size());
          out.push_back({code / 2, {}, std::max(i, middle) - std::min(i, middle)});
        }
        ++out[place].facets[code % 2];
      }
    }
  }

  /// On which side of a plane a cell lies, if it lies on one.
  struct LikelySide {
    int side;  // -1 is below, and 0 is surely both.
    bool is_proven = true;
  };

  [[nodiscard]] LikelySide likely_side(std::uint32_t cell, std::uint32_t plane,
                                       const ApproximatePlane& filter) const {
    if (const int side = boxes_[cell].certain_side(filter)) return {side};
    if (const int side = side_by_flags(cell, plane)) return {side};
    const CornerGraph& corners = *facets_.corners[cell];
    const HalfSpace below = facets_.planes[plane].half_space();
    const CornerGraph::Sides seen = corners.certain_sides(below);
    if (seen.has_inside && seen.has_outside) return {0};
    const bool is_below = seen.has_inside || (!seen.has_outside && corners.reaches_into(below));
    return {is_below ? -1 : 1, !seen.has_doubtful};
  }

  /// Like divide(), for one hyperplane. Exact tests come last, as most candidates fail before.
  [[nodiscard]] std::size_t divide_by(std::uint32_t plane, std::span<std::uint32_t> group,
                                      std::size_t& tests) const {
    const HalfSpace below = facets_.planes[plane].half_space();
    const ApproximatePlane filter = filter_of(below);
    const auto side_at = [&](std::size_t i) {
      ++tests;
      return likely_side(group[i], plane, filter);
    };
    const std::size_t stride = group.size() / sampled_cells;
    for (std::size_t i = stride / 2; stride > 2 && i < group.size(); i += stride) {
      if (side_at(i).side == 0) return 0;
    }
    thread_local std::vector<int> sides;
    thread_local std::vector<std::uint32_t> doubtful;
    sides.clear();
    doubtful.clear();
    for (std::uint32_t i = 0; i < group.size(); ++i) {
      const auto [side, is_proven] = side_at(i);
      if (side == 0) return 0;
      if (!is_proven) doubtful.push_back(i);
      sides.push_back(side);
    }
    const auto count = static_cast<std::size_t>(std::ranges::count(sides, -1));
    if (count == 0 || count == group.size()) return 0;
    for (const std::uint32_t i : doubtful) {
      if (facets_.corners[group[i]]->reaches_into(sides[i] < 0 ? below.opposite() : below))
        return 0;
    }
    std::vector<std::uint32_t>& above = doubtful;
    above.clear();
    for (std::size_t i = 0, next = 0; i < group.size(); ++i) {
      (sides[i] < 0 ? group[next++] : above.emplace_back()) = group[i];
    }
    std::ranges::copy(above, group.begin() + count);
    return count;
  }

  /// The half-spaces of the group's facets that hold all its cells, as sorted codes.
  [[nodiscard]] std::vector<std::uint32_t> envelope_of(std::span<const std::uint32_t> group) const {
    std::vector<Candidate> candidates;
    list_candidates(group, candidates);
    std::vector<std::uint32_t> envelope;
    for (const Candidate& candidate : candidates) {
      if (candidate.has_both_sides()) continue;
      const std::uint32_t code = 2 * candidate.plane + (candidate.facets[0] > 0 ? 0 : 1);
      const HalfSpace beyond = facet_of(code).half_space().opposite();
      const auto reaches_beyond = [&](std::uint32_t cell) {
        return side_by_flags(cell, candidate.plane) == 0 &&
               facets_.corners[cell]->reaches_into(beyond);
      };
      if (std::ranges::none_of(group, reaches_beyond)) envelope.push_back(code);
    }
    std::ranges::sort(envelope);
    return envelope;
  }

  /// If each cell has at most one facet that is not of the group's envelope, their union is the
  /// envelope less the cavity behind all those facets. Gives that, or else nothing.
  [[nodiscard]] std::optional<HollowCell> around_cavity(
      std::span<const std::uint32_t> group) const {
    const std::vector<std::uint32_t> envelope = envelope_of(group);
    std::vector<Component> behind;
    for (const std::uint32_t cell : group) {
      const std::size_t before = behind.size();
      for (const std::uint32_t code : facets_.half_spaces[cell]) {
        if (!std::ranges::binary_search(envelope, code)) {
          behind.push_back(facet_of(code).component.opposite());
        }
      }
      if (behind.size() == before) return HollowCell{cells_[cell]};
      if (behind.size() > before + 1) return std::nullopt;
    }
    std::unique_ptr<CornerGraph> region = region_around(group, envelope);
    if (!region) return std::nullopt;
    CellPtr cavity = part_within(*region, std::move(behind));
    return HollowCell{cell_of(std::move(region)), std::move(cavity)};
  }

  /// The corners of a group's envelope, or null if they reach max_coordinate.
  [[nodiscard]] std::unique_ptr<CornerGraph> region_around(
      std::span<const std::uint32_t> group, std::span<const std::uint32_t> envelope) const {
    HyperplaneTable& table = algebra_.table();
    std::vector<Component> bounds;
    bounds.reserve(envelope.size() + 6);
    for (const std::uint32_t code : envelope) bounds.push_back(facet_of(code).component);
    if (auto region = simple_corner_graph(table, bounds)) return region;
    // The cavity may be open, so the cells' box closes the envelope.
    FloatBox box = FloatBox::empty();
    for (const std::uint32_t cell : group) box.add(boxes_[cell]);
    for (int axis = 0; axis < algebra_.dimension(); ++axis) {
      bounds.push_back(half_space_below(table, axis, box.low[axis]).opposite());
      bounds.push_back(half_space_below(table, axis, box.high[axis]));
    }
    return corner_graph_of(table, bounds);
  }

  /// Null if that part has no interior.
  [[nodiscard]] CellPtr part_within(const CornerGraph& region,
                                    std::vector<Component> half_spaces) const {
    algebra_.sort(half_spaces);  // That order is as good as random, so few corners come and go.
    thread_local CornerClipper clipper;
    clipper.load(region);
    for (std::size_t i = 0; i < half_spaces.size(); ++i) {
      if (i % 256 == 255) checkpoint();
      const CornerGraph::Facet facet{&algebra_.table()[half_spaces[i].plane()], half_spaces[i]};
      if (clipper.clip(facet) == CornerClipper::Outcome::Empty) return nullptr;
    }
    return cell_of(clipper.graph());
  }

  [[nodiscard]] CornerGraph::Facet facet_of(std::uint32_t code) const {
    return code % 2 == 0 ? facets_.planes[code / 2] : facets_.planes[code / 2].opposite();
  }

  [[nodiscard]] int side_by_flags(std::uint32_t cell, std::uint32_t plane) const {
    for (const std::uint32_t code : facets_.half_spaces[cell]) {
      if (code / 2 == plane) return code % 2 == 0 ? -1 : 1;
    }
    return 0;
  }

  const CellAlgebra& algebra_;
  const Cells& cells_;
  const NumberedFacets& facets_;
  std::vector<FloatBox> boxes_;
};

}  // namespace

std::vector<HollowCell> disjoint_hollow_cells(const CellAlgebra& algebra, const Cells& cells) {
  if (cells.empty()) return {};
  if (cells.size() == 1) return {{cells.front()}};
  HollowCells disjoint;
  if (const std::optional<NumberedFacets> facets = NumberedFacets::of(algebra, cells)) {
    std::vector<std::uint32_t> all(cells.size());
    std::iota(all.begin(), all.end(), 0);
    CellSeparator(algebra, cells, *facets).resolve(all, 0, disjoint);
  } else {
    unite_cell_by_cell(algebra, cells, disjoint);
  }
  return disjoint;
}

Cells disjoint_cells(const CellAlgebra& algebra, const Cells& cells) {
  if (cells.size() <= 1) return cells;
  const HollowCells hollow = disjoint_hollow_cells(algebra, cells);
  std::vector<Cells> parts(hollow.size());
  for_each_index(parts.size(), parts.size() / 64 + 1, [&](std::size_t i) {
    const auto& [outer, cavity] = hollow[i];
    parts[i] = {outer};
    if (!cavity) return;
    const CellTreePtr whole =
        edited(algebra, empty_cell_tree(algebra.dimension()), TreeEdit::Add, {outer});
    parts[i] = edited(algebra, whole, TreeEdit::Subtract, {cavity})->all_cells();
  });
  return concatenate(std::move(parts));
}

}  // namespace polychain
