// Each undirected edge is searched once, from its higher-numbered end. SegmentSearch proposes the
// points near it, and exact predicates keep and order those on it. All faces along an edge are
// therefore split at the same points.
#include "brep/assembly/points/junctions.h"

#include <algorithm>
#include <cassert>
#include <optional>

#include "brep/assembly/points/segment_search.h"
#include "kernel/parallel/concatenate.h"

namespace polychain {
namespace {

int order_on_axis(const DistinctPoints& points, std::uint32_t a, std::uint32_t b, int axis) {
  if (const int order = certain_order(points.approx(a), points.approx(b), axis)) return order;
  if (a == b) return 0;
  const IntervalPoint step = points.step(b, a);
  if (std::abs(step.centre[axis]) > step.error) return step.centre[axis] > 0 ? 1 : -1;
  return compare_coordinate(points.point(a), points.point(b), axis);
}

/// The order of points along an edge.
class AlongEdge {
 public:
  AlongEdge(const DistinctPoints& points, const Edge& edge) : points_(points), edge_(edge) {
    const IntervalPoint& from = points.approx(edge.from);
    const IntervalPoint& to = points.approx(edge.to);
    axis_ = main_axis(to.centre - from.centre);
    if (certain_order(from, to, axis_) == 0)
      axis_ = main_axis(points.step(edge.from, edge.to).centre);
    while ((forward_ = order_on_axis(points, edge.from, edge.to, axis_)) == 0)
      axis_ = (axis_ + 1) % 3;
  }

  [[nodiscard]] bool precedes(std::uint32_t a, std::uint32_t b) const {
    return order_on_axis(points_, a, b, axis_) == forward_;
  }

  [[nodiscard]] bool is_inside(std::uint32_t point) const {
    const auto is_on_line = [&](int axis) {
      return points_.exact_turn(edge_.from, edge_.to, point, axis % 3) == 0;
    };
    return precedes(edge_.from, point) && precedes(point, edge_.to) && is_on_line(axis_ + 1) &&
           is_on_line(axis_ + 2);
  }

 private:
  const DistinctPoints& points_;
  Edge edge_;
  int axis_;
  int forward_;
};

bool is_certainly_beside(const DistinctPoints& points, const Edge& edge, std::uint32_t point) {
  return std::ranges::any_of(std::array{0, 1, 2}, [&](int axis) {
    return certain_turn(points.approx(edge.from), points.approx(edge.to), points.approx(point),
                        axis) != 0;
  });
}

/// The different edges from the points `begin` to before `end`, in order.
std::vector<Edge> edges_from(const JaggedArray<std::uint32_t>& lower_ends, std::uint32_t begin,
                             std::uint32_t end) {
  std::vector<Edge> edges(lower_ends.starts[end] - lower_ends.starts[begin]);
  std::size_t count = 0;
  for (std::uint32_t from = begin; from < end; ++from) {
    std::uint32_t before = from;
    for (const std::uint32_t to : lower_ends[from]) {
      edges[count] = {from, to};
      count += std::min(to ^ before, to ^ from) != 0 ? 1 : 0;
      before = to;
    }
  }
  edges.resize(count);
  return edges;
}

}  // namespace

Junctions::Junctions(const DistinctPoints& points, std::span<const Edge> edges)
    : has_junction_(points.size()) {
  if (edges.empty()) return;
  std::optional<SegmentSearch> search;
  JaggedArray<std::uint32_t> lower_ends;
  for_each_index(2, edges.size() > 4096 ? 1 : 2, [&](std::size_t task) {
    if (task == 1) return static_cast<void>(search.emplace(points));
    lower_ends = group_sorted(points.size(), edges.size(), [&](std::size_t i, const auto& add) {
      add(std::max(edges[i].from, edges[i].to), std::min(edges[i].from, edges[i].to));
    });
  });
  junctions_ = concatenate(map_blocks(points.size(), 256, [&](std::size_t begin, std::size_t end) {
    std::vector<Junction> found;
    search->find(edges_from(lower_ends, begin, end), [&](const Edge& edge, std::uint32_t point) {
      if (!is_certainly_beside(points, edge, point) && AlongEdge(points, edge).is_inside(point))
        found.push_back({edge, point});
    });
    for (auto first = found.begin(); first != found.end();) {
      const auto last = std::find_if(
          first, found.end(), [&](const Junction& other) { return other.edge != first->edge; });
      const AlongEdge along(points, first->edge);
      has_junction_[first->edge.from] = 1;
      std::sort(first, last, [&](const Junction& a, const Junction& b) {
        return along.precedes(a.point, b.point);
      });
      first = last;
    }
    return found;
  }));
  assert(std::ranges::is_sorted(junctions_, {}, &Junction::edge));
}

void Junctions::split_slowly(const Edge& edge, std::vector<Edge>& out) const {
  const Edge downward{std::max(edge.from, edge.to), std::min(edge.from, edge.to)};
  const auto inside = std::ranges::equal_range(junctions_, downward, {}, &Junction::edge);
  const auto count = std::ssize(inside);
  std::uint32_t start = edge.from;
  for (std::ptrdiff_t i = 0; i < count; ++i) {
    out.push_back({start, inside[edge == downward ? i : count - 1 - i].point});
    start = out.back().to;
  }
  if (start != edge.to) out.push_back({start, edge.to});
}

}  // namespace polychain
