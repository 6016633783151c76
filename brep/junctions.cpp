#include "brep/junctions.h"

#include <algorithm>
#include <bit>

#include "kernel/concatenate.h"
#include "kernel/parallel.h"
#include "kernel/sort.h"

namespace polychain {
namespace {

/// Puts two zero bits after each of the low 17.
std::uint64_t spread(std::uint64_t x) {
  x = (x | x << 32) & 0x001f'0000'0000'ffff;
  x = (x | x << 16) & 0x001f'0000'ff00'00ff;
  x = (x | x << 8) & 0x100f'00f0'0f00'f00f;
  x = (x | x << 4) & 0x10c3'0c30'c30c'30c3;
  return (x | x << 2) & 0x1249'2492'4924'9249;
}

/// The surroundings of an edge, for quick rejection.
class Corridor {
 public:
  Corridor(const Ball& a, const Ball& b)
      : box_(Bounds::around(2, [&](std::size_t i) { return i == 0 ? a : b; })),
        start_(a.centre),
        step_(b.centre - a.centre),
        width_(2 * (a.error + b.error) + 0x1p-46 * (max_norm(a.centre) + max_norm(b.centre))) {}

  [[nodiscard]] bool may_meet(const Bounds& box) const {
    if (!box_.meets(box)) return false;
    Vec3 centre;
    Vec3 half;
    for (int axis = 0; axis < 3; ++axis) {
      half[axis] = (double{box.high[axis]} - box.low[axis]) / 2;
      centre[axis] = box.low[axis] + half[axis];
    }
    return is_near_line(centre, half);
  }

  [[nodiscard]] bool may_meet(const Ball& ball) const {
    return is_near_line(ball.centre, {ball.error, ball.error, ball.error});
  }

 private:
  /// Whether none of the three planes through the line along an axis separates it from a box.
  [[nodiscard]] bool is_near_line(const Vec3& centre, const Vec3& half) const {
    const Vec3 distance = cross(centre - start_, step_);
    for (int axis = 0; axis < 3; ++axis) {
      const int u = (axis + 1) % 3;
      const int v = (axis + 2) % 3;
      const double reach =
          (half[u] + width_) * std::abs(step_[v]) + (half[v] + width_) * std::abs(step_[u]);
      if (std::abs(distance[axis]) > reach * slack) return false;
    }
    return true;
  }

  Bounds box_;
  Vec3 start_;
  Vec3 step_;
  double width_;
};

/// A hierarchy of boxes over points in Morton order.
class PointTree {
 public:
  PointTree(const PointPool& pool, std::span<const std::uint32_t> points)
      : entries_(points.size()) {
    const auto ball_at = [&](std::size_t i) -> const Ball& { return pool.ball(points[i]); };
    all_ = Bounds::around(points.size(), ball_at);
    scale_ = last_cell / std::max({all_.extent(0), all_.extent(1), all_.extent(2)});
    std::vector<double> codes(points.size());
    for_each_index(points.size(), 8192, [&](std::size_t i) {
      codes[i] = static_cast<double>(code_of(ball_at(i).centre));
    });
    const std::vector<std::uint32_t> order = sorted_order(codes);
    for_each_index(points.size(), 8192, [&](std::size_t i) {
      const std::uint32_t j = order[i];
      entries_[i] = {ball_at(j), points[j], 0, static_cast<std::uint64_t>(codes[j])};
    });
    for (const Entry& entry : entries_) max_error_ = std::max(max_error_, entry.ball.error);
    nodes_.reserve(points.size() / 2);
    build(0, static_cast<std::uint32_t>(points.size()), 0, ~std::uint64_t{0});
  }

  [[nodiscard]] std::size_t size() const { return entries_.size(); }
  [[nodiscard]] std::uint32_t point(std::size_t i) const { return entries_[i].point; }

  /// Calls `visit` with each point that may lie on the way from point(start) to `end`.
  template <class Visit>
  void for_each_near(std::size_t start, const Ball& end, const Visit& visit) const {
    const Corridor corridor(entries_[start].ball, end);
    const std::uint32_t top = node_around(entries_[start], end);
    for (std::uint32_t i = top; i < nodes_[top].after;) {
      const Node& node = nodes_[i];
      if (!corridor.may_meet(node.box)) {
        i = node.after;
        continue;
      }
      if (++i != node.after) continue;
      for (const Entry& entry : std::span(entries_).subspan(node.begin, node.size)) {
        if (corridor.may_meet(entry.ball)) visit(entry.point);
      }
    }
  }

 private:
  static constexpr double last_cell = 0x1.fffp16;

  struct Entry {
    Ball ball;
    std::uint32_t point;
    std::uint32_t leaf;
    std::uint64_t code;
  };
  struct Node {
    Bounds box;
    std::uint32_t begin;
    std::uint32_t size;
    std::uint32_t after;  // The next node that is not below this one.
    std::uint32_t parent;
    std::uint64_t reach;  // It has every point whose code differs from its own in lower bits only.
  };

  [[nodiscard]] std::uint64_t code_of(const Vec3& point) const {
    std::uint64_t code = 0;
    for (int axis = 0; axis < 3; ++axis) {
      const double cell = std::clamp((point[axis] - all_.low[axis]) * scale_, 0.0, last_cell);
      code |= spread(static_cast<std::uint32_t>(cell)) << axis;
    }
    return code;
  }

