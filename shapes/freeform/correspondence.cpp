// Loops are paired by their boxes, nearest first, with each profile scaled to the unit square.
//
// Two convex loops are merged by the directions of their edges, exactly, which gives the sides of
// their hull. For any others, the joins are the cheapest path through the grid of all pairs of
// vertices (Fuchs, Kedem and Uselton, "Optimal Surface Reconstruction from Planar Contours", 1977).
// A join costs the squared difference of its ends in place and in normal, again in the unit square,
// so a loop and a moved or stretched copy are joined corner to corner.
#include "shapes/freeform/correspondence.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>
#include <utility>

#include "kernel/geometry/coordinates.h"
#include "kernel/geometry/point_tree.h"
#include "kernel/support/job.h"
#include "kernel/surface/convexity.h"

namespace polychain {
namespace {

using Index = std::uint32_t;
/// The two corners of a box, or a place and a normal.
using Traits = std::array<double, 4>;

/// Keeps the two sides of a thin wall apart, without outweighing the place of a vertex.
constexpr double normal_weight = 0.25;
/// Of a larger grid, only a band around the pairs at equal shares of the perimeter is searched.
constexpr std::size_t grid_budget = 1 << 22;
constexpr std::size_t least_band = 16;
constexpr std::size_t starts_to_try = 64;

double dissimilarity(const Traits& a, const Traits& b) {
  double total = 0;
  for (int i = 0; i < 4; ++i) total += (a[i] - b[i]) * (a[i] - b[i]);
  return total;
}

/// The position of the candidate that is most alike. Of several, the first.
std::size_t most_alike(const Traits& wanted, std::span<const Traits> candidates) {
  checkpoint();
  const auto cost = [&](const Traits& candidate) { return dissimilarity(wanted, candidate); };
  return std::ranges::min_element(candidates, {}, cost) - candidates.begin();
}

Vec3 within_unit_square(const Vec3& point, const DoubleBox& box) {
  const Vec3 size = box.high - box.low;
  return {(point[0] - box.low[0]) / (size[0] + tiny), (point[1] - box.low[1]) / (size[1] + tiny),
          0};
}

/// Some loops of a profile that still lack a counterpart.
struct LoopPool {
  std::vector<Index> loops;
  std::vector<Traits> boxes;

  void add(const Profile& profile, Index loop, const DoubleBox& frame) {
    const DoubleBox box = box_of(profile.points, profile.loops[loop]);
    const Vec3 low = within_unit_square(box.low, frame);
    const Vec3 high = within_unit_square(box.high, frame);
    loops.push_back(loop);
    boxes.push_back({low[0], low[1], high[0], high[1]});
  }

