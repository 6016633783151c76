// The tree has no pointers: sixteen consecutive points make a group, sixteen groups a group of the
// next level, and so on. Segments go down it in batches, one level at a time, as a list of pairs of
// a segment and a group. A vector kernel turns one such list into the next without a branch.
//
// The tests are in floats, on coordinates that are scaled into [-1, 1]. Their origin is the
// median point, so that a few distant ones cost the rest no precision. They are conservative: see
// docs/numbers.md.
#include "brep/assembly/points/segment_search.h"

#include <algorithm>
#include <numeric>

#include "kernel/parallel/parallel.h"
#include "kernel/support/arena.h"

namespace polychain {
namespace {

constexpr std::size_t pairs_per_batch = 128;

SegmentsAndBoxes room_for_pairs(std::size_t count) {
  Arena& scratch = Arena::scratch();
  return {scratch.allocate<std::uint32_t>(count), scratch.allocate<std::uint32_t>(count)};
}

}  // namespace

SegmentSearch::SegmentSearch(const DistinctPoints& points)
    : points_(points),
      origin_(points.approx(points.size() / 2).centre),
      scale_(1 / double{points.box().girth()}) {
  add_level(points.size(), [&](std::uint32_t i) {
    const auto [centre, error] = scaled(i);
    FloatBox box;
    for (int axis = 0; axis < 3; ++axis) {
      box.low[axis] = static_cast<float>(centre[axis] - error);
      box.high[axis] = static_cast<float>(centre[axis] + error);
    }
    return box;
  });
  for (std::size_t count = points.size(); count > BoxGroup::size;) {
    const std::size_t groups = (count + BoxGroup::size - 1) / BoxGroup::size;
    add_level(groups, [count, below = levels_.back().get()](std::size_t i) {
      const std::size_t used = std::min<std::size_t>(BoxGroup::size, count - BoxGroup::size * i);
      FloatBox box;
      for (int axis = 0; axis < 3; ++axis) {
        box.low[axis] = std::ranges::min(std::span(below[i].low[axis]).first(used));
        box.high[axis] = std::ranges::max(std::span(below[i].high[axis]).first(used));
      }
      return box;
    });
    count = groups;
  }
}

template <class BoxAt>
void SegmentSearch::add_level(std::size_t count, const BoxAt& box_at) {
  constexpr FloatBox far_away{{1e9F, 1e9F, 1e9F}, {1e9F, 1e9F, 1e9F}};
  const std::size_t size = (count + BoxGroup::size - 1) / BoxGroup::size;
  auto groups = std::make_unique_for_overwrite<BoxGroup[]>(size);
  for_each_index(size * BoxGroup::size, 8192, [&](std::size_t i) {
    const FloatBox box = i < count ? box_at(i) : far_away;
    for (int axis = 0; axis < 3; ++axis) {
      groups[i / BoxGroup::size].low[axis][i % BoxGroup::size] = box.low[axis];
      groups[i / BoxGroup::size].high[axis][i % BoxGroup::size] = box.high[axis];
    }
  });
  levels_.push_back(std::move(groups));
}

IntervalPoint SegmentSearch::scaled(std::uint32_t point) const {
  const IntervalPoint& approx = points_.approx(point);
  const Vec3 moved = approx.centre - origin_;
  return {{moved[0] * scale_, moved[1] * scale_, moved[2] * scale_}, 2 * approx.error * scale_};
}

ThickSegment SegmentSearch::segment_of(const Edge& edge) const {
  const IntervalPoint a = scaled(edge.from);
  const IntervalPoint b = scaled(edge.to);
  const double margin =
      a.error + b.error + 0x1p-21 * (max_norm(a.centre) + max_norm(b.centre)) + 0x1p-60;
  ThickSegment segment;
  for (int axis = 0; axis < 3; ++axis) {
    const double step = b.centre[axis] - a.centre[axis];
    segment.start_high[axis] = static_cast<float>(a.centre[axis] + margin);
    segment.start_low[axis] = static_cast<float>(a.centre[axis] - margin);
    segment.inverse_step[axis] = 1 / static_cast<float>(step + std::copysign(0x1p-62, step));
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
