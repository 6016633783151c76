// Point location, and the index over many solids.
//
// A solid with boundary fragments is asked by a ray (locate_in_boundary.h). Any other is asked cell
// by cell, through a BoxTree. A point on the boundaries of several cells is inside if their cones
// at that point cover all directions, which a small BSP tree decides.
#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include <polychain/error.h>
#include <polychain/queries.h>

#include "bsp/local/ray_cast.h"
#include "bsp/lp/lp_bsp.h"
#include "kernel/parallel/parallel.h"
#include "ops/evaluate/facet_tree_solid.h"
#include "ops/expression/cull.h"
#include "ops/polyhedra/solid_cells.h"
#include "ops/query/locate_in_boundary.h"
#include "ops/query/unexpanded.h"

namespace polychain {
namespace {

IntervalBox box_of(const Point& point) {
  IntervalBox box;
  for (const Number& x : point) {
    box.sides.push_back(enclose(x.rational().get_num(), x.rational().get_den()));
  }
  return box;
}

IntervalBox box_of(const Solid& solid) {
  IntervalBox box = IntervalBox::nothing(solid.dimension());
  if (const Boundary* boundary = bounded_boundary(solid)) {
    for (std::uint32_t i = 0; i < boundary->vertex_count(); ++i)
      add_point(box, boundary->approx(i));
    return box;
  }
  if (evaluation_of(solid).has_facets()) return IntervalBox::everything(solid.dimension());
  return with_cells(solid, [&](const CellAlgebra& algebra, const Cells& cells) {
    for (const CellPtr& cell : cells) box.add(algebra.box(*cell));
    return box;
  });
}

Location locate_in_cells(const CellAlgebra& algebra, const Cells& near, const Point& point) {
  const Hyperplane homogeneous = with_approximation(to_row(point, 1));
  Cells cones;
  for (const CellPtr& cell : near) {
    if (!cell->is_alive()) continue;
    std::optional<HVector> cone = cone_at(algebra.table(), cell->bounds(), homogeneous);
    if (!cone) continue;
    if (cone->empty()) return Location::Inside;
    cones.push_back(std::make_shared<Cell>(std::move(*cone), Cell::State::Alive));
  }
  if (cones.size() <= 1) return cones.empty() ? Location::Outside : Location::Boundary;
  // The point is inside if the cones of the cells that touch it leave no direction free.
  Formula free;
  for (std::uint32_t i = 0; i < cones.size(); ++i) free.push_back({Term::Kind::Operand, false, i});
  free.push_back({Term::Kind::Or, true, static_cast<std::uint32_t>(cones.size())});
  return evaluate_by_lps(algebra, free, cones).empty() ? Location::Inside : Location::Boundary;
}

/// The expression culled to a point, if that at least halves it. So a query after each of many cuts
/// does not repeat all earlier ones. After a few queries on one solid, evaluating the whole is
/// likely to be cheaper, and this gives nothing.
std::optional<Solid> part_around(const Solid& solid, const Point& point) {
  const Node& node = *Access::node(solid);
  if ((solid.dimension() != 2 && solid.dimension() != 3) || node.leaf_count() < 8) return {};
  // A short step from an earlier result is local too, and what it makes lasts.
  if (const NodePtr step = node.results().shortcut.get(); step && step->leaf_count() < 8) return {};
  if (node.results().evaluation.peek() != nullptr || ++node.results().culled_queries > 8) return {};
  const IntervalPoint approx = to_interval(to_exact(point));
  if (!(sum_norm(approx.centre) < max_coordinate)) return {};
  NodePtr part = culled(node, FloatBox::around(1, [&](std::size_t) { return approx; }));
  if (!part || 2 * part->leaf_count() > node.leaf_count()) return {};
  return Access::solid(solid.space(), std::move(part));
}

Location complement(Location location) {
  if (location == Location::Boundary) return location;
  return location == Location::Inside ? Location::Outside : Location::Inside;
}

}  // namespace

std::vector<Location> locate(const Solid& solid, std::span<const Point> points) {
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (std::ssize(points[i]) == solid.dimension()) continue;
    require_dimension(points[i], solid.dimension(),
                      points.size() == 1 ? "the point" : fmt::format("point {}", i));
  }
  if (const Unexpanded* expression = unexpanded(solid)) return locate(solid, *expression, points);
  if (points.size() == 1) {
    if (const auto part = part_around(solid, points.front())) return locate(*part, points);
  }
  const auto locate_each = [&](const auto& locate_one) {
    std::vector<Location> locations(points.size());
    for_each_index(points.size(), 64, [&](std::size_t i) { locations[i] = locate_one(points[i]); });
    return locations;
  };
  const Evaluation& evaluation = evaluation_of(solid);
  const Chain& chain = *evaluation.chain;
  if (evaluation.tree) {
    return locate_each([&](const Point& point) {
      const Location location = locate(evaluation.tree->tree(), to_exact(point));
      return evaluation.is_bounded ? location : complement(location);
    });
  }
  if (const Boundary* boundary = facet_boundary(workspace_of(solid), *Access::node(solid))) {
    const BoxTree& tree = tree_over(*boundary, chain);
    return locate_each([&](const Point& point) {
      const Location location = locate(*boundary, tree, point);
      return evaluation.is_bounded ? location : complement(location);
    });
  }
  return workspace_of(solid).with_algebra(solid.dimension(), [&](const CellAlgebra& algebra) {
    if (const CellTreePtr& root = chain.tree()) {
      return locate_each(
          [&](const Point& p) { return locate_in_cells(algebra, root->cells_near(box_of(p)), p); });
    }
    const Cells& cells = chain.cells();
    const BoxTree& tree = chain.caches().cell_tree.get([&] { return algebra.tree_over(cells); });
    return locate_each([&](const Point& p) {
      Cells near;
      for (const std::uint32_t i : tree.near(box_of(p))) near.push_back(cells[i]);
      return locate_in_cells(algebra, near, p);
    });
  });
}

