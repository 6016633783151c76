// What is left of a facet, outside all the facets that face it, is boundary. A facet of a cavity is
// a hole in a facet of the cell around it, or else has the solid on its outer side.
//
// Each corner stays the meeting of three rows of the table, so no number grows.
#include "ops/chains/boundary/facet_sum.h"

#include <algorithm>
#include <bit>
#include <optional>
#include <utility>

namespace polychain {
namespace {

/// A facet that is faced by more than this many finds those near it through a BoxTree.
constexpr std::size_t few_facing = 128;

/// The side of its plane on which a half-space of NumberedFacets lies.
int side_of_code(std::uint32_t code) { return code % 2 == 0 ? -1 : 1; }

}  // namespace

void FacetSum::add_plane(const std::array<std::span<const FacetOfCell>, 2>& members) {
  const Arena::Scope scope(scratch_);
  for (std::vector<OutlinedFacet>& facets : facets_) facets.clear();
  // The cells lie all over the memory, so their cache misses are overlapped.
  for (const std::span<const FacetOfCell> own : members) {
    for (const auto [cell, facet] : own) {
      const CornerGraph& graph = *cells_.facets.corners[cell];
      const std::size_t lines = std::min<std::size_t>(graph.points.size(), 12) / 2;
      __builtin_prefetch(&graph.facets[facet]);
      for (std::size_t i = 0; i < lines; ++i) {
        __builtin_prefetch(&graph.vertices[2 * i]);
        __builtin_prefetch(&graph.points[2 * i]);
      }
    }
  }
  for (std::size_t side = 0; side < 2; ++side) {
    const std::span<const FacetOfCell> own = members[side];
    for (std::size_t i = 0; i < own.size(); ++i) {
      const OutlinedFacet facet = outlined(own[i]);
      const std::uint32_t next = own[i].cell + 1;
      if (i + 1 < own.size() && own[i + 1].cell == next && cells_.is_cavity[next]) {
        add_frame(facet.polygon, outlined(own[++i]), facets_[side]);
      } else {
        facets_[cells_.is_cavity[own[i].cell] ? 1 - side : side].push_back(facet);
      }
    }
  }
  for (std::size_t side = 0; side < 2; ++side) keep_exposed(side);
}

FacetSum::OutlinedFacet FacetSum::outlined(FacetOfCell member) {
  const CornerGraph& graph = *cells_.facets.corners[member.cell];
  const auto codes = cells_.facets.half_spaces[member.cell];
  // The walk is a chain of cache misses, so it is made only once, into a list that can grow.
  walk_.clear();
  graph.for_each_corner(member.facet, [&](const CornerGraph::Vertex& vertex, std::uint32_t other) {
    walk_.emplace_back(vertex.point, other);
  });
  const auto size = static_cast<std::uint32_t>(walk_.size());
  auto* corners = scratch_.allocate<Corner>(size);
  auto* half_spaces = scratch_.allocate<std::uint32_t>(size);
  // A polygon turns counter-clockwise seen from above its plane, wherever its cell lies.
  const bool is_reversed = codes[member.facet] % 2 == 1;
  for (std::uint32_t i = 0; i < size; ++i) {
    const auto [point, other] = walk_[i];
    const std::uint32_t place = is_reversed ? size - 1 - i : i;
    corners[place].approx = graph.points[point];
    corners[place].vertex = no_index;
    corners[is_reversed && size > 2 ? (place == 0 ? size : place) - 1 : place].edge =
        &scene_.plane(codes[other] / 2);
    half_spaces[i] = codes[other];
  }
  const Polygon polygon{corners, size, codes[member.facet] / 2};
  return {polygon, half_spaces, polygon.box()};
}

FacetSum::OutlinedFacet FacetSum::outlined(const Polygon& polygon) const {
  auto* half_spaces = scratch_.allocate<std::uint32_t>(polygon.size);
  for (std::uint32_t i = 0; i < polygon.size; ++i) {
    const Plane& edge = *polygon.corners[i].edge;
    const std::uint32_t inner = polygon.size == 2 ? 1 - i : (i + 2) % polygon.size;
    half_spaces[i] = 2 * edge.first() + (side_of(scene_, polygon, inner, edge) > 0 ? 1 : 0);
  }
  return {polygon, half_spaces, polygon.box()};
}

/// Adds what a hole leaves of a polygon, as one part for each edge of the hole. The edges that a
/// point outside the hole sees are consecutive, and it goes to the one whose number ends in the
/// most zero bits. So most parts are small corners close to their edge. Long wedges would be
/// simpler, but each would cross many of those of a frame that faces this one.
void FacetSum::add_frame(const Polygon& outer, const OutlinedFacet& hole,
                         std::vector<OutlinedFacet>& out) {
  const auto part_within = [&](const Polygon& polygon, std::uint32_t code) {
    return clipper_.split(polygon, scene_.plane(code / 2)).on_side(side_of_code(code));
  };
  const std::uint32_t size = hole.polygon.size;
  for (std::uint32_t i = 0; i < size; ++i) {
    if (i % 256 == 255) checkpoint();
    Polygon part = part_within(outer, hole.half_spaces[i] ^ 1);
    if (i > 0) {
      // The nearest edges with more zero bits must be out of sight.
      const std::uint32_t step = 1U << std::countr_zero(i);
      for (const std::uint32_t edge : {i - step, i + step < size ? i + step : 0}) {
        if (part.size != 0) part = part_within(part, hole.half_spaces[edge]);
      }
    }
    if (part.size != 0) out.push_back(outlined(part));
  }
}

void FacetSum::keep_exposed(std::size_t side) {
  const std::vector<OutlinedFacet>& others = facets_[1 - side];
  const auto widened = [](const FloatBox& box) {
    return IntervalBox{
        {{box.low[0], box.high[0]}, {box.low[1], box.high[1]}, {box.low[2], box.high[2]}}};
  };
  std::optional<BoxTree> tree;
  if (std::min(others.size(), facets_[side].size()) > few_facing) {
    tree.emplace(3, others.size(), [&](std::size_t i) { return widened(others[i].box); });
  }
  for (const OutlinedFacet& facet : facets_[side]) {
    near_.clear();
    if (tree) near_ = tree->near(widened(facet.box));
    for (std::uint32_t i = 0; !tree && i < others.size(); ++i) {
      if (others[i].box.meets(facet.box)) near_.push_back(i);
    }
    if (others.size() > few_facing) checkpoint();
    keep_outside({facet.polygon, near_}, others, side == 1);
  }
}

void FacetSum::keep_outside(const Remainder& whole, std::span<const OutlinedFacet> others,
                            bool reversed) {
  const Arena::Scope scope(scratch_);
  waiting_.assign(1, whole);
  while (!waiting_.empty()) {
    auto [polygon, facing] = waiting_.back();
    waiting_.pop_back();
    bool is_covered = false;
    for (; !is_covered && !facing.empty(); facing = facing.subspan(1)) {
      // Neighbours in the list are neighbours in space, so the middle one divides the rest best.
      std::swap(facing.front(), facing[facing.size() / 2]);
      is_covered = split_around(polygon, others[facing.front()]);
    }
    if (!is_covered) {
      writer_.keep(polygon, reversed);
      continue;
    }
    for (const Polygon& part : parts_) {
      const FloatBox box = part.box();
      auto* near = scratch_.allocate<std::uint32_t>(facing.size());
      const auto meets = [&](std::uint32_t i) { return others[i].box.meets(box); };
      waiting_.push_back({part, {near, std::ranges::copy_if(facing, near, meets).out}});
    }
  }
}

/// Whether a facet covers some of a polygon. If so, `parts_` are the rest of the polygon.
bool FacetSum::split_around(Polygon core, const OutlinedFacet& facet) {
  const std::span half_spaces(facet.half_spaces, facet.polygon.size);
  // Splitting is dear, so first look for an edge that has all of the polygon beyond it.
  for (const std::uint32_t code : half_spaces) {
    const Plane& plane = scene_.plane(code / 2);
    std::uint32_t i = 0;
    while (i < core.size &&
           plane.approximation.certain_side(core.corners[i].approx) != side_of_code(code)) {
      ++i;
    }
    if (i < core.size) continue;
    for (i = 0; i < core.size && side_of(scene_, core, i, plane) != side_of_code(code);) ++i;
    if (i == core.size) return false;
  }
  parts_.clear();
  for (const std::uint32_t code : half_spaces) {
    const Sides halves = clipper_.split(core, scene_.plane(code / 2));
    core = halves.on_side(side_of_code(code));
    if (core.size == 0) return false;
    if (halves.is_split()) parts_.push_back(halves.on_side(-side_of_code(code)));
  }
  return true;
}

}  // namespace polychain
