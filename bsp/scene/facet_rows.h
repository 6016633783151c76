// The planes of placed facets: exactly, in doubles, and as rows of the hyperplane table.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "kernel/chain/hyperplane_table.h"
#include "kernel/geometry/point.h"
#include "kernel/surface/instance.h"

namespace polychain {

/// Three vertices of an instance's surface that span a facet, counter-clockwise after placement.
/// In 2D only the first two count.
[[nodiscard]] std::array<std::uint32_t, 3> spanning_vertices(const Instance& instance,
                                                             std::uint32_t facet);

/// The plane through spanning_vertices(), which `point_at` gives as interval points or exact
/// points.
template <class PointAt>
[[nodiscard]] auto facet_plane(const Instance& instance, std::uint32_t facet,
                               const PointAt& point_at) {
  const auto [a, b, c] = spanning_vertices(instance, facet);
  return instance.surface->dimension() == 2 ? plane_along(point_at(a), point_at(b), 2)
                                            : plane_through(point_at(a), point_at(b), point_at(c));
}

/// The table's row for a plane, which in 2D has no z.
[[nodiscard]] Row table_row(ExactPlane plane, int dimension);

/// Whether a facet of an instance lies in a plane. The plane is transformed back to the surface's
/// coordinates, which is cheaper than placing the facet.
[[nodiscard]] bool lies_in(const Instance& instance, std::uint32_t facet, const ExactPlane& plane);

/// Makes what the table needs to look up a facet's plane without its exact row. It is quickest for
/// consecutive facets.
class RowSketcher {
 public:
  /// The caller sets the index.
  [[nodiscard]] RowSketch sketch(const Instance& instance, std::uint32_t facet,
                                 const ApproximatePlane& plane);

 private:
  using Residues = std::array<Residue, 4>;

  void turn_to(const Instance& instance);
  /// The homogeneous coordinates of a placed vertex, modulo the prime.
  [[nodiscard]] Residues placed(std::uint32_t vertex) const;

  const Instance* instance_ = nullptr;
  std::array<Residues, 3> map_{};
  Residue denominator_;
};

/// The facets of some instances, numbered consecutively. The table keeps this in place of their
/// rows, and asks for a row when it needs the integers.
class FacetRows : public RowSource {
 public:
  /// \throws LimitError if there are too many facets.
  explicit FacetRows(std::vector<Instance> instances);

  [[nodiscard]] std::span<const Instance> instances() const { return instances_; }
  /// The number of each instance's first facet, followed by the total number of facets.
  [[nodiscard]] std::span<const std::uint32_t> first_facets() const { return first_facets_; }
  [[nodiscard]] Row row(std::uint32_t index) const override;
  [[nodiscard]] bool matches(std::uint32_t index, const Row& other) const override;

 private:
  /// The instance of a facet, and the facet's number within it.
  [[nodiscard]] std::pair<const Instance&, std::uint32_t> find(std::uint32_t index) const;

  std::vector<Instance> instances_;
  std::vector<std::uint32_t> first_facets_;
};

/// Enters Plane::across(axis, position) in the table without computing its row, and returns the
/// half-space below it.
[[nodiscard]] Component insert_across(HyperplaneTable& table, int axis, float position);

}  // namespace polychain