  [[nodiscard]] std::uint32_t node_around(const Entry& start, const Ball& end) const {
    Vec3 low;
    Vec3 high;
    for (int axis = 0; axis < 3; ++axis) {
      low[axis] = std::min(start.ball.centre[axis], end.centre[axis]) - 4 * max_error_;
      high[axis] = std::max(start.ball.centre[axis], end.centre[axis]) + 4 * max_error_;
    }
    const std::uint64_t difference = (code_of(low) ^ start.code) | (code_of(high) ^ start.code);
    std::uint32_t node = start.leaf;
    while (difference >= nodes_[node].reach) node = nodes_[node].parent;
    return node;
  }

  Bounds build(std::uint32_t begin, std::uint32_t size, std::uint32_t parent, std::uint64_t reach) {
    const auto index = static_cast<std::uint32_t>(nodes_.size());
    nodes_.emplace_back();
    const auto own = std::span(entries_).subspan(begin, size);
    Bounds box{};
    if (size <= 8) {
      box = Bounds::around(size, [&](std::size_t i) { return own[i].ball; });
      for (Entry& entry : own) entry.leaf = index;
    } else {
      const std::uint64_t bit = std::bit_floor(own.front().code ^ own.back().code);
      const auto is_low = [&](const Entry& entry) { return (entry.code & bit) == 0; };
      const auto low = static_cast<std::uint32_t>(
          bit == 0 ? size / 2 : std::ranges::partition_point(own, is_low) - own.begin());
      box = build(begin, low, index, bit);
      box.add(build(begin + low, size - low, index, bit));
    }
    nodes_[index] = {box, begin, size, static_cast<std::uint32_t>(nodes_.size()), parent, reach};
    return box;
  }

  Bounds all_{};
  double scale_ = 0;
  double max_error_ = 0;
  std::vector<Entry> entries_;
  std::vector<Node> nodes_;
};

int compare(const PointPool& pool, std::uint32_t a, std::uint32_t b, int axis) {
  const double gap = pool.ball(a).centre[axis] - pool.ball(b).centre[axis];
  if (std::abs(gap) > (pool.ball(a).error + pool.ball(b).error) * slack) return gap < 0 ? -1 : 1;
  return a == b ? 0 : compare_coordinate(pool.point(a), pool.point(b), axis);
}

/// Keeps those of `points` that are strictly inside an edge, and puts them in order along it.
void keep_inside(const PointPool& pool, const Edge& edge, std::vector<std::uint32_t>& points) {
  int axis = main_axis(pool.ball(edge.to).centre - pool.ball(edge.from).centre);
  while (compare(pool, edge.from, edge.to, axis) == 0) axis = (axis + 1) % 3;
  const int forward = compare(pool, edge.from, edge.to, axis);
  const auto before = [&](std::uint32_t a, std::uint32_t b) {
    return compare(pool, a, b, axis) == forward;
  };
  const auto is_on_line = [&](std::uint32_t point) {
    return pool.are_known_collinear(edge.from, edge.to, point) ||
           (View{(axis + 1) % 3}.turn(pool, edge.from, edge.to, point) == 0 &&
            View{(axis + 2) % 3}.turn(pool, edge.from, edge.to, point) == 0);
  };
  std::erase_if(points, [&](std::uint32_t point) {
    return !before(edge.from, point) || !before(point, edge.to) || !is_on_line(point);
  });
  std::ranges::sort(points, before);
}

}  // namespace

Junctions::Junctions(const PointPool& pool, std::span<const std::uint32_t> points,
                     std::span<const Edge> edges)
    : has_junction_(pool.size()) {
  if (points.empty()) return;
  const PointTree tree(pool, points);
  auto lower_ends = group<std::uint32_t>(pool.size(), [&](const auto& add) {
    for (const Edge& edge : edges) add(std::max(edge.from, edge.to), std::min(edge.from, edge.to));
  });
  junctions_ = concatenate(map_blocks(tree.size(), 512, [&](std::size_t begin, std::size_t end) {
    std::vector<Junction> found;
    std::vector<std::uint32_t> inside;
    for (std::size_t i = begin; i < end; ++i) {
      const std::uint32_t from = tree.point(i);
      const auto ends = lower_ends[from];
      std::ranges::sort(ends);
      for (const std::uint32_t to :
           std::span(ends.begin(), std::unique(ends.begin(), ends.end()))) {
        inside.clear();
        tree.for_each_near(i, pool.ball(to), [&](std::uint32_t point) {
          if (point != from && point != to) inside.push_back(point);
        });
        if (!inside.empty()) keep_inside(pool, {from, to}, inside);
        for (const std::uint32_t point : inside) found.push_back({{from, to}, point});
      }
    }
    return found;
  }));
  std::ranges::stable_sort(junctions_, {}, &Junction::edge);
  for (const Junction& junction : junctions_) has_junction_[junction.edge.from] = true;
}

void Junctions::split(const Edge& edge, std::vector<Edge>& out) const {
  const Edge downward{std::max(edge.from, edge.to), std::min(edge.from, edge.to)};
  std::uint32_t start = edge.from;
  if (has_junction_[downward.from]) {
    const auto inside = std::ranges::equal_range(junctions_, downward, {}, &Junction::edge);
    const auto count = std::ssize(inside);
    for (std::ptrdiff_t i = 0; i < count; ++i) {
      out.push_back({start, inside[edge == downward ? i : count - 1 - i].point});
      start = out.back().to;
    }
  }
  out.push_back({start, edge.to});
}

}  // namespace polychain
