#pragma once

#include <array>
#include <cstdint>
#include <initializer_list>
#include <span>
#include <vector>

#include "kernel/geometry/float_box.h"
#include "kernel/geometry/point.h"
#include "kernel/support/jagged_array.h"
#include "kernel/support/job.h"
#include "kernel/support/lazy.h"
#include "kernel/surface/facet_index.h"

namespace polychain {

/// Stands for "no such element" among indices.
inline constexpr std::uint32_t no_index = ~std::uint32_t{0};

/// The closed surface around a bounded primitive or mesh of 2D or 3D. It is immutable, belongs to
/// no table, and is shared by all instances of the same shape.
class Surface {
 public:
  /// Which points the surface encloses, and what may be assumed about it.
  enum class Fill {
    Convex,  ///< It bounds a convex set with an interior, and no two facets are coplanar.
    /// No facets overlap, and the winding number is 1 behind each and 0 in front. In 3D, equal
    /// points are one vertex, and a vertex lies inside an edge only to close a seam.
    Simple,
    NonZero,   ///< Anything closed; inside is where the winding number is not zero.
    EvenOdd,   ///< Anything closed; inside is where it is odd.
    Positive,  ///< Anything closed; inside is where it is above zero.
  };

  /// \pre In 3D each facet is a planar, strictly convex polygon, counter-clockwise from outside.
  /// In 2D it is two different points with the inside on their left, and all z are 0.
  /// The facets add up to something closed; T-junctions and repeated points do no harm.
  /// \throws LimitError if a coordinate is beyond max_coordinate.
  Surface(int dimension, Fill fill, std::vector<ExactPoint> vertices,
          JaggedArray<std::uint32_t> facets);
  /// In 3D, from vertices that mean their shortest decimals, which are made on first use.
  /// \pre As above, and the coordinates are finite.
  Surface(Fill fill, std::span<const Vec3> vertices, JaggedArray<std::uint32_t> facets);

  [[nodiscard]] int dimension() const { return dimension_; }
  [[nodiscard]] Fill fill() const { return fill_; }
  [[nodiscard]] std::size_t vertex_count() const { return approximations_.size(); }
  /// Whether each vertex is the shortest decimal of the centre of its approximation.
  [[nodiscard]] bool has_double_vertices() const { return !decimals_.empty(); }
  [[nodiscard]] const ExactPoint& vertex(std::uint32_t i) const;
  /// Makes all vertices exact, so prefer vertex() where few are needed.
  [[nodiscard]] std::span<const ExactPoint> vertices() const;
  [[nodiscard]] std::span<const IntervalPoint> approximations() const { return approximations_; }
  [[nodiscard]] const FloatBox& box() const { return box_; }
  [[nodiscard]] const JaggedArray<std::uint32_t>& facets() const { return facets_; }
  [[nodiscard]] std::span<const std::uint32_t> facets_at(std::uint32_t vertex) const {
    return facets_at_[vertex];
  }
  /// In 3D, for each vertex of a facet: a facet that has the edge that starts there the other way
  /// round, or no_index.
  [[nodiscard]] std::span<const std::uint32_t> neighbours(std::uint32_t facet) const {
    return std::span(neighbours_).subspan(facets_.starts[facet], facets_[facet].size());
  }
  /// In 3D, whether each edge has exactly one facet in either direction.
  [[nodiscard]] bool has_paired_edges() const { return has_paired_edges_; }
  /// In 3D, the normal of each facet as approximate() makes it. Computed exactly on first use.
  [[nodiscard]] std::span<const Vec3> normals() const;

  /// In 3D. Computed on first use.
  [[nodiscard]] const FacetIndex& index() const {
    return index_.get([&] { return index_facets(*this); });
  }
  /// For is_proven_simple() to keep its answer in.
  [[nodiscard]] const Lazy<bool>& simplicity() const { return simplicity_; }

 private:
  template <class Approximate>
  void approximate_vertices(const Approximate& approximate);
  void link_facets();

  MemoryCharge charge_;
  int dimension_;
  Fill fill_;
  Lazy<std::vector<ExactPoint>> vertices_;
  std::vector<Lazy<ExactPoint>> decimals_;
  std::vector<IntervalPoint> approximations_;
  FloatBox box_ = FloatBox::empty();
  JaggedArray<std::uint32_t> facets_;
  JaggedArray<std::uint32_t> facets_at_;
  std::vector<std::uint32_t> neighbours_;
  bool has_paired_edges_ = false;
  Lazy<std::vector<Vec3>> normals_;
  Lazy<FacetIndex> index_;
  Lazy<bool> simplicity_;
};

/// Exact predicates on the vertices of a surface, as FilteredPoints has them. Safe to share.
class SurfacePoints {
 public:
  explicit SurfacePoints(const Surface& surface)
      : surface_(surface), points_(surface.approximations()) {}

  [[nodiscard]] const Vec3& centre(std::uint32_t i) const { return points_[i].centre; }
  [[nodiscard]] int turn(std::uint32_t a, std::uint32_t b, std::uint32_t c, int axis) const;
  [[nodiscard]] int orientation(std::uint32_t a, std::uint32_t b, std::uint32_t c,
                                std::uint32_t d) const;

 private:
  /// Whether the vertices are known to agree in one coordinate, as in the level faces of a part.
  [[nodiscard]] bool are_level(std::initializer_list<std::uint32_t> vertices, int axis) const;

  const Surface& surface_;
  std::span<const IntervalPoint> points_;
};

}  // namespace polychain