Location locate(const Solid& solid, const Point& point) {
  return locate(solid, std::span(&point, 1)).front();
}

bool contains(const Solid& solid, const Point& point) {
  return locate(solid, point) != Location::Outside;
}

struct SolidIndex::Data {
  std::vector<Solid> solids;
  BoxTree tree;

  /// The positions of the solids near `range` that pass a test.
  template <class Test>
  [[nodiscard]] std::vector<std::size_t> select(const IntervalBox& range, const Test& test) const {
    const std::vector<std::uint32_t> near = tree.near(range);
    std::vector<std::size_t> found(near.begin(), near.end());
    for_each_index(found.size(), 4, [&](std::size_t i) {
      if (!test(solids[found[i]])) found[i] = solids.size();
    });
    std::erase(found, solids.size());
    return found;
  }
};

SolidIndex::SolidIndex(std::vector<Solid> solids) {
  if (solids.empty()) return;
  for (const Solid& solid : solids) require_compatible(solids.front(), solid);
  BoxTree tree(solids.front().dimension(), solids.size(), [&](std::size_t i) {
    solids[i] = solids[i].evaluated();
    return box_of(solids[i]);
  });
  data_ = std::make_shared<Data>(Data{std::move(solids), std::move(tree)});
}

std::vector<std::size_t> SolidIndex::intersecting(const Solid& range) const {
  if (!data_) return {};
  require_compatible(data_->solids.front(), range);
  const Solid ready = range.evaluated();
  return data_->select(box_of(ready), [&](const Solid& s) { return intersects(s, ready); });
}

std::vector<std::size_t> SolidIndex::intersecting(const Box& range) const {
  if (!data_) return {};
  return intersecting(from_box(range, data_->solids.front().space()));
}

std::vector<std::size_t> SolidIndex::containing(const Point& point) const {
  if (!data_) return {};
  require_dimension(point, data_->solids.front().dimension(), "the point");
  return data_->select(box_of(point), [&](const Solid& s) { return contains(s, point); });
}

}  // namespace polychain
