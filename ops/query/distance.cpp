// The distance between two solids. Those of 2D and 3D are compared by their boundaries, and one
// that is unbounded is first clipped to a box around the other. Any others are compared cell by
// cell.
#include <polychain/measuring.h>
#include <polychain/polytopes.h>
#include <polychain/queries.h>

#include "kernel/numeric/irrational.h"
#include "ops/polyhedra/solid_cells.h"
#include "ops/query/boundary_distance.h"
#include "ops/query/pair_search.h"

namespace polychain {
namespace {

bool is_within_boundary(const Solid& solid) {
  return has_boundary(workspace_of(solid), *Access::node(solid));
}

/// The part of a solid that holds all of its points nearest to `other`, and is bounded if that
/// lets both be compared by their boundaries.
Solid part_near(const Solid& solid, const Solid& other) {
  if (!is_within_boundary(other) || is_bounded(solid)) return solid;
  Box box = *bounding_box(other);
  const Point foot = *nearest_point(solid, box.min);
  // Longer than the way from any point of the box over its lowest corner to the foot.
  Number reach;
  for (int axis = 0; axis < solid.dimension(); ++axis) {
    const Number step = foot[axis] - box.min[axis];
    reach = reach + std::max(step, -step) + box.max[axis] - box.min[axis];
  }
  if (reach > max_coordinate / 2) return solid;
  for (Number& x : box.min) x = x - reach;
  for (Number& x : box.max) x = x + reach;
  return solid & from_box(box, solid.space());
}

class CellPairSearch final : public PairSearch {
 public:
  CellPairSearch(const CellAlgebra& algebra, const std::array<Cells, 2>& cells,
                 const std::array<BoxTree, 2>& trees)
      : PairSearch(trees[0], trees[1]), algebra_(algebra), cells_(cells) {}

 private:
  void visit(std::uint32_t item_a, std::uint32_t item_b) override {
    offer(nearest_pair(algebra_.dimension(), support_map(algebra_, *cells_[0][item_a]),
                       support_map(algebra_, *cells_[1][item_b])));
  }

  const CellAlgebra& algebra_;
  const std::array<Cells, 2>& cells_;
};

NearestPair nearest_by_cells(const Solid& a, const Solid& b) {
  const Chain& other = *evaluation_of(b).chain;
  return with_cells(a, [&](const CellAlgebra& algebra, Cells own) {
    const std::array cells{std::move(own), algebra.living(other.cells())};
    const std::array trees{algebra.tree_over(cells[0]), algebra.tree_over(cells[1])};
    return CellPairSearch(algebra, cells, trees).run();
  });
}

}  // namespace

std::optional<Distance> distance(const Solid& a, const Solid& b) {
  require_compatible(a, b);
  require_rounding_to_nearest();
  if (is_empty(a) || is_empty(b)) return std::nullopt;
  const Solid first = part_near(a, b);
  const Solid second = part_near(b, a);
  const NearestPair pair = is_within_boundary(first) && is_within_boundary(second)
                               ? nearest_by_boundaries(first, second)
                               : nearest_by_cells(first, second);
  const Rational& square = pair.squared_distance;
  return Distance{nearest_root(square.get_num(), square.get_den()), Number(square),
                  to_point(pair.on_a, a.dimension()), to_point(pair.on_b, a.dimension())};
}

}  // namespace polychain