  Index take(std::size_t i) {
    const Index loop = loops[i];
    loops.erase(loops.begin() + static_cast<std::ptrdiff_t>(i));
    boxes.erase(boxes.begin() + static_cast<std::ptrdiff_t>(i));
    return loop;
  }
};

LoopPool outer_loops(const Profile& profile) {
  if (profile.is_empty()) return {};
  const DoubleBox frame = box_of(profile.points, profile.loops.items);
  LoopPool pool;
  for (Index loop = 0; loop < profile.loops.size(); ++loop) {
    if (!profile.is_hole[loop]) pool.add(profile, loop, frame);
  }
  return pool;
}

LoopPool holes_in(const Profile& profile, Index outer) {
  const DoubleBox frame = box_of(profile.points, profile.loops[outer]);
  LoopPool pool;
  for (Index loop = outer + 1; loop < profile.loops.size() && profile.is_hole[loop]; ++loop)
    pool.add(profile, loop, frame);
  return pool;
}

/// Adds pairs of loops that are each other's nearest, until none is left. False if counts differ.
bool pair_off(LoopPool lower, LoopPool upper, std::vector<Counterparts>& pairs) {
  if (lower.loops.size() != upper.loops.size()) return false;
  for (std::size_t i = 0; !lower.loops.empty();) {
    const std::size_t j = most_alike(lower.boxes[i], upper.boxes);
    const std::size_t rival = most_alike(upper.boxes[j], lower.boxes);
    if (std::exchange(i, rival) != rival) continue;
    pairs.push_back({lower.take(i), upper.take(j)});
    i = 0;
  }
  return true;
}

/// A loop from a chosen vertex on, with that vertex again at its end.
std::vector<Index> unrolled(std::span<const Index> loop, std::size_t start) {
  std::vector<Index> path(loop.size() + 1);
  for (std::size_t i = 0; i < path.size(); ++i) path[i] = loop[(start + i) % loop.size()];
  return path;
}

/// \pre Both loops are strictly convex, and turn in the sense of `sign`.
std::vector<Counterparts> merge_by_direction(const FilteredPoints& lower, std::span<const Index> a,
                                             const FilteredPoints& upper, std::span<const Index> b,
                                             int sign) {
  const auto from_least = [](const FilteredPoints& points, std::span<const Index> loop) {
    const auto is_less = [&](Index p, Index q) { return points.compare(p, q) < 0; };
    return unrolled(loop, std::ranges::min_element(loop, is_less) - loop.begin());
  };
  const std::vector<Index> p = from_least(lower, a);
  const std::vector<Index> q = from_least(upper, b);
  std::vector<Counterparts> joins{{p[0], q[0]}};
  for (std::size_t i = 0, j = 0; i < a.size() || j < b.size();) {
    int order = i == a.size() ? -1 : 1;
    if (i < a.size() && j < b.size()) {
      const ExactPoint u = difference(lower.exact(p[i + 1]), lower.exact(p[i]));
      const ExactPoint v = difference(upper.exact(q[j + 1]), upper.exact(q[j]));
      order = sign * cmp(u[0] * v[1], u[1] * v[0]);
    }
    i += order >= 0 ? 1 : 0;
    j += order <= 0 ? 1 : 0;
    joins.push_back({p[i], q[j]});
  }
  return joins;
}

std::vector<Traits> vertex_traits(const FilteredPoints& points, std::span<const Index> loop) {
  const DoubleBox box = box_of(points, loop);
  const auto at = [&](std::size_t i) {
    return within_unit_square(points.centre(loop[i % loop.size()]), box);
  };
  std::vector<Traits> traits(loop.size());
  for (std::size_t i = 0; i < loop.size(); ++i) {
    const Vec3 place = at(i);
    traits[i] = {place[0], place[1], 0, 0};
    for (const Vec3& edge : {place - at(i + loop.size() - 1), at(i + 1) - place}) {
      const double scale = normal_weight / 2 / (std::sqrt(dot(edge, edge)) + tiny);
      traits[i][2] += scale * edge[1];
      traits[i][3] -= scale * edge[0];
    }
  }
  return traits;
}

/// For each vertex of an unrolled loop, the share of the perimeter before it.
std::vector<double> perimeter_shares(std::span<const Traits> path) {
  std::vector<double> shares(path.size());
  for (std::size_t i = 1; i < path.size(); ++i) {
    const Vec3 edge{path[i][0] - path[i - 1][0], path[i][1] - path[i - 1][1], 0};
    shares[i] = shares[i - 1] + std::sqrt(dot(edge, edge)) + tiny;
  }
  const double perimeter = shares.back();
  for (double& share : shares) share /= perimeter;
  return shares;
}

/// The cheapest way from the first positions of two unrolled loops to their last, backwards.
std::vector<Counterparts> cheapest_path(std::span<const Traits> a, std::span<const Traits> b) {
  enum class Move : std::uint8_t { Both, Lower, Upper };
  const std::vector<double> rows = perimeter_shares(a);
  const std::vector<double> columns = perimeter_shares(b);
  const auto column_at = [&](std::size_t i) -> std::size_t {
    return i < a.size() ? std::ranges::lower_bound(columns, rows[i]) - columns.begin() : b.size();
  };
  const std::size_t band = least_band + grid_budget / a.size();
  JaggedArray<Move> moves;
  std::vector<std::size_t> firsts(a.size());
  std::vector<double> costs;  // Of the last row, from its first column on.
  for (std::size_t i = 0; i < a.size(); ++i) {
    checkpoint();
    const std::vector<double> before = std::exchange(costs, {});
    const auto cost_before = [&](std::size_t j) {
      return i > 0 && j - firsts[i - 1] < before.size() ? before[j - firsts[i - 1]] : infinity;
    };
    firsts[i] = std::max(column_at(i), band) - band;
    const std::size_t end = std::min(column_at(i + 1) + band, b.size());
    for (std::size_t j = firsts[i]; j < end; ++j) {
      const std::array ways{i + j == 0 ? 0 : cost_before(j - 1), cost_before(j),
                            costs.empty() ? infinity : costs.back()};
      const auto* best = std::ranges::min_element(ways);
      costs.push_back(*best + dissimilarity(a[i], b[j]));
      moves.items.push_back(static_cast<Move>(best - ways.begin()));
    }
    moves.close();
  }
  std::vector<Counterparts> path{
      {static_cast<Index>(a.size() - 1), static_cast<Index>(b.size() - 1)}};
  while (path.back() != Counterparts{0, 0}) {
    const auto [i, j] = path.back();
    const Move move = moves[i][j - firsts[i]];
    path.push_back({move == Move::Upper ? i : i - 1, move == Move::Lower ? j : j - 1});
  }
  return path;
}

std::vector<Counterparts> join_by_likeness(const FilteredPoints& lower, std::span<const Index> a,
                                           const FilteredPoints& upper, std::span<const Index> b) {
  std::array traits{vertex_traits(lower, a), vertex_traits(upper, b)};
  std::array<std::size_t, 2> starts{};
  double least = infinity;
  for (std::size_t i = 0; i < a.size(); i += 1 + a.size() / starts_to_try) {
    const std::size_t j = most_alike(traits[0][i], traits[1]);
    const double cost = dissimilarity(traits[0][i], traits[1][j]);
    if (cost < least) least = cost, starts = {i, j};
  }
  for (int k = 0; k < 2; ++k) {
    std::ranges::rotate(traits[k], traits[k].begin() + static_cast<std::ptrdiff_t>(starts[k]));
    traits[k].push_back(traits[k].front());
  }
  std::vector<Counterparts> joins = cheapest_path(traits[0], traits[1]);
  std::ranges::reverse(joins);
  for (auto& [i, j] : joins) i = a[(starts[0] + i) % a.size()], j = b[(starts[1] + j) % b.size()];
  return joins;
}

}  // namespace

std::optional<std::vector<Counterparts>> match_loops(const Profile& lower, const Profile& upper) {
  std::vector<Counterparts> outlines;
  if (!pair_off(outer_loops(lower), outer_loops(upper), outlines)) return std::nullopt;
  std::vector<Counterparts> pairs = outlines;
  for (const auto [below, above] : outlines) {
    if (!pair_off(holes_in(lower, below), holes_in(upper, above), pairs)) return std::nullopt;
  }
  return pairs;
}

std::vector<Counterparts> match_vertices(const Profile& lower, const Profile& upper,
                                         Counterparts loops) {
  const std::span<const Index> a = lower.loops[loops[0]];
  const std::span<const Index> b = upper.loops[loops[1]];
  const int sign = convex_turn(lower.points, a);
  return sign != 0 && sign == convex_turn(upper.points, b)
             ? merge_by_direction(lower.points, a, upper.points, b, sign)
             : join_by_likeness(lower.points, a, upper.points, b);
}

}  // namespace polychain
