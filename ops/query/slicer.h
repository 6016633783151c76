// Sections of one instance, as 2D surfaces.
#pragma once

#include <cstdint>
#include <vector>

#include "brep/triangulate/triangulate.h"
#include "kernel/geometry/filtered_points.h"
#include "kernel/surface/convexity.h"
#include "kernel/surface/instance.h"

namespace polychain {

/// The sum of some edges, sorted: two that join the same points in opposite directions cancel.
[[nodiscard]] std::vector<Edge> without_opposites(std::vector<Edge> edges);

/// The 2D surface inside some edges, by the fill rule of the part that they come from. It may be
/// null, or have no facets.
[[nodiscard]] SurfacePtr enclosed(const Instance& part, std::vector<ExactPoint> points,
                                  JaggedArray<std::uint32_t> edges);

/// Computes the section of an instance infinitesimally above or below z = 0.
class Slicer {
 public:
  /// `part` must outlive it.
  explicit Slicer(const Instance& part);

  /// The sections above and below differ only if this is true.
  [[nodiscard]] bool has_facet_in_plane() const;
  /// As enclosed() gives it. `side` is +1 for above and -1 for below.
  [[nodiscard]] SurfacePtr limit_section(int side) const;

 private:
  [[nodiscard]] ExactPoint placed(std::uint32_t vertex) const;
  [[nodiscard]] ExactPoint meet_plane(std::uint32_t from, std::uint32_t to) const;

  const Instance& part_;
  std::vector<std::int8_t> sides_;
};

}  // namespace polychain
