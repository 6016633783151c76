// A plane sweep that splits a region into monotone polygons and triangulates them in the same pass
// (de Berg, Cheong, van Kreveld and Overmars, "Computational Geometry", chapter 3).
//
// The sweep runs from bottom to top, and keeps the intervals of the sweep line that are inside the
// region. Below each hangs a funnel (funnels.h). Where two intervals have merged, both funnels wait
// for the next vertex. A sweep that starts half way up finds its first intervals from the edges
// that cross there, and their funnels are empty.
//
// Any number of edges may meet at a vertex. All predicates are exact, and no triangle has zero
// area.
#include "brep/triangulate/sweep.h"

#include <algorithm>
#include <cassert>
#include <utility>

#include "brep/triangulate/funnels.h"
#include "kernel/parallel/bulk.h"

namespace polychain {
namespace {

class MonotoneSweep {
 public:
  MonotoneSweep(const RankedRegion& region, SweptEdges& swept, std::uint32_t begin,
                std::uint32_t end)
      : region_(region),
        swept_(swept),
        edges_(swept.edges),
        begin_(begin),
        end_(end),
        funnels_(region, (swept.incident.starts[end] - swept.incident.starts[begin]) / 2) {}

  SweptSlab run() && {
    if (begin_ > 0) enter();
    for (std::uint32_t v = begin_; v < end_; ++v) {
      if (const auto incident = swept_.incident[v]; !incident.empty()) visit(v, incident);
    }
    slab_.triangles = std::move(funnels_).release();
    slab_.interval_count = static_cast<std::uint32_t>(intervals_.size());
    slab_.leaving = std::move(line_);
    return std::move(slab_);
  }

 private:
  struct Interval {
    std::uint32_t left_edge;   // Points down.
    std::uint32_t right_edge;  // Points up.
    Funnel funnel;
    Funnel second;  // To the right of the first, after a merge.

    [[nodiscard]] std::uint32_t side(Hand hand) const {
      return LinkedTriangles::border + (hand == Hand::Left ? left_edge : right_edge);
    }
  };

  [[nodiscard]] std::uint32_t lower_end(std::uint32_t e) const {
    return std::min(edges_[e].from, edges_[e].to);
  }
  [[nodiscard]] std::uint32_t upper_end(std::uint32_t e) const {
    return std::max(edges_[e].from, edges_[e].to);
  }

  /// The order of two edges that cross the sweep line.
  [[nodiscard]] bool is_left_of(std::uint32_t a, std::uint32_t b) const {
    const std::uint32_t p = lower_end(a);
    const std::uint32_t q = lower_end(b);
    if (p < q) return region_.turn(p, upper_end(a), q) < 0;
    if (q < p) return region_.turn(q, upper_end(b), p) > 0;
    if (upper_end(a) == upper_end(b)) return edges_[a].from < edges_[b].from;
    return region_.turn(p, upper_end(a), upper_end(b)) < 0;
  }
  void sort_rising() {
    std::ranges::sort(rising_, [&](std::uint32_t a, std::uint32_t b) { return is_left_of(a, b); });
  }

  /// Opens the intervals that come in from below.
  void enter() {
    for (std::uint32_t e = 0; e < edges_.size(); ++e) {
      if ((edges_[e].from < begin_) != (edges_[e].to < begin_)) rising_.push_back(e);
    }
    sort_rising();
    for (std::size_t k = 0; k < rising_.size(); k += 2)
      line_.push_back(open({}, rising_[k], rising_[k + 1]));
  }

  /// Moves the sweep past vertex v. The rising edges are those that go on above it.
  void visit(std::uint32_t v, std::span<const std::uint32_t> incident) {
    if (edges_[incident[0]].from == edges_[incident[0]].to) return pass_lone_point(v, incident[0]);
    std::uint32_t left = no_index;  // The intervals that go on past v, on either side of it.
    std::uint32_t right = no_index;
    rising_.clear();
    for (const std::uint32_t e : incident) {
      if (upper_end(e) != v) {
        rising_.push_back(e);
      } else if (const std::uint32_t i = swept_.interval_of[e]; e == intervals_[i].left_edge) {
        if (upper_end(intervals_[i].right_edge) != v) right = i;
      } else if (upper_end(intervals_[i].left_edge) != v) {
        left = i;
      } else {
        close(i, v);
      }
    }
    if (left != no_index) advance(left, v, Hand::Right);
    if (right != no_index) advance(right, v, Hand::Left);
    if (left != no_index && right != no_index && rising_.empty()) return merge(left, right);
    if (rising_.empty()) return;
    if (rising_.size() == 1) {
      assert((left != no_index) != (right != no_index));
      return left != no_index ? attach(left, rising_[0], Hand::Right)
                              : attach(right, rising_[0], Hand::Left);
    }
    branch(v, left, right);
  }

  /// The first interval of the sweep line that does not end to the left of v, or at it.
  [[nodiscard]] std::vector<std::uint32_t>::iterator place_of(std::uint32_t v) {
    return std::ranges::partition_point(line_, [&](std::uint32_t i) {
      const Edge& edge = edges_[intervals_[i].right_edge];
      return edge.to == v || region_.turn(edge.from, edge.to, v) < 0;
    });
  }

  /// A lone point is a hole without extent: the interval splits there, and merges at once.
  void pass_lone_point(std::uint32_t v, std::uint32_t e) {
    const auto place = place_of(v);
    assert(place != line_.end());
    const std::uint32_t left = swept_.interval_of[e] = *place;
    const std::uint32_t right = split(left, v);
    line_.insert(place + 1, right);
    merge(left, right);
  }

