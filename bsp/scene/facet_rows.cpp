// Most facets never need the integers of their row. The table looks a plane up by a sketch: its
// coefficients modulo the prime 2^61 - 1, computed from the residues of the vertices, and the signs
// that the doubles prove. Only a match of sketches is confirmed exactly.
#include "bsp/scene/facet_rows.h"

#include <algorithm>
#include <cassert>
#include <cmath>

#include <polychain/error.h>

#include "bsp/scene/plane.h"
#include "kernel/numeric/cofactors.h"

namespace polychain {
namespace {

using Residues = std::array<Residue, 4>;

Residues line_through(const Residues& a, const Residues& b) {
  return {b[1] * a[3] - a[1] * b[3], a[0] * b[3] - b[0] * a[3], a[1] * b[0] - a[0] * b[1]};
}

Residues residue_plane(const Residues& a, const Residues& b, const Residues& c) {
  std::array<Residue, 6> minors;
  Residues plane;
  set_orthogonal(a, b, c, minors, plane);
  return plane;
}

/// Every plane across one axis, indexed by the bits of its position.
class AxisRows : public RowSource {
 public:
  AxisRows(int dimension, int axis) : dimension_(dimension), axis_(axis) {}
  [[nodiscard]] Row row(std::uint32_t index) const override {
    return table_row(exact_across(axis_, std::bit_cast<float>(index)), dimension_);
  }

 private:
  int dimension_;
  int axis_;
};

Residue residue_of(float value) {
  int exponent = 0;
  const float mantissa = std::ldexp(std::frexp(std::abs(value), &exponent), 24);
  const int shift = (exponent - 24 + 4 * 61) % 61;  // 2^61 is 1 modulo the prime.
  const Residue magnitude =
      Residue(static_cast<std::uint64_t>(mantissa)) * Residue(std::uint64_t{1} << shift);
  return value < 0 ? -magnitude : magnitude;
}

}  // namespace

std::array<std::uint32_t, 3> spanning_vertices(const Instance& instance, std::uint32_t facet) {
  const auto vertices = instance.surface->facets()[facet];
  const std::size_t n = vertices.size();
  std::array spanning{vertices[0], vertices[(n + 1) / 3], vertices[2 * n / 3]};
  if (instance.is_mirrored()) std::swap(spanning[0], spanning[1]);
  return spanning;
}

Row table_row(ExactPlane plane, int dimension) {
  assert(dimension == 2 || dimension == 3);
  std::swap(plane[dimension], plane[3]);
  return {std::make_move_iterator(plane.begin()),
          std::make_move_iterator(plane.begin() + dimension + 1)};
}

bool lies_in(const Instance& instance, std::uint32_t facet, const ExactPlane& plane) {
  const int d = instance.surface->dimension();
  thread_local ExactPlane preimage;
  if (const Affine* map = instance.placement.get()) {
    for (Integer& coefficient : preimage) coefficient = 0;
    set_product(preimage[3], plane[3], map->denominator());
    for (int i = 0; i < d; ++i) {
      if (sgn(plane[i]) == 0) continue;
      for (int j = 0; j <= d; ++j) add_product(preimage[j == d ? 3 : j], plane[i], map->at(i, j));
    }
  }
  const auto corners = spanning_vertices(instance, facet);
  return std::all_of(corners.begin(), corners.begin() + d, [&](std::uint32_t v) {
    return dot_sign(instance.placement ? preimage : plane, instance.surface->vertex(v)) == 0;
  });
}

void RowSketcher::turn_to(const Instance& instance) {
  instance_ = &instance;
  if (!instance.placement) return;
  const Affine& map = *instance.placement;
  const int d = map.dimension();
  for (int i = 0; i < d; ++i) {
    for (int j = 0; j <= d; ++j) map_[i][j == d ? 3 : j] = Residue(map.at(i, j));
  }
  denominator_ = Residue(map.denominator());
}

RowSketcher::Residues RowSketcher::placed(std::uint32_t vertex) const {
  const auto& [x, y, z, w] = instance_->surface->vertex(vertex);
  const Residues p{Residue(x), Residue(y), Residue(z), Residue(w)};
  if (!instance_->placement) return p;
  const auto times_p = [&](const Residues& row) {
    return row[0] * p[0] + row[1] * p[1] + row[2] * p[2] + row[3] * p[3];
  };
  return {times_p(map_[0]), times_p(map_[1]), times_p(map_[2]), denominator_ * p[3]};
}

RowSketch RowSketcher::sketch(const Instance& instance, std::uint32_t facet,
                              const ApproximatePlane& plane) {
  if (instance_ != &instance) turn_to(instance);
  const int d = instance.surface->dimension();
  const auto [a, b, c] = spanning_vertices(instance, facet);
  RowSketch row;
  row.residues =
      d == 2 ? line_through(placed(a), placed(b)) : residue_plane(placed(a), placed(b), placed(c));
  for (int i = 0; i < d; ++i) {
    if (std::abs(plane.normal[i]) > plane.normal_error) row.signs[i] = plane.normal[i] < 0 ? -1 : 1;
  }
  return row;
}

FacetRows::FacetRows(std::vector<Instance> instances)
    : instances_(std::move(instances)), first_facets_{0} {
  std::size_t facets = 0;
  std::size_t vertices = 0;
  for (const Instance& instance : instances_) {
    facets += instance.surface->facets().size();
    vertices += instance.surface->vertex_count();
    first_facets_.push_back(static_cast<std::uint32_t>(facets));
  }
  if (std::max(facets, vertices) >= Plane::max_index) {
    throw LimitError("an expression has more than 2^28 facets or vertices");
  }
}

std::pair<const Instance&, std::uint32_t> FacetRows::find(std::uint32_t index) const {
  assert(index < first_facets_.back());
  const auto first = std::ranges::upper_bound(first_facets_, index) - 1;
  return {instances_[first - first_facets_.begin()], index - *first};
}

Row FacetRows::row(std::uint32_t index) const {
  const auto found = find(index);
  const Instance& instance = found.first;
  const auto own = [&](std::uint32_t v) -> const ExactPoint& {
    return instance.surface->vertex(v);
  };
  const auto placed = [&](std::uint32_t v) { return image(*instance.placement, own(v)); };
  return table_row(instance.placement ? facet_plane(instance, found.second, placed)
                                      : facet_plane(instance, found.second, own),
                   instance.surface->dimension());
}

bool FacetRows::matches(std::uint32_t index, const Row& other) const {
  const auto [instance, facet] = find(index);
  thread_local ExactPlane plane;
  plane[2] = 0;
  std::copy(other.begin(), other.end() - 1, plane.begin());
  plane[3] = other.back();
  return lies_in(instance, facet, plane);
}

Component insert_across(HyperplaneTable& table, int axis, float position) {
  assert(table.dimension() == 2 || table.dimension() == 3);
  assert(axis >= 0 && axis < table.dimension());
  const auto make = [](int d, int i) { return std::make_shared<const AxisRows>(d, i); };
  static const std::array<std::shared_ptr<const RowSource>, 5> sources{
      make(2, 0), make(2, 1), make(3, 0), make(3, 1), make(3, 2)};
  RowSketch row{std::bit_cast<std::uint32_t>(position)};
  row.residues[axis] = Residue(1);
  row.residues[table.dimension()] = -residue_of(position);
  row.signs[axis] = 1;
  Component below;
  table.insert(sources[2 * (table.dimension() - 2) + axis], {&row, 1}, {&below, 1});
  return below;
}

}  // namespace polychain
