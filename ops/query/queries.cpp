// Comparisons of point sets, and linear optimisation over them.
//
// A comparison asks whether a Boolean is empty. A maximum is the best vertex of the boundary, if
// there is one. Otherwise it takes an LP for each cell whose box could beat the best so far. An
// unexpanded difference is searched instead (unexpanded.h).
#include <algorithm>
#include <utility>

#include <polychain/error.h>
#include <polychain/queries.h>

#include "bsp/local/tree_measures.h"
#include "kernel/numeric/elimination.h"
#include "kernel/parallel/parallel.h"
#include "kernel/support/job.h"
#include "ops/chains/tree_sums.h"
#include "ops/evaluate/facet_tree_solid.h"
#include "ops/polyhedra/solid_cells.h"
#include "ops/query/convex_distance.h"
#include "ops/query/unexpanded.h"

namespace polychain {
namespace {

Number value_at(const Point& objective, const Point& point) {
  Number value;
  for (std::size_t i = 0; i < point.size(); ++i) value = value + objective[i] * point[i];
  return value;
}

Point along(int dimension, int axis, int sign) {
  Point direction(dimension);
  direction[axis] = sign;
  return direction;
}

/// The half-space objective . x >= value.
Hyperplane at_least(const Point& objective, const Number& value) {
  Row row = to_row(objective, -value);
  negate(row);
  return with_approximation(std::move(row));
}

void keep_greater(std::optional<Maximum>& best, const Point& objective, Point point) {
  const Number value = value_at(objective, point);
  if (!best || std::tie(value, point) > std::tie(best->value, best->point)) {
    best = {value, std::move(point)};
  }
}

/// Only the vertices that the doubles cannot rule out are made exact.
std::optional<Maximum> best_vertex(const Boundary& boundary, const Point& objective) {
  ExactPlane direction;
  std::ranges::move(to_row(objective, 0), direction.begin());
  const bool is_level = objective == Point(objective.size());
  const ApproximatePlane plane = is_level ? ApproximatePlane() : approximate(direction);
  const auto bound = [&](std::uint32_t vertex, int sign) {
    const IntervalPoint& approx = boundary.approx(vertex);
    return plane.value_at(approx) + sign * 2 * plane.error_at(approx);
  };
  double reached = -infinity;
  for (std::uint32_t i = 0; i < boundary.vertex_count(); ++i)
    reached = std::max(reached, bound(i, -1));
  std::optional<Maximum> best;
  for (std::uint32_t i = 0; i < boundary.vertex_count(); ++i) {
    if (bound(i, 1) < reached) continue;
    keep_greater(best, objective, to_point(boundary.point(i), boundary.dimension()));
  }
  return best;
}

std::optional<Point> best_point(const CellAlgebra& algebra, std::span<const HalfSpace> half_spaces,
                                const Point& objective) {
  const Row direction = to_row(objective, 0);
  const auto point =
      algebra.feasibility().maximum(half_spaces, std::span(direction).first(objective.size()));
  return point ? std::optional(to_point(*point, algebra.dimension())) : std::nullopt;
}

/// The lexicographically greatest of the points of a cell that are as good as `point`, skipping the
/// coordinates that have no greatest value.
Point break_ties(const CellAlgebra& algebra, HalfSpaces face, const Point& objective, Point point) {
  std::vector<Hyperplane> floors;
  floors.reserve(point.size() + 1);  // `face` holds pointers into it.
  face.push_back({&floors.emplace_back(at_least(objective, value_at(objective, point)))});
  for (int axis = 0; axis < algebra.dimension(); ++axis) {
    const Point direction = along(algebra.dimension(), axis, 1);
    if (auto better = best_point(algebra, face, direction)) {
      point = std::move(*better);
      face.push_back({&floors.emplace_back(at_least(direction, point[axis]))});
    }
  }
  return point;
}

/// The best corner of a cell that has kept its generators, unless a direction among them gains.
std::optional<Point> best_generator(std::span<const Row> generators, const Point& objective) {
  const Row direction = to_row(objective, 0);
  const Row* best = nullptr;
  Integer best_value;
  Integer value;
  for (const Row& generator : generators) {
    set_dot_product(value, direction, generator);
    if (sgn(generator.back()) == 0 && sgn(value) > 0) return std::nullopt;
    if (best != nullptr &&
        (sgn(generator.back()) == 0 || value * best->back() <= best_value * generator.back()))
      continue;
    best = &generator;
    best_value = value;
  }
  return to_point(*best, static_cast<int>(objective.size()));
}

std::optional<Maximum> best_of_cells(const CellAlgebra& algebra, const Cells& cells,
                                     const Point& objective, bool breaks_ties) {
  for_each_index(cells.size(), 4,
                 [&](std::size_t i) { static_cast<void>(algebra.box(*cells[i])); });
  std::optional<Maximum> best;
  std::vector<std::pair<Cell*, Point>> winners;
  Hyperplane record;
  for (const CellPtr& cell : cells) {
    checkpoint();
    if (best && HalfSpace{&record, -1}.surely_holds(algebra.box(*cell))) continue;
    const std::vector<Row>* generators = cell->caches().generators.peek();
    const auto point = generators != nullptr
                           ? best_generator(*generators, objective)
                           : best_point(algebra, algebra.facet_half_spaces(*cell), objective);
    if (!point) throw UnboundedError("the solid is unbounded in that direction");
    const Number value = value_at(objective, *point);
    if (!best || value > best->value) {
      best = {value, *point};
      record = at_least(objective, value);
      winners.clear();
    }
    if (breaks_ties && value == best->value) winners.emplace_back(cell.get(), *point);
  }
  for (const auto& [cell, point] : winners) {
    keep_greater(best, objective,
                 break_ties(algebra, algebra.facet_half_spaces(*cell), objective, point));
  }
  return best;
}

/// A direction in which a region and the objective go on without end.
/// \pre There is one.
Optimum endless_direction(const CellAlgebra& algebra, std::span<const HalfSpace> region,
                          const Point& objective) {
  const Row gains = to_row(objective, 0);
  return {{}, recession_direction(algebra, region, std::span(gains).first(objective.size()))};
}

/// Breaking ties takes d more LPs, so only a second search does that, where the value is the best.
std::optional<Maximum> best_by_search(const CellAlgebra& algebra, const FormulaSearch& search,
                                      const Point& objective, bool breaks_ties) {
  const auto best_with_ties_at = [&](const std::optional<Number>& tied) {
    const std::optional<Optimum> best = search.best([&](std::span<const HalfSpace> region) {
      std::optional<Point> point = best_point(algebra, region, objective);
      if (!point) return endless_direction(algebra, region, objective);
      const Number value = value_at(objective, *point);
      std::vector<Rational> rank{value.rational()};
      if (value == tied) {
        point = break_ties(algebra, {region.begin(), region.end()}, objective, *point);
        for (const Number& x : *point) rank.push_back(x.rational());
      }
      return Optimum{std::move(rank), to_row(*point, 1)};
    });
    if (!best) return std::optional<Maximum>();
    if (best->rank.empty()) throw UnboundedError("the solid is unbounded in that direction");
    return std::optional(
        Maximum{Number(best->rank.front()), to_point(best->point, algebra.dimension())});
  };
  const std::optional<Maximum> best = best_with_ties_at(std::nullopt);
  return best && breaks_ties ? best_with_ties_at(best->value) : best;
}

bool is_bounded_by_search(const CellAlgebra& algebra, const FormulaSearch& search) {
  for (int i = 0; i < 2 * algebra.dimension(); ++i) {
    const Point direction = along(algebra.dimension(), i / 2, i % 2 == 0 ? -1 : 1);
    const auto if_endless = [&](std::span<const HalfSpace> region) -> std::optional<Optimum> {
      if (best_point(algebra, region, direction)) return std::nullopt;
      return endless_direction(algebra, region, direction);
    };
    if (search.best(if_endless)) return false;
  }
  return true;
}

std::optional<Maximum> best_of(const Solid& solid, const Point& objective, bool breaks_ties) {
  if (const Unexpanded* expression = unexpanded(solid)) {
    return with_search(solid, *expression,
                       [&](const CellAlgebra& algebra, const FormulaSearch& search) {
                         return best_by_search(algebra, search, objective, breaks_ties);
                       });
  }
  if (const Boundary* boundary = bounded_boundary(solid)) return best_vertex(*boundary, objective);
  return with_cells(solid, [&](const CellAlgebra& algebra, const Cells& cells) {
    return best_of_cells(algebra, cells, objective, breaks_ties);
  });
}

}  // namespace

bool is_empty(const Solid& solid) {
  if (const Unexpanded* expression = unexpanded(solid)) {
    return with_search(solid, *expression, [](const CellAlgebra&, const FormulaSearch& search) {
      return !search.has_interior();
    });
  }
  return workspace_of(solid).is_empty(*evaluation_of(solid).chain);
}

bool is_bounded(const Solid& solid) {
  if (const Unexpanded* expression = unexpanded(solid)) {
    return with_search(solid, *expression, is_bounded_by_search);
  }
  return is_bounded(workspace_of(solid), *Access::node(solid));
}

bool intersects(const Solid& a, const Solid& b) { return !is_empty(a & b); }

bool is_subset(const Solid& part, const Solid& whole) { return is_empty(part - whole); }

bool is_equal(const Solid& a, const Solid& b) { return is_subset(a, b) && is_subset(b, a); }

std::optional<Box> bounding_box(const Solid& solid) {
  if (!is_bounded(solid)) throw UnboundedError("the solid is unbounded");
  if (is_empty(solid)) return std::nullopt;
  const bool is_expanded = unexpanded(solid) == nullptr;
  if (is_expanded) {
    if (auto summed = summed_box(workspace_of(solid), *evaluation_of(solid).chain)) return summed;
  }
  Box box;
  const auto tree = is_expanded ? evaluation_of(solid).tree : nullptr;
  const auto extreme = [&](int axis, int sign) {
    return tree ? Number(extreme_of(tree->tree(), axis, sign))
                : best_of(solid, along(solid.dimension(), axis, sign), false)->value;
  };
  for (int axis = 0; axis < solid.dimension(); ++axis) {
    box.min.push_back(-extreme(axis, -1));
    box.max.push_back(extreme(axis, 1));
  }
  return box;
}

std::optional<Number> greatest_value(const Solid& solid, const Point& objective) {
  const std::optional<Maximum> best = best_of(solid, objective, false);
  return best ? std::optional(best->value) : std::nullopt;
}

std::optional<Maximum> maximize(const Solid& solid, const Point& objective) {
  require_dimension(objective, solid.dimension(), "the objective");
  return best_of(solid, objective, true);
}

}  // namespace polychain