  /// Several edges rise from v. The outermost continue `left` and `right`, and the rest open new
  /// intervals in pairs.
  void branch(std::uint32_t v, std::uint32_t left, std::uint32_t right) {
    sort_rising();
    auto place = place_of(v);
    if (left == no_index && edges_[rising_.front()].from == v) {  // v is inside an interval.
      assert(place != line_.end());
      left = *place;
      right = split(left, v);
      place = line_.insert(place + 1, right);
    }
    std::span<const std::uint32_t> edges = rising_;
    if (left != no_index) attach(left, edges.front(), Hand::Right), edges = edges.subspan(1);
    if (right != no_index)
      attach(right, edges.back(), Hand::Left), edges = edges.first(edges.size() - 1);
    assert(edges.size() % 2 == 0);
    for (; !edges.empty(); edges = edges.subspan(2)) {
      slab_.first_edges.push_back(edges[0]);
      place = line_.insert(place, open(funnels_.start(v), edges[0], edges[1])) + 1;
    }
  }

  std::uint32_t new_interval(Funnel funnel) {
    intervals_.push_back({no_index, no_index, funnel, {}});
    return static_cast<std::uint32_t>(intervals_.size() - 1);
  }

  std::uint32_t open(Funnel funnel, std::uint32_t left_edge, std::uint32_t right_edge) {
    const std::uint32_t i = new_interval(funnel);
    attach(i, left_edge, Hand::Left);
    attach(i, right_edge, Hand::Right);
    return i;
  }

  void attach(std::uint32_t i, std::uint32_t e, Hand hand) {
    (hand == Hand::Left ? intervals_[i].left_edge : intervals_[i].right_edge) = e;
    if (upper_end(e) < end_) swept_.interval_of[e] = i;
  }

  /// v is the next vertex on the side `hand` of an interval.
  void advance(std::uint32_t i, std::uint32_t v, Hand hand) {
    Interval& interval = intervals_[i];
    std::uint32_t side = interval.side(hand);
    if (!interval.second.empty()) {
      if (hand == Hand::Left) std::swap(interval.funnel, interval.second);
      const std::uint32_t diagonal = funnels_.new_diagonal();
      funnels_.close(std::exchange(interval.second, {}), v, diagonal, side, i);
      side = diagonal;
    }
    funnels_.push(interval.funnel, v, hand, side, i);
  }

  void close(std::uint32_t i, std::uint32_t v) {
    const Interval& interval = intervals_[i];
    const std::uint32_t left = interval.side(Hand::Left);
    const std::uint32_t right = interval.side(Hand::Right);
    if (!interval.second.empty()) {
      const std::uint32_t diagonal = funnels_.new_diagonal();
      funnels_.close(interval.funnel, v, diagonal, left, i);
      funnels_.close(interval.second, v, diagonal, right, i);
    } else if (interval.funnel.hand == Hand::Left) {
      funnels_.close(interval.funnel, v, left, right, i);
    } else {
      funnels_.close(interval.funnel, v, right, left, i);
    }
    line_.erase(std::ranges::find(line_, i));
  }

  void merge(std::uint32_t left, std::uint32_t right) {
    intervals_[left].second = intervals_[right].funnel;
    attach(left, intervals_[right].right_edge, Hand::Right);
    slab_.meetings.push_back({left, right});
    line_.erase(std::ranges::find(line_, right));
  }

  /// Splits an interval at a vertex inside it, and returns the new interval on the right.
  std::uint32_t split(std::uint32_t left, std::uint32_t v) {
    const std::uint32_t right = new_interval(std::exchange(intervals_[left].second, {}));
    Funnel& on_left = intervals_[left].funnel;
    Funnel& on_right = intervals_[right].funnel;
    if (on_right.empty() && !on_left.empty()) {
      // Join v to the latest vertex; the chain goes opposite it.
      on_right = funnels_.start(funnels_.top_of(on_left));
      if (on_left.hand == Hand::Left) std::swap(on_left, on_right);
    }
    const std::uint32_t diagonal = funnels_.new_diagonal();
    funnels_.push(on_left, v, Hand::Right, diagonal, left);
    funnels_.push(on_right, v, Hand::Left, diagonal, left);
    slab_.meetings.push_back({left, right});
    attach(right, intervals_[left].right_edge, Hand::Right);
    return right;
  }

  const RankedRegion& region_;
  SweptEdges& swept_;
  std::span<const Edge> edges_;
  std::uint32_t begin_;
  std::uint32_t end_;
  Funnels funnels_;
  std::vector<Interval> intervals_;
  std::vector<std::uint32_t> line_;  // The open intervals, from left to right.
  std::vector<std::uint32_t> rising_;
  SweptSlab slab_;
};

}  // namespace

SweptEdges::SweptEdges(std::span<const Edge> all, std::size_t vertex_count)
    : edges(all),
      incident(group_sorted(vertex_count, all.size(),
                            [&](std::uint32_t e, const auto& add) {
                              add(all[e].from, e);
                              add(all[e].to, e);
                            })),
      interval_of(filled<std::uint32_t>(all.size())) {}

SweptSlab sweep_slab(const RankedRegion& region, SweptEdges& edges, std::uint32_t begin,
                     std::uint32_t end) {
  return MonotoneSweep(region, edges, begin, end).run();
}

}  // namespace polychain
