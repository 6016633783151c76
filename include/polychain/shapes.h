// The shapes that models start from. Round ones are inscribed polygons and polyhedra with a vertex
// on the +x axis, as in OpenSCAD.
#pragma once

#include <cstddef>

#include <polychain/number.h>
#include <polychain/solid.h>
#include <polychain/space.h>

namespace polychain {

/// A call that would make one shape of more facets than this throws LimitError instead.
inline constexpr std::size_t max_shape_facets = 10'000'000;

struct BoxOptions {
  bool center = false;  ///< Whether the origin is the centre, rather than the lowest corner.
};

struct RoundOptions {
  int fragments = 32;  ///< The number of edges in a full circle.
};

struct CylinderOptions {
  bool center = false;  ///< Whether z = 0 is halfway up, rather than the base.
  int fragments = 32;   ///< The number of edges in a full circle.
};

// A size of zero gives the empty solid. A negative size, or fewer than 3 fragments, throws
// InputError.

/// \throws DimensionError unless `size` has two numbers.
[[nodiscard]] Solid square(const Point& size, const BoxOptions& options = {},
                           const Space& space = Space::standard());
[[nodiscard]] Solid square(const Number& side, const BoxOptions& options = {},
                           const Space& space = Space::standard());
[[nodiscard]] Solid circle(const Number& radius, const RoundOptions& options = {},
                           const Space& space = Space::standard());

/// \throws DimensionError unless `size` has three numbers.
[[nodiscard]] Solid cube(const Point& size, const BoxOptions& options = {},
                         const Space& space = Space::standard());
[[nodiscard]] Solid cube(const Number& side, const BoxOptions& options = {},
                         const Space& space = Space::standard());
/// Has (fragments + 1) / 2 rings of vertices around the z axis, and none at the poles.
[[nodiscard]] Solid sphere(const Number& radius, const RoundOptions& options = {},
                           const Space& space = Space::standard());
/// Stands on the plane z = 0.
[[nodiscard]] Solid cylinder(const Number& height, const Number& radius,
                             const CylinderOptions& options = {},
                             const Space& space = Space::standard());
/// Stands on the plane z = 0. One radius may be zero, which gives an apex.
[[nodiscard]] Solid cone(const Number& height, const Number& bottom_radius,
                         const Number& top_radius, const CylinderOptions& options = {},
                         const Space& space = Space::standard());

}  // namespace polychain
