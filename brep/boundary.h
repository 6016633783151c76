// The boundary representation of a solid. boundary.cpp describes how it is assembled.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "brep/triangulate/triangulate.h"
#include "kernel/geometry/point.h"
#include "kernel/support/jagged_array.h"

namespace polychain {

struct BoundaryFragments;
struct DoubleDouble;
struct FaceList;
class PointPool;

/// A maximal part of the boundary that lies in one plane and has a connected interior.
struct Face {
  std::uint32_t plane;       ///< For Boundary::plane_of().
  std::uint32_t first_loop;  ///< The outer loop. The loops of the holes follow it.
  std::uint32_t loop_count;
  bool is_convex;  ///< Whether it is known to be one loop that turns left at every vertex.
};

/// The canonical boundary of a 2D or 3D solid: maximal faces with holes, no T-junctions, and no
/// vertex at which every face goes straight on. Each point is one vertex, also where the solid
/// touches itself. A 2D solid is its own faces, in the plane z = 0 and facing +z.
class Boundary {
 public:
  /// Assembles the fragments that a BSP build left.
  explicit Boundary(const std::shared_ptr<const BoundaryFragments>& fragments);

  struct AddedVertex {
    IntervalPoint approx;
    ExactPoint exact;
  };
  /// The same surface in other faces, which may use further vertices. See assembly/contacts.h.
  [[nodiscard]] Boundary with_faces(FaceList faces, std::vector<AddedVertex> added) const;

  [[nodiscard]] int dimension() const { return dimension_; }
  [[nodiscard]] std::size_t vertex_count() const { return points_.size() + added_.size(); }
  [[nodiscard]] const IntervalPoint& approx(std::uint32_t vertex) const;
  /// Computed on first use, and not in lowest terms.
  [[nodiscard]] const ExactPoint& point(std::uint32_t vertex) const;
  /// To about 100 bits, at a fraction of the cost of point().
  [[nodiscard]] std::array<DoubleDouble, 3> precise(std::uint32_t vertex) const;
  /// Whether a vertex is the shortest decimal of the centre of its approximation.
  [[nodiscard]] bool is_double(std::uint32_t vertex) const;
  /// Every vertex, in lowest terms.
  [[nodiscard]] std::vector<ExactPoint> reduced_points() const;

  [[nodiscard]] std::span<const Face> faces() const { return faces_; }
  /// Cycles of vertices that have their face on the left, seen from outside. None repeats a vertex.
  [[nodiscard]] const JaggedArray<std::uint32_t>& loops() const { return loops_; }
  /// The plane of a face, with the solid below it.
  [[nodiscard]] ExactPlane plane_of(const Face& face) const;
  /// That plane's normal in doubles, not of unit length.
  [[nodiscard]] Vec3 normal_of(const Face& face) const;
  /// For each face, triangles of non-zero area on its own vertices that tile it.
  [[nodiscard]] const JaggedArray<Triangle>& triangles() const { return triangles_; }

 private:
  int dimension_;
  std::shared_ptr<const PointPool> pool_;
  std::vector<std::uint32_t> points_;  // In the pool, for each vertex.
  std::vector<AddedVertex> added_;     // The vertices after those.
  std::vector<Face> faces_;
  JaggedArray<std::uint32_t> loops_;
  JaggedArray<Triangle> triangles_;
};

}  // namespace polychain
