// What follows from how the cells of one chain meet: disjointness, components and merging.
//
// A BoxTree gives the pairs that may touch, and feasibility tests decide each. Two cells can share
// a facet without overlapping only if their h-vectors have opposite sides of one hyperplane.
// Components are the classes of cells that overlap or share a facet. Merging joins pairs whose
// union is convex, round after round, until there are none.
#include <algorithm>
#include <atomic>
#include <mutex>
#include <utility>

#include <polychain/queries.h>

#include "kernel/parallel/parallel.h"
#include "kernel/support/disjoint_sets.h"
#include "ops/evaluate/bsp_strategy.h"
#include "ops/labels/labelling.h"
#include "ops/polyhedra/solid_cells.h"

namespace polychain {
namespace {

/// Calls `visit(i, j)` in parallel for the pairs i < j whose boxes touch.
template <class Visit>
void for_each_near_pair(const CellAlgebra& algebra, const Cells& cells, const Visit& visit) {
  const BoxTree tree = algebra.tree_over(cells);
  for_each_index(cells.size(), 4, [&](std::size_t i) {
    for (const std::size_t j : tree.near(algebra.box(*cells[i]))) {
      if (i < j) visit(i, j);
    }
  });
}

enum class Meeting { Apart, AlongFacet, Overlapping };

/// Without `wants_facets`, cells that do not overlap all count as apart.
Meeting meeting_of(const CellAlgebra& algebra, const Cell& p, const Cell& q, bool wants_facets) {
  std::vector<Component> bounds = p.bounds();
  std::ranges::copy(q.bounds(), std::back_inserter(bounds));
  std::ranges::sort(bounds);
  bounds.erase(std::unique(bounds.begin(), bounds.end()), bounds.end());
  const auto has_interior = [&](const std::vector<Component>& system) {
    return algebra.feasibility().test(half_spaces_of(algebra.table(), system)).has_interior;
  };
  const auto opposed = std::ranges::adjacent_find(bounds, {}, &Component::plane);
  if (opposed == bounds.end()) return has_interior(bounds) ? Meeting::Overlapping : Meeting::Apart;
  if (!wants_facets) return Meeting::Apart;
  // They lie on opposite sides of a hyperplane, and share a facet if it passes through the interior
  // of the intersection of all their other half-spaces.
  const auto side = bounds.erase(opposed);
  if (!has_interior(bounds)) return Meeting::Apart;
  *side = side->opposite();
  return has_interior(bounds) ? Meeting::AlongFacet : Meeting::Apart;
}

bool are_disjoint(const CellAlgebra& algebra, const Cells& cells) {
  std::atomic<bool> disjoint = true;
  for_each_near_pair(algebra, cells, [&](std::size_t i, std::size_t j) {
    if (disjoint && meeting_of(algebra, *cells[i], *cells[j], false) == Meeting::Overlapping) {
      disjoint = false;
    }
  });
  return disjoint;
}

/// DisjointSets that are safe under concurrent use.
class Groups {
 public:
  explicit Groups(std::size_t count) : sets_(count) {}

  std::size_t leader(std::uint32_t i) {
    const std::scoped_lock lock(mutex_);
    return sets_.find(i);
  }
  void join(std::uint32_t i, std::uint32_t j) {
    const std::scoped_lock lock(mutex_);
    sets_.unite(i, j);
  }

