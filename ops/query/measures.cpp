// The members of Solid that evaluate it, and the measures that go with them. A solid that has a
// boundary is measured by signed cones over it. Any other is made disjoint, and its cells are
// measured one by one (cell_mass.h).
#include <numeric>

#include <polychain/error.h>
#include <polychain/queries.h>

#include "brep/cone.h"
#include "brep/measure.h"
#include "brep/rounding/sound_mesh.h"
#include "bsp/local/tree_measures.h"
#include "kernel/parallel/parallel.h"
#include "ops/chains/tree_sums.h"
#include "ops/evaluate/facet_tree_solid.h"
#include "ops/labels/labelling.h"
#include "ops/polyhedra/solid_cells.h"
#include "ops/query/cell_mass.h"

namespace polychain {
namespace {

const Measures& measures_of(const Solid& solid) {
  return Access::node(solid)->results().measures.get([&] { return measure(*boundary_of(solid)); });
}

/// `measure(tree)` if the solid is one, which costs only what has changed since an earlier measure.
/// A small solid goes through its boundary, which gives 3.6 where 3.6 is meant.
std::optional<double> measure_tree(const Solid& solid,
                                   std::optional<double> (*measure)(const FacetTree&)) {
  const Evaluation& evaluation = evaluation_of(solid);
  if (!evaluation.tree || !evaluation.is_bounded || evaluation.tree->tree().size() <= 256)
    return {};
  return measure(evaluation.tree->tree());
}

bool is_measured_by_boundary(const Solid& solid) {
  return has_boundary(workspace_of(solid), *Access::node(solid));
}

/// `measure(algebra, cell)` for each of some disjoint cells that make up the solid.
template <class Measure>
auto measure_cells(const Solid& solid, const Measure& measure) {
  require_bounded(workspace_of(solid), *Access::node(solid));
  return with_cells(make_disjoint(solid), [&](const CellAlgebra& algebra, const Cells& cells) {
    return map_blocks(cells.size(), 1,
                      [&](std::size_t i, std::size_t) { return measure(algebra, *cells[i]); });
  });
}

void add(Mass<Rational>& sum, const Mass<Rational>& more) {
  sum.volume += more.volume;
  sum.moments.resize(more.moments.size());
  for (std::size_t i = 0; i < more.moments.size(); ++i) sum.moments[i] += more.moments[i];
}

/// Adds in pairs, so that few sums have long denominators.
Mass<Rational> total(std::vector<Mass<Rational>> masses) {
  for (std::size_t step = 1; step < masses.size(); step *= 2) {
    for_each_index((masses.size() + step - 1) / (2 * step), 1,
                   [&](std::size_t i) { add(masses[2 * step * i], masses[2 * step * i + step]); });
  }
  return masses.empty() ? Mass<Rational>() : std::move(masses.front());
}

Mass<Rational> mass_of_cells(const Solid& solid, bool with_moments) {
  return total(measure_cells(solid, [&](const CellAlgebra& algebra, Cell& cell) {
    return exact_mass(algebra, cell, with_moments);
  }));
}

/// A triangle of a 2D solid, or the signed tetrahedron between the origin and one of a 3D boundary.
Mass<Rational> mass_of(const Boundary& boundary, const Triangle& triangle) {
  const int dimension = boundary.dimension();
  const ExactPoint& a = boundary.point(triangle[0]);
  const ExactPoint& b = boundary.point(triangle[1]);
  const ExactPoint& c = boundary.point(triangle[2]);
  const Integer weight = a[3] * b[3] * c[3];
  Mass<Rational> mass{cone_volume(dimension, a, b, c), {}};
  for (int i = 0; i < dimension; ++i) {
    const Integer sum = (a[i] * b[3] + b[i] * a[3]) * c[3] + c[i] * a[3] * b[3];
    mass.moments.emplace_back(mass.volume * ratio(sum, weight * (dimension + 1)));
  }
  return mass;
}

Mass<Rational> mass_of(const Boundary& boundary) {
  const std::vector<Triangle>& triangles = boundary.triangles().items;
  return total(map_blocks(triangles.size(), 16, [&](std::size_t begin, std::size_t end) {
    Mass<Rational> sum;
    for (std::size_t i = begin; i < end; ++i) add(sum, mass_of(boundary, triangles[i]));
    return sum;
  }));
}

}  // namespace

std::shared_ptr<const Boundary> boundary_of(const Solid& solid) {
  return boundary_of(workspace_of(solid), *Access::node(solid));
}

Solid Solid::evaluated() const {
  if (const NodePtr& form = node_->labelled_form())
    return with_labels(labelled(*this, {}).evaluated(), form);
  if (std::holds_alternative<std::shared_ptr<Chain>>(node_->content())) return *this;
  const Node::Results& results = node_->results();
  const NodePtr& node =
      results.evaluated.get([&] { return solid_from(evaluation_of(*this), space_).node_; });
  if (const auto* boundary = results.boundary.peek())
    node->results().boundary.get([&] { return *boundary; });
  return {space_, node};
}

std::size_t Solid::cell_count() const {
  return workspace_of(*this).cell_count(*evaluation_of(*this).chain);
}

double Solid::volume() const {
  if (const std::optional<double> volume = measure_tree(*this, volume_of)) return *volume;
  if (const auto sum = summed_volume(workspace_of(*this), *evaluation_of(*this).chain)) return *sum;
  if (is_measured_by_boundary(*this)) return measures_of(*this).volume;
  return evaluation_of(*this).chain->caches().volume.get([&] {
    const std::vector<double> volumes = measure_cells(*this, approximate_volume);
    return std::accumulate(volumes.begin(), volumes.end(), 0.0);
  });
}

Number Solid::exact_volume() const {
  return Number(is_measured_by_boundary(*this) ? polychain::exact_volume(*boundary_of(*this))
                                               : mass_of_cells(*this, false).volume);
}

double Solid::area() const {
  std::optional<double> area;
  if (dimension() == 2) area = summed_perimeter(workspace_of(*this), *evaluation_of(*this).chain);
  if (dimension() == 3) area = measure_tree(*this, area_of);
  return area ? *area : measures_of(*this).area;
}

Mesh Solid::mesh(Precision precision) const { return mesh(precision, {}); }

Mesh Solid::mesh(Precision precision, const MeshOptions& options) const {
  if (dimension() != 3) throw DimensionError("only a 3D solid has a mesh");
  require_tolerance(options.tolerance);
  RoundedMesh rounded = sound_mesh(*boundary_of(*this), {precision, options.tolerance});
  if (rounded.unsoundness && options.on_warning)
    options.on_warning(rounded.unsoundness->describe());
  return std::move(rounded.mesh);
}

Point centroid(const Solid& solid) {
  const Mass<Rational> mass =
      is_measured_by_boundary(solid) ? mass_of(*boundary_of(solid)) : mass_of_cells(solid, true);
  if (sgn(mass.volume) == 0) throw InputError("the empty solid has no centroid");
  Point centre;
  for (const Rational& moment : mass.moments) centre.emplace_back(Rational(moment / mass.volume));
  return centre;
}

}  // namespace polychain
