#include "ops/operand_cells.h"

#include <algorithm>
#include <utility>

#include "divide/divide_by_facets.h"
#include "kernel/convex_hull.h"
#include "kernel/double_description.h"
#include "kernel/parallel.h"
#include "ops/evaluate.h"

namespace polychain {
namespace {

CellSum cells_of(Workspace& workspace, const Examiner& examiner,
                 const FlatExpression::Operand& operand) {
  const auto* surface = std::get_if<std::shared_ptr<const Surface>>(&operand.node->content());
  if (surface != nullptr && operand.placement) {
    const Term leaf{Term::Kind::Operand, false, 0};
    const Division division = divide_by_facets(examiner.table(), examiner.counters(), {&leaf, 1},
                                               {{*surface, operand.placement}});
    return {unpack(division.cells->cells()), division.is_disjoint};
  }
  const Chain& chain = *evaluate(workspace, *operand.node).chain;
  return {placed(examiner, chain.cells(), operand.placement.get()), chain.is_disjoint()};
}

}  // namespace

std::vector<CellSum> cells_of(Workspace& workspace, int dimension, const FlatExpression& flat) {
  const Examiner examiner = workspace.examiner(dimension);
  std::vector<CellSum> sums(flat.operands.size());
  for_each_index(sums.size(), 4,
                 [&](std::size_t i) { sums[i] = cells_of(workspace, examiner, flat.operands[i]); });
  return sums;
}

Cells placed(const Examiner& examiner, Cells cells, const Affine* placement) {
  if (placement == nullptr) return cells;
  const Affine inverse = placement->inverse();
  HyperplaneTable& table = examiner.table();
  cells = examiner.living(cells);
  for_each_index(cells.size(), 16, [&](std::size_t i) {
    const Cell::State state = cells[i]->state();
    HVector image = cells[i]->bounds();
    for (Component& bound : image) bound = table.insert(inverse.preimage(table.half_space(bound)));
    std::ranges::sort(image);
    cells[i] = std::make_shared<Cell>(std::move(image), state);
  });
  return cells;
}

std::shared_ptr<const Surface> surface_around(int dimension,
                                              std::span<const HalfSpace> half_spaces) {
  Generators generators = generators_of(dimension, half_spaces);
  if (!are_corners(generators)) return nullptr;
  std::vector<ExactPoint> corners;
  for (Generators::Ray& ray : generators.rays) {
    Row& row = ray.vector.row;
    if (dimension == 2) row.insert(row.end() - 1, 0);
    std::ranges::move(row, corners.emplace_back().begin());
    const Ball ball = to_ball(corners.back());
    if (!(max_norm(ball.centre) + ball.error < max_coordinate)) return nullptr;
  }
  // Their order came from that of the half-spaces, which is an accident of timing.
  std::ranges::sort(corners);
  return convex_hull(dimension, std::move(corners));
}

const std::shared_ptr<const Surface>& surface_of(const Examiner& examiner, const Cell& cell) {
  return cell.caches().surface.get([&] {
    return surface_around(examiner.dimension(), half_spaces_of(examiner.table(), cell.bounds()));
  });
}

}  // namespace polychain
