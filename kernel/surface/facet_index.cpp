// The tree is a linear bounding-volume hierarchy (Lauterbach et al., "Fast BVH Construction on
// GPUs", 2009): facets are sorted by the Morton codes of their middles, and each range is divided
// at the highest bit in which its codes differ. Before each of the first levels, a code has a bit
// for whether the facet spans half a cell of that level. So long facets get subtrees of their own,
// and do not widen the boxes of small ones (Vinkler, Bittner and Havran, "Extended Morton Codes for
// High Performance Bounding Volume Hierarchy Construction", 2017).
#include "kernel/surface/facet_index.h"

#include <algorithm>
#include <atomic>
#include <bit>
#include <cassert>

#include "kernel/geometry/morton.h"
#include "kernel/geometry/plane_filter.h"
#include "kernel/parallel/concatenate.h"
#include "kernel/parallel/sort.h"
#include "kernel/simd/triangle_block.h"
#include "kernel/support/disjoint_sets.h"
#include "kernel/surface/prefetch.h"

namespace polychain {
namespace {

constexpr std::size_t facets_per_leaf = 16;
static_assert(facets_per_leaf <= TriangleBlock::capacity);

void add_index_nodes(std::span<const std::int64_t> codes, std::uint32_t begin,
                     std::vector<FacetIndex::Node>& nodes) {
  const std::size_t own = nodes.size();
  nodes.push_back({begin, static_cast<std::uint32_t>(codes.size()), 0});
  if (codes.size() <= facets_per_leaf) return;
  const std::uint64_t bit = std::bit_floor<std::uint64_t>(codes.front() ^ codes.back());
  const auto is_low = [&](std::uint64_t code) { return (code & bit) == 0; };
  const std::size_t low =
      bit == 0 ? codes.size() / 2 : std::ranges::partition_point(codes, is_low) - codes.begin();
  add_index_nodes(codes.first(low), begin, nodes);
  nodes[own].second = static_cast<std::uint32_t>(nodes.size());
  add_index_nodes(codes.subspan(low), begin + low, nodes);
}

/// Of 53 bits, so that it is exact as a double.
std::int64_t extended_code(std::uint64_t morton_code, float share_of_size) {
  // The first 8 levels get four bits each.
  std::uint64_t top = morton_code >> (MortonGrid::code_bits - 24);
  top = (top & 0xfff) | (top & 0xff'f000) << 4;
  top = (top & 0x003f'003f) | (top & 0x0fc0'0fc0) << 2;
  top = (top & 0x0707'0707) | (top & 0x3838'3838) << 1;
  const int exponent = static_cast<int>(std::bit_cast<std::uint32_t>(share_of_size) >> 23) - 127;
  top |= std::uint64_t{0x8888'8888} >> 4 * std::clamp(-1 - exponent, 0, 8);
  return static_cast<std::int64_t>(top << 21 | (morton_code >> 6 & 0x1f'ffff));
}

double key_of(const Surface& surface, const MortonGrid& grid, float size, std::uint32_t facet) {
  const auto corners = surface.facets()[facet];
  const Vec3& a = surface.approximations()[corners[0]].centre;
  const Vec3& b = surface.approximations()[corners[corners.size() / 3]].centre;
  const Vec3& c = surface.approximations()[corners[2 * corners.size() / 3]].centre;
  const auto middle = [&](int axis) { return (a[axis] + b[axis] + c[axis]) * (1.0 / 3); };
  const auto extent = static_cast<float>(std::max(max_norm(b - a), max_norm(c - a)));
  return static_cast<double>(
      extended_code(grid.code_of({middle(0), middle(1), middle(2)}), extent / size));
}

void sort_facets(std::span<const double> keys, FacetIndex& index) {
  index.order = sorted_order(keys);
  const std::vector<std::int64_t> codes = tabulate(
      keys.size(), [&](std::size_t i) { return static_cast<std::int64_t>(keys[index.order[i]]); });
  index.nodes.reserve(keys.size() / 2);
  add_index_nodes(codes, 0, index.nodes);
}

/// The corner of a facet that follows `vertex`.
std::uint32_t corner_after(std::span<const std::uint32_t> corners, std::uint32_t vertex) {
  std::uint32_t next = corners.front();
  for (std::size_t i = 1; i < corners.size(); ++i)
    next = corners[i - 1] == vertex ? corners[i] : next;
  return next;
}

/// Whether c and d, which lie in one plane with the edge a b, are on the same side of it.
bool are_on_one_side(const SurfacePoints& points, std::uint32_t a, std::uint32_t b, std::uint32_t c,
                     std::uint32_t d) {
  const Vec3 normal =
      cross(points.centre(b) - points.centre(a), points.centre(c) - points.centre(a));
  for (int axis = main_axis(normal);; axis = (axis + 1) % 3) {
    if (const int side = points.turn(a, b, c, axis)) return side == points.turn(a, b, d, axis);
  }
}

/// What the edges of some facets are like.
struct EdgeFindings {
  std::vector<std::array<std::uint32_t, 2>> coplanar;
  bool has_reflex_edge = false;
  bool has_fold = false;
};

struct EdgeToExamine {
  std::uint32_t facet;
  std::uint32_t corner;  // Where it starts.
  std::uint32_t beyond;  // A vertex of the other facet that is not on it.
};

/// The edges of some facets, whose vertices will be in the cache.
std::vector<EdgeToExamine> edges_of(const Surface& surface, std::uint32_t begin,
                                    std::uint32_t end) {
  const JaggedArray<std::uint32_t>& facets = surface.facets();
  std::vector<EdgeToExamine> edges;
  edges.reserve(facets.starts[end] - facets.starts[begin]);
  for (std::uint32_t facet = begin; facet < end; ++facet) {
    const auto corners = facets[facet];
    for (std::uint32_t i = 0; i < corners.size(); ++i) {
      const std::uint32_t other = surface.neighbours(facet)[i];
      if (other == no_index) continue;
      // Once for each edge, from the larger facet, because the other is searched.
      if (surface.has_paired_edges() &&
          std::pair(facets[other].size(), other) > std::pair(corners.size(), facet)) {
        continue;
      }
      const std::uint32_t beyond = corner_after(facets[other], corners[i]);
      __builtin_prefetch(&surface.approximations()[beyond]);
      edges.push_back({facet, i, beyond});
    }
  }
  return edges;
}

EdgeFindings examine_edges(const Surface& surface, std::uint32_t begin, std::uint32_t end) {
  const SurfacePoints points(surface);
  const auto approx = surface.approximations();
  EdgeFindings found;
  for (const auto [facet, i, d] : edges_of(surface, begin, end)) {
    const auto corners = surface.facets()[facet];
    int side = PlaneFilter(approx[corners[0]], approx[corners[1]], approx[corners[2]])
                   .certain_side(approx[d]);
    if (side == 0) {
      const std::uint32_t a = corners[i];
      const std::uint32_t b = corners[(i + 1) % corners.size()];
      const std::uint32_t c = corners[(i + 2) % corners.size()];
      side = points.orientation(a, b, c, d);
      if (side == 0) found.coplanar.push_back({facet, surface.neighbours(facet)[i]});
      found.has_fold |= side == 0 && are_on_one_side(points, a, b, c, d);
    }
    found.has_reflex_edge |= side > 0;
  }
  return found;
}

}  // namespace

FacetIndex index_facets(const Surface& surface) {
  assert(surface.dimension() == 3 && !surface.facets().empty());
  const std::size_t count = surface.facets().size();
  const FloatBox& box = surface.box();
  const MortonGrid grid(box);
  const float size = std::max({box.extent(0), box.extent(1), box.extent(2)});
  std::vector<double> keys = filled<double>(count);
  // One pass does all that needs the vertices.
  const auto findings = map_blocks(count, 1024, [&](std::uint32_t begin, std::uint32_t end) {
    for (std::uint32_t facet = begin; facet < end; ++facet) {
      prefetch_ahead(surface, facet);
      keys[facet] = key_of(surface, grid, size, facet);
    }
    const bool is_convex = surface.fill() == Surface::Fill::Convex;
    return is_convex ? EdgeFindings() : examine_edges(surface, begin, end);
  });
  FacetIndex index;
  DisjointSets groups(count);
  for (const EdgeFindings& found : findings) {
    for (const auto [facet, other] : found.coplanar) groups.unite(facet, other);
    index.has_reflex_edge |= found.has_reflex_edge;
    index.has_fold |= found.has_fold;
  }
  index.first_coplanar = std::move(groups).names();
  sort_facets(keys, index);
  return index;
}

}  // namespace polychain
