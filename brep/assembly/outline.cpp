// The fragments are grouped by plane, and summed in blocks (corner_sum.h). A sum may be taken in
// parts, so a large plane is spread over several blocks. A corner comes up in each of its three
// planes, and the copies are then found by the names of those planes.
#include "brep/assembly/outline.h"

#include <algorithm>
#include <cassert>

#include "brep/assembly/corner_sum.h"
#include "kernel/parallel/concatenate.h"

namespace polychain {
namespace {

constexpr std::size_t fragments_per_block = 256;
/// The edges between two parts of a plane only cancel later, and at a higher cost.
constexpr std::size_t most_summed_at_once = 4096;

/// The fragments of each oriented plane that has any. Writes an entry for each such plane.
JaggedArray<std::uint32_t> group_by_plane(const BoundaryFragments& fragments,
                                          std::vector<Outlines::Entry>& entries) {
  const SceneList& scenes = fragments.scenes;
  const bool flat = scenes.front().dimension() == 2;
  const auto plane_of = [&](std::uint32_t i) {
    const Fragment& fragment = fragments.polygons[i];
    return oriented_plane_of(scenes, fragment.scene, fragment.polygon.facet, fragment.reversed);
  };
  const std::size_t count = fragments.polygons.size();
  const bool is_grouped = fragments.first_in_plane.size() == count;
  JaggedArray<std::uint32_t> members =
      group_sorted(flat         ? 1
                   : is_grouped ? count
                                : 2 * scenes.front().facet_count(),
                   count, [&](std::uint32_t i, auto add) {
                     add(flat ? 0 : is_grouped ? fragments.first_in_plane[i] : plane_of(i), i);
                   });
  const auto planes =
      indices_where(members.size(), [&](std::size_t i) { return !members[i].empty(); });
  entries = tabulate(planes.size(), [&](std::size_t i) {
    const auto own = members[planes[i]];
    return flat ? Outlines::Entry{0, false} : Outlines::Entry{plane_of(own[0]), own.size() == 1};
  });
  members.starts = tabulate(planes.size() + 1, [&](std::size_t i) {
    return i == 0 ? 0 : members.starts[planes[i - 1] + 1];
  });
  return members;
}

/// Where each block of members starts, and where the last one ends.
std::vector<std::size_t> blocks_of_members(std::span<const std::uint32_t> plane_starts) {
  std::vector<std::size_t> blocks{0};
  while (blocks.back() < plane_starts.back()) {
    const std::size_t begin = blocks.back();
    const auto end =
        std::lower_bound(plane_starts.begin(), plane_starts.end() - 1, begin + fragments_per_block);
    const bool is_large = *end - begin > most_summed_at_once;
    blocks.push_back(!is_large ? *end : end[-1] > begin ? end[-1] : begin + most_summed_at_once);
  }
  return blocks;
}

/// Sums the members from `begin` to before `end`, and closes the list of each plane that ends
/// there.
void sum_block(const BoundaryFragments& fragments, const JaggedArray<std::uint32_t>& planes,
               std::size_t begin, std::size_t end, CornerSum& sum) {
  // A plane's fragments come from all over the tree, so their cache misses are made to overlap.
  constexpr std::size_t ahead = 8;
  std::size_t fetched = begin;
  auto plane_end = std::ranges::upper_bound(planes.starts, begin);
  sum.edges.items.reserve(3 * (end - begin));
  sum.split_corners.reserve(2 * (end - begin));
  for (; begin < end; ++plane_end) {
    const std::size_t stop = std::min<std::size_t>(*plane_end, end);
    for (; fetched < std::min(stop + ahead, end); ++fetched) {
      if (fetched + ahead < end)
        __builtin_prefetch(&fragments.polygons[planes.items[fetched + ahead]]);
      for (const Corner& corner : fragments.polygons[planes.items[fetched]].polygon.all())
        __builtin_prefetch(&corner.vertex);
    }
    sum.add(std::span(planes.items).subspan(begin, stop - begin));
    if (stop == *plane_end) sum.edges.close();
    begin = stop;
  }
}

bool have_same_planes(const SplitCorner& a, const SplitCorner& b) {
  return a.hash == b.hash && std::ranges::all_of(a.planes, [&](const Plane* plane) {
           return plane->is(*b.planes[0]) || plane->is(*b.planes[1]) || plane->is(*b.planes[2]);
         });
}

/// Makes one implicit point for all corners with the same planes. Returns that of each corner.
std::vector<std::uint32_t> merge_corners(std::span<const SplitCorner> corners,
                                         std::vector<ImplicitPoint>& points) {
  std::vector<std::uint32_t> lowest = first_duplicates(
      corners.size(), [&](std::size_t i) { return corners[i].hash; },
      [&](std::size_t a, std::size_t b) { return have_same_planes(corners[a], corners[b]); });
  const auto firsts = indices_where(lowest.size(), [&](std::size_t i) { return lowest[i] == i; });
  std::vector<std::uint32_t> point_of = filled<std::uint32_t>(corners.size());
  points = tabulate(firsts.size(), [&](std::uint32_t i) {
    point_of[firsts[i]] = i;
    return ImplicitPoint{*corners[firsts[i]].approx, corners[firsts[i]].planes, no_index};
  });
  for_each_index(lowest.size(), 16384, [&](std::size_t i) { lowest[i] = point_of[lowest[i]]; });
  return lowest;
}

}  // namespace

Outlines outlines_of(const BoundaryFragments& fragments) {
  Outlines outlines;
  const JaggedArray<std::uint32_t> planes = group_by_plane(fragments, outlines.entries);
  const std::vector<std::size_t> blocks = blocks_of_members(planes.starts);
  std::vector<JaggedArray<Edge>> edges(blocks.size() - 1);
  std::vector<std::vector<SplitCorner>> corners(edges.size());
  for_each_index(edges.size(), 1, [&](std::size_t block) {
    CornerSum sum(fragments);
    sum_block(fragments, planes, blocks[block], blocks[block + 1], sum);
    edges[block] = std::move(sum.edges);
    corners[block] = std::move(sum.split_corners);
  });
  const auto earlier = offsets_of(corners.size(), [&](std::size_t i) { return corners[i].size(); });
  const std::vector<std::uint32_t> point_of =
      merge_corners(concatenate(std::move(corners)), outlines.implicit_points);
  const std::uint32_t first = fragments.scenes.vertex_count();
  for_each_index(edges.size(), 4, [&](std::size_t block) {
    const auto renumbered = [&](std::uint32_t end) {
      return end < first ? end : first + point_of[earlier[block] + (end - first)];
    };
    for (Edge& edge : edges[block].items) edge = {renumbered(edge.from), renumbered(edge.to)};
  });
  outlines.edges = concatenate(std::move(edges));
  assert(outlines.edges.size() == outlines.entries.size());
  return outlines;
}

}  // namespace polychain
