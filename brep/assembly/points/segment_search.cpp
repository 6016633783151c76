// The tree has no pointers: sixteen consecutive points make a group, sixteen groups a group of the
// next level, and so on. Segments go down it in batches, one level at a time, as a list of pairs of
// a segment and a group. A vector kernel turns one such list into the next without a branch.
//
// The tests are in floats, on coordinates that are scaled so that their differences are below 1.
// Each group has an origin of its own, so a dense cluster keeps its precision wherever it lies. The
// tests are conservative: see docs/numbers.md.
#include "brep/assembly/points/segment_search.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "kernel/parallel/parallel.h"
#include "kernel/support/arena.h"

namespace polychain {
namespace {

constexpr std::size_t pairs_per_batch = 128;

/// The lowest and the highest corner of a box.
using BoxCorners = std::array<Vec3, 2>;

SegmentsAndBoxes room_for_pairs(std::size_t count) {
  Arena& scratch = Arena::scratch();
  return {scratch.allocate<std::uint32_t>(count), scratch.allocate<std::uint32_t>(count)};
}

}  // namespace

SegmentSearch::SegmentSearch(const DistinctPoints& points)
    : points_(points), scale_(std::ldexp(0.5, -std::ilogb(points.box().girth()))) {
  add_level(points.size(), [&](std::uint32_t i) {
    const auto [centre, error] = scaled(i);
    const double reach = error + rounding * max_norm(centre);
    return BoxCorners{centre - Vec3{reach, reach, reach}, centre - Vec3{-reach, -reach, -reach}};
  });
  for (std::size_t count = points.size(); count > BoxGroup::size;) {
    const std::size_t groups = (count + BoxGroup::size - 1) / BoxGroup::size;
    add_level(groups, [count, below = levels_.back().get()](std::size_t i) {
      const std::size_t used = std::min<std::size_t>(BoxGroup::size, count - BoxGroup::size * i);
      BoxCorners box{below[i].origin, below[i].origin};
      for (int axis = 0; axis < 3; ++axis) {
        box[0][axis] += std::ranges::min(std::span(below[i].low[axis]).first(used));
        box[1][axis] += std::ranges::max(std::span(below[i].high[axis]).first(used));
      }
      return box;
    });
    count = groups;
  }
}

template <class BoxAt>
void SegmentSearch::add_level(std::size_t count, const BoxAt& box_at) {
  constexpr BoxCorners far_away{Vec3{1e15, 1e15, 1e15}, Vec3{1e15, 1e15, 1e15}};
  const std::size_t size = (count + BoxGroup::size - 1) / BoxGroup::size;
  auto groups = std::make_unique_for_overwrite<BoxGroup[]>(size);
  for_each_index(size, 512, [&](std::size_t g) {
    BoxGroup& group = groups[g];
    for (std::size_t k = 0, i = BoxGroup::size * g; k < BoxGroup::size; ++k, ++i) {
      const BoxCorners box = i < count ? box_at(i) : far_away;
      if (k == 0) group.origin = box[0];
      const Vec3 low = box[0] - group.origin;
      const Vec3 high = box[1] - group.origin;
      for (int axis = 0; axis < 3; ++axis) {
        group.low[axis][k] = static_cast<float>(low[axis] - 0x1p-21 * std::abs(low[axis]));
        group.high[axis][k] = static_cast<float>(high[axis] + 0x1p-21 * std::abs(high[axis]));
      }
    }
  });
  levels_.push_back(std::move(groups));
}

IntervalPoint SegmentSearch::scaled(std::uint32_t point) const {
  const auto& [centre, error] = points_.approx(point);
  return {{centre[0] * scale_, centre[1] * scale_, centre[2] * scale_}, 2 * error * scale_};
}

ThickSegment SegmentSearch::segment_of(const Edge& edge) const {
  const IntervalPoint a = scaled(edge.from);
  const IntervalPoint b = scaled(edge.to);
  const Vec3 step = b.centre - a.centre;
  const double margin = a.error + b.error + 0x1p-21 * max_norm(step) + 0x1p-60;
  ThickSegment segment{a.centre, static_cast<float>(margin), {}};
  for (int axis = 0; axis < 3; ++axis) {
    segment.inverse_step[axis] =
        1 / static_cast<float>(step[axis] + std::copysign(0x1p-62, step[axis]));
  }
  return segment;
}

void SegmentSearch::find(std::span<const Edge> edges, const Visit& visit) const {
  const Arena::Scope scope(Arena::scratch());
  auto* const segments = Arena::scratch().allocate<ThickSegment>(edges.size());
  for (std::size_t i = 0; i < edges.size(); ++i) segments[i] = segment_of(edges[i]);
  const SegmentsAndBoxes pairs = room_for_pairs(edges.size());
  std::iota(pairs.segments, pairs.segments + edges.size(), 0);
  std::fill_n(pairs.boxes, edges.size(), 0);
  descend({edges, segments, visit}, levels_.size() - 1, pairs, edges.size());
}

void SegmentSearch::descend(const Query& query, std::size_t level, SegmentsAndBoxes pairs,
                            std::size_t count) const {
  const Arena::Scope scope(Arena::scratch());
  const SegmentsAndBoxes met = room_for_pairs(pairs_per_batch * BoxGroup::size);
  for (std::size_t first = 0; first < count; first += pairs_per_batch) {
    const std::size_t found = boxes_on_segments(levels_[level].get(), query.segments,
                                                {pairs.segments + first, pairs.boxes + first},
                                                std::min(pairs_per_batch, count - first), met);
    if (level > 0) {
      descend(query, level - 1, met, found);
      continue;
    }
    for (std::size_t i = 0; i < found; ++i) {
      const Edge& edge = query.edges[met.segments[i]];
      // Nearly every point is one of the ends. Which one is not predictable, so it takes no branch.
      if (std::min(met.boxes[i] ^ edge.from, met.boxes[i] ^ edge.to) != 0)
        query.visit(edge, met.boxes[i]);
    }
  }
}

}  // namespace polychain
