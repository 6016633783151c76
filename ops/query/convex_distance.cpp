// The distance is the least norm in the polyhedron b - a. As in the method of Gilbert, Johnson and
// Keerthi (1988), that is never built: the support maps yield its generators as they are needed.
//
// In homogeneous coordinates, points and directions alike span a cone, and the point of that cone
// nearest to e = (0, ..., 0, 1) stands for the point of least norm. Finding it is a non-negative
// least-squares problem, solved by the active-set method of Lawson and Hanson ("Solving Least
// Squares Problems", 1974). The active generators are independent, and the projection of e on their
// span has positive weights. Its distance from e only falls, so in exact arithmetic no set recurs.
#include "ops/query/convex_distance.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "kernel/numeric/elimination.h"
#include "kernel/support/job.h"

namespace polychain {
namespace {

/// A generator of b - a, with its weight.
struct GapGenerator {
  Row gap;
  Row on_a;  // Its part in a, with the same last entry.
  Rational weight{};
};

/// The generator that gains most against `gap`, which has no last entry.
GapGenerator generator_against(Row gap, const SupportMap& a, const SupportMap& b) {
  Row on_a = a(gap);
  negate(gap);
  Row on_b = sgn(on_a.back()) == 0 ? Row(on_a.size()) : b(gap);
  if (sgn(on_b.back()) == 0 && sgn(on_a.back()) != 0) on_a = Row(on_b.size());
  if (on_a.back() != on_b.back()) {
    const Integer below = on_a.back();
    for (Integer& x : on_a) x *= on_b.back();
    for (Integer& x : on_b) x *= below;
  }
  for (std::size_t i = 0; i < gap.size(); ++i) on_b[i] -= on_a[i];
  return {std::move(on_b), std::move(on_a)};
}

/// The weights of the projection of e on the span of the generators, from the normal equations.
std::vector<Rational> projection_weights(std::span<const GapGenerator> active) {
  const std::size_t count = active.size();
  std::vector<Row> system(count + 1, Row(count));
  for (std::size_t j = 0; j < count; ++j) {
    for (std::size_t i = 0; i <= j; ++i) {
      set_dot_product(system[j][i], active[i].gap, active[j].gap);
      system[i][j] = system[j][i];
    }
    system[count][j] = -active[j].gap.back();
  }
  std::vector<const Row*> columns(system.size());
  std::ranges::transform(system, columns.begin(), [](const Row& column) { return &column; });
  const Row solution = dependency({columns, count});
  std::vector<Rational> weights(count);
  for (std::size_t j = 0; j < count; ++j) weights[j] = ratio(solution[j], solution.back());
  return weights;
}

/// Moves the weights to those of the projection, and drops each generator that reaches zero.
void settle_weights(std::vector<GapGenerator>& active) {
  while (true) {
    std::vector<Rational> target = projection_weights(active);
    std::optional<Rational> step;
    for (std::size_t j = 0; j < active.size(); ++j) {
      if (sgn(target[j]) > 0) continue;
      const Rational room = active[j].weight / (active[j].weight - target[j]);
      if (!step || room < *step) step = room;
    }
    for (std::size_t j = 0; j < active.size(); ++j) {
      Rational& weight = active[j].weight;
      weight = step ? Rational(weight + *step * (target[j] - weight)) : std::move(target[j]);
    }
    if (!step) return;
    std::erase_if(active, [](const GapGenerator& g) { return sgn(g.weight) == 0; });
  }
}

/// The weighted sum of the generators, times its own `weight` to make it integers.
GapGenerator weighted_sum(std::span<const GapGenerator> active) {
  std::vector<Rational> weights(active.size() + 1, 1);
  std::ranges::transform(active, weights.begin(), &GapGenerator::weight);
  const Row factors = clear_denominators(weights);
  const std::size_t size = active.front().gap.size();
  GapGenerator total{Row(size), Row(size), factors.back()};
  for (std::size_t j = 0; j < active.size(); ++j) {
    for (std::size_t i = 0; i < size; ++i) {
      add_product(total.gap[i], factors[j], active[j].gap[i]);
      add_product(total.on_a[i], factors[j], active[j].on_a[i]);
    }
  }
  return total;
}

}  // namespace

NearestPair nearest_pair(int dimension, const SupportMap& a, const SupportMap& b) {
  std::vector<GapGenerator> active{generator_against(Row(dimension), a, b)};
  while (true) {
    checkpoint();
    settle_weights(active);
    GapGenerator best = weighted_sum(active);
    Row gap(best.gap.begin(), best.gap.end() - 1);
    Integer square;
    set_dot_product(square, gap, gap);
    if (sgn(square) != 0) {
      make_primitive(gap);
      GapGenerator next = generator_against(std::move(gap), a, b);
      // It helps if it has a positive part along the way from the projection to e.
      Integer overlap;
      set_dot_product(overlap, next.gap, best.gap);
      if (next.gap.back() * best.weight.get_num() > overlap) {
        active.push_back(std::move(next));
        continue;
      }
    }
    const Rational squared_distance = ratio(square, best.gap.back() * best.gap.back());
    for (int i = 0; i < dimension; ++i) best.gap[i] += best.on_a[i];
    return {std::move(best.on_a), std::move(best.gap), squared_distance};
  }
}

SupportMap support_map(const CellAlgebra& algebra, Cell& cell) {
  return [&algebra, facets = algebra.facet_half_spaces(cell)](std::span<const Integer> direction) {
    std::optional<Row> point = algebra.feasibility().maximum(facets, direction);
    if (!point) return recession_direction(algebra, facets, direction);
    make_primitive(*point);
    return std::move(*point);
  };
}

Row recession_direction(const CellAlgebra& algebra, std::span<const HalfSpace> region,
                        std::span<const Integer> objective) {
  std::vector<Row> rows = rows_of(region);
  for (Row& row : rows) row.back() = 0;
  rows.emplace_back(objective.begin(), objective.end()).emplace_back(-1);
  const std::vector<Hyperplane> cone = with_approximations(std::move(rows));
  Row found = *algebra.feasibility().maximum(half_spaces_of(cone), objective);
  found.back() = 0;
  make_primitive(found);
  return found;
}

}  // namespace polychain
