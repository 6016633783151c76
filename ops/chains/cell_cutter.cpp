// The paper's product and complement (Günther and Wong; see kernel/chain/h_vector.h), for an edit
// that needs its cells decided at once. Table 4.3 takes each facet of the tool against the cell's
// component for it. That separates the two, or shows that the facet adds nothing, or tags it. Only
// the tagged facets need geometry: the cell's corners in 2D and 3D, and otherwise the collector's
// feasibility test.
//
// The complement of a convex part is the sum of its negated facets, each intersected with the
// earlier ones to make the pieces disjoint. A facet of the part that is none of the cell has some
// of the cell beyond it, so no such piece is empty, and none needs a test.
#include "ops/chains/cell_cutter.h"

#include <algorithm>
#include <cassert>
#include <utility>

#include "kernel/chain/cell_tree.h"
#include "kernel/chain/corner_clipper.h"
#include "kernel/support/job.h"

namespace polychain {
namespace {

using ClipOutcome = CornerClipper::Outcome;

/// A clipper is in use only between calls that start no tasks, so a thread needs just two.
CornerClipper& own_clipper(std::size_t which) {
  thread_local std::array<CornerClipper, 2> clippers;
  return clippers[which];
}

CellPtr cell_left_in(const CornerClipper& clipper) { return cell_of(clipper.graph()); }

/// \pre The result has an interior.
CellPtr cell_confined_to(const Cell& cell, std::span<const Component> half_spaces) {
  std::vector<Component> bounds = cell.bounds();
  bounds.insert(bounds.end(), half_spaces.begin(), half_spaces.end());
  return std::make_shared<Cell>(to_h_vector(std::move(bounds)).value(), Cell::State::Alive);
}

}  // namespace

std::vector<Component> CellCutter::facets(Cell& cell) const {
  const CornerGraph* corners = algebra_.corners_for_proofs(cell);
  if (corners == nullptr) return algebra_.facets(cell);
  std::vector<Component> facets;
  facets.reserve(corners->facets.size());
  for (const CornerGraph::Facet& facet : corners->facets) facets.push_back(facet.component);
  return facets;
}

Coordinates CellCutter::inner_point(Cell& cell) const {
  if (const CornerGraph* corners = algebra_.corners_for_proofs(cell)) return corners->centre();
  return algebra_.feasibility().test(algebra_.facet_half_spaces(cell)).witness;
}

std::array<CellPtr, 2> CellCutter::split(const CellPtr& cell, Component half_space) const {
  const auto whole = [&](bool is_inside) {
    return is_inside ? std::array<CellPtr, 2>{cell, nullptr}
                     : std::array<CellPtr, 2>{nullptr, cell};
  };
  const Component own(half_space.plane(), cell->flag_for(half_space.plane()));
  if (own.is_signed()) return whole(own.side() == half_space.side());
  const CornerGraph::Facet facet = facet_for(half_space);
  const CornerGraph* corners = algebra_.corners_for_proofs(*cell);
  if (!algebra_.reaches_into(*cell, facet.half_space().opposite())) return whole(true);
  if (!algebra_.reaches_into(*cell, facet.half_space())) return whole(false);
  const auto part = [&](const CornerGraph::Facet& side) {
    if (corners == nullptr) return cell_confined_to(*cell, {&side.component, 1});
    CornerClipper& clipper = own_clipper(0);
    clipper.load(*corners);
    clipper.clip(side);
    return cell_left_in(clipper);
  };
  return {part(facet), part(facet.opposite())};
}

CellPtr CellCutter::overlap(const CellPtr& cell, const CellPtr& tool) const {
  Counters& counters = algebra_.counters();
  const CornerGraph* corners = algebra_.corners_for_proofs(*cell);
  std::vector<Component> open = facets(*tool);
  const HVector own = cell->components();
  std::size_t count = 0;
  for (const Component facet : open) {
    const Flag flag = flag_in(own, facet.plane());
    const ProductMark mark = intersect(flag, facet.flag()).mark;
    if (mark == ProductMark::Separated) {
      ++counters.settled_by_flags;
      return nullptr;
    }
    if (mark == ProductMark::Tagged || flag == Flag::Cuts) open[count++] = facet;
  }
  open.resize(count);
  ++(open.empty() ? counters.settled_by_flags : counters.tagged);
  if (open.empty()) return cell;
  return corners != nullptr ? overlap_by_corners(cell, *corners, open) : overlap_by_lp(*cell, open);
}

CellPtr CellCutter::overlap_by_corners(const CellPtr& cell, const CornerGraph& corners,
                                       std::span<const Component> open) const {
  ++algebra_.counters().settled_by_proofs;
  thread_local std::vector<CornerGraph::Facet> crossing;
  crossing.clear();
  for (const Component component : open) {
    const CornerGraph::Facet facet = facet_for(component);
    const CornerGraph::Sides sides = corners.certain_sides(facet.half_space());
    if (!sides.has_inside && !sides.has_doubtful) return separated_by(*cell, component);
    if (!sides.has_outside && !sides.has_doubtful) continue;
    crossing.push_back(facet);
    // A facet that the cell may only touch goes first, as it probably leaves nothing. The others
    // keep their order, which thus does not depend on the facets that flags have ruled out.
    if (!sides.has_inside) std::rotate(crossing.begin(), crossing.end() - 1, crossing.end());
  }
  CornerClipper& clipper = own_clipper(0);
  clipper.load(corners);
  bool is_clipped = false;
  for (const CornerGraph::Facet& facet : crossing) {
    const ClipOutcome outcome = clipper.clip(facet);
    if (outcome == ClipOutcome::Empty) return nullptr;
    is_clipped = is_clipped || outcome == ClipOutcome::Clipped;
  }
  return is_clipped ? cell_left_in(clipper) : cell;
}

CellPtr CellCutter::overlap_by_lp(Cell& cell, std::span<const Component> open) const {
  const IntervalBox& box = algebra_.box(cell);
  std::vector<Component> crossing;
  for (const Component facet : open) {
    const HalfSpace half_space = half_space_of(algebra_.table(), facet);
    if (half_space.opposite().surely_holds(box)) {
      ++algebra_.counters().settled_by_proofs;
      return separated_by(cell, facet);
    }
    if (!half_space.surely_holds(box)) crossing.push_back(facet);
  }
  std::vector<Component> bounds = cell.bounds();
  bounds.insert(bounds.end(), crossing.begin(), crossing.end());
  return algebra_.cell_within(std::move(bounds));
}

CellPtr CellCutter::separated_by(Cell& cell, Component facet) const {
  if (teaches_) algebra_.learn(cell, without_facet(facet.opposite()));
  return nullptr;
}

CornerGraph::Facet CellCutter::facet_for(Component half_space) const {
  return {&algebra_.table()[half_space.plane()], half_space};
}

std::vector<Component> CellCutter::new_facets(Cell& cell, Cell& part) const {
  if (&cell == &part) return {};
  std::vector<Component> found = facets(part);
  const HVector own = cell.bounds();
  std::erase_if(found, [&](Component facet) { return std::ranges::binary_search(own, facet); });
  return found;
}

void CellCutter::peel(Cell& cell, std::span<const Component> new_facets, Cells& out) const {
  const CornerGraph* corners = algebra_.corners_for_proofs(cell);
  if (corners == nullptr) {
    std::vector<Component> prefix;
    for (const Component facet : new_facets) {
      prefix.push_back(facet.opposite());
      out.push_back(cell_confined_to(cell, prefix));
      prefix.back() = facet;
    }
    return;
  }
  CornerClipper& rest = own_clipper(0);
  CornerClipper& piece = own_clipper(1);
  rest.load(*corners);
  for (std::size_t i = 0; i < new_facets.size(); ++i) {
    if (i % 256 == 255) checkpoint();
    const CornerGraph::Facet facet = facet_for(new_facets[i]);
    piece = rest;
    [[maybe_unused]] const ClipOutcome outcome = piece.clip(facet.opposite());
    assert(outcome == ClipOutcome::Clipped);
    out.push_back(cell_left_in(piece));
    if (i + 1 < new_facets.size()) rest.clip(facet);
  }
}

std::size_t CellCutter::subtract(Cells& cells, const CellPtr& tool) const {
  checkpoint();
  const IntervalBox& reach = algebra_.box(*tool);
  const std::size_t count = cells.size();
  for (std::size_t i = 0; i < count; ++i) {
    if (!are_near(algebra_.box(*cells[i]), reach)) continue;
    const CellPtr removed = overlap(cells[i], tool);
    if (!removed) continue;
    const CellPtr cell = std::move(cells[i]);
    peel(*cell, new_facets(*cell, *removed), cells);
  }
  const std::size_t made = cells.size() - count;
  std::erase(cells, nullptr);
  return made;
}

std::size_t CellCutter::unite(Cells& cells, const CellPtr& tool) const {
  const std::size_t count = cells.size();
  // The pieces of the tool, each with the number of cells that it is known to miss.
  std::vector<std::pair<CellPtr, std::size_t>> waiting{{tool, 0}};
  while (!waiting.empty()) {
    checkpoint();
    auto [piece, next] = std::move(waiting.back());
    waiting.pop_back();
    for (; piece && next < cells.size(); ++next) {
      if (!cells[next] || !are_near(algebra_.box(*cells[next]), algebra_.box(*piece))) continue;
      const CellPtr both = overlap(cells[next], piece);
      if (!both) continue;
      // Whichever of the two falls into fewer cells gives up the overlap.
      const std::vector<Component> in_cell = new_facets(*cells[next], *both);
      const std::vector<Component> in_piece = new_facets(*piece, *both);
      if (in_cell.size() < in_piece.size()) {
        peel(*std::exchange(cells[next], nullptr), in_cell, cells);
        continue;
      }
      Cells rest;
      peel(*std::exchange(piece, nullptr), in_piece, rest);
      for (CellPtr& part : rest) waiting.emplace_back(std::move(part), next + 1);
    }
    if (piece) cells.push_back(std::move(piece));
  }
  const std::size_t made = cells.size() - count;
  std::erase(cells, nullptr);
  return made;
}

CellPtr cell_of(std::unique_ptr<CornerGraph> graph) {
  HVector components;
  components.reserve(graph->facets.size());
  for (const CornerGraph::Facet& facet : graph->facets) components.push_back(facet.component);
  std::ranges::sort(components);
  auto cell = std::make_shared<Cell>(std::move(components), Cell::State::Minimal);
  cell->caches().corners.get([&] { return std::move(graph); });
  return cell;
}

CellPtr cell_with_corners(const CellAlgebra& algebra, std::vector<Component> half_spaces) {
  std::optional<HVector> components = to_h_vector(std::move(half_spaces));
  if (!components) return nullptr;
  const auto cell = std::make_shared<Cell>(std::move(*components), Cell::State::Tagged);
  const bool is_alive = algebra.corners_for_proofs(*cell) != nullptr || algebra.has_interior(*cell);
  return is_alive ? cell : nullptr;
}

Component half_space_below(HyperplaneTable& table, int axis, double position) {
  const Rational bound(position);
  Row row(table.dimension() + 1);
  row[axis] = bound.get_den();
  row.back() = -bound.get_num();
  return table.insert(std::move(row));
}

}  // namespace polychain