 private:
  std::mutex mutex_;
  DisjointSets sets_;
};

/// The union of two cells if it is convex, or else null. The only candidate is bounded by the
/// facets of each that hold the other (Bemporad, Fukuda and Torrisi 2001).
CellPtr convex_union(const CellAlgebra& algebra, Cell& p, Cell& q) {
  if (meeting_of(algebra, p, q, true) == Meeting::Apart) return nullptr;
  std::vector<Component> hull;
  const auto crossed_facets = [&](Cell& cell, const Cell& other) {
    HalfSpaces beyond;
    for (const Component facet : algebra.facets(cell)) {
      const HalfSpace outside = half_space_of(algebra.table(), facet.opposite());
      algebra.reaches_into(other, outside) ? beyond.push_back(outside) : hull.push_back(facet);
    }
    return beyond;
  };
  const HalfSpaces beyond_p = crossed_facets(p, q);
  const HalfSpaces beyond_q = crossed_facets(q, p);
  HalfSpaces system = half_spaces_of(algebra.table(), hull);
  for (const HalfSpace& first : beyond_p) {
    system.push_back(first);
    for (const HalfSpace& second : beyond_q) {
      if (algebra.feasibility().test(system, second).has_interior) return nullptr;
    }
    system.pop_back();
  }
  return std::make_shared<Cell>(to_h_vector(std::move(hull)).value(), Cell::State::Alive);
}

/// Merges pairs of which one is at `first_fresh` or later, and puts the unions at the end.
/// Returns where those start.
std::size_t merge_pairs(const CellAlgebra& algebra, Cells& cells, std::size_t first_fresh) {
  std::vector<std::vector<std::pair<std::size_t, CellPtr>>> options(cells.size());
  for_each_near_pair(algebra, cells, [&](std::size_t i, std::size_t j) {
    if (j < first_fresh) return;
    if (CellPtr both = convex_union(algebra, *cells[i], *cells[j]))
      options[i].emplace_back(j, both);
  });
  Cells unions;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    for (const auto& [j, both] : options[i]) {
      if (!cells[i] || !cells[j]) continue;
      cells[i] = cells[j] = nullptr;
      unions.push_back(both);
    }
  }
  std::erase(cells, nullptr);
  cells.insert(cells.end(), unions.begin(), unions.end());
  return cells.size() - unions.size();
}

}  // namespace

Solid make_disjoint(const Solid& solid) {
  const Evaluation& evaluation = evaluation_of(solid);
  if (evaluation.chain->is_disjoint()) return solid.evaluated();
  const Node& node = *Access::node(solid);
  const auto partitioned = [&](const FlatExpression& flat) {
    return solid_from(
        evaluate_by_bsp(workspace_of(solid), solid.dimension(), flat, Overlap::Forbidden),
        solid.space());
  };
  if (has_labels(solid))
    return with_labels(make_disjoint(labelled(solid, {})), labelled_expression(solid));
  if (evaluation.has_facets()) return partitioned(flatten(node));
  return with_cells(solid, [&](const CellAlgebra& algebra, const Cells& cells) {
    return are_disjoint(algebra, cells) ? solid_from(solid.dimension(), cells, true, solid.space())
                                        : partitioned(as_operand(node));
  });
}

Solid merge_cells(const Solid& solid) {
  Evaluation merged = evaluation_of(solid);
  merged.chain = with_cells(solid, [&](const CellAlgebra& algebra, Cells cells) {
    for (std::size_t fresh = 0; fresh < cells.size();) fresh = merge_pairs(algebra, cells, fresh);
    return workspace_of(solid).adopt(solid.dimension(), std::move(cells),
                                     merged.chain->is_disjoint());
  });
  return with_labels(solid_from(merged, solid.space()), labelled_expression(solid));
}

std::vector<Solid> components(const Solid& solid) {
  const bool is_disjoint = evaluation_of(solid).chain->is_disjoint();
  return with_cells(solid, [&](const CellAlgebra& algebra, const Cells& cells) {
    Groups groups(cells.size());
    for_each_near_pair(algebra, cells, [&](std::size_t i, std::size_t j) {
      if (groups.leader(i) == groups.leader(j)) return;
      if (meeting_of(algebra, *cells[i], *cells[j], true) != Meeting::Apart) groups.join(i, j);
    });
    std::vector<Cells> members(cells.size());
    for (std::size_t i = 0; i < cells.size(); ++i) members[groups.leader(i)].push_back(cells[i]);
    std::erase(members, Cells());
    if (members.size() == 1) return std::vector{solid.evaluated()};
    std::vector<Solid> parts;
    parts.reserve(members.size());
    for (Cells& part : members) {
      parts.push_back(solid_from(solid.dimension(), std::move(part), is_disjoint, solid.space()));
      parts.back() = with_labels_of(parts.back(), solid);
    }
    return parts;
  });
}

}  // namespace polychain
