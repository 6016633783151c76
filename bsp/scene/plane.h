// Planes and implicit points. A point that the BSP build creates is the meeting of three planes,
// each defined by input data, so its exact coordinates do not grow with the depth of the tree.
// Compare Bernstein and Fussell, "Fast, Exact, Linear Booleans", 2009.
#pragma once

#include <bit>
#include <cassert>
#include <cstdint>

#include "kernel/geometry/point.h"

namespace polychain {

class Scene;

/// A plane of the BSP build: an approximation in doubles, and a recipe for its exact row.
struct Plane {
  enum class Kind : std::uint8_t {
    Facet,  ///< Of facet first(), the first of the scene's facets that lie in it.
    Edge,   ///< Through the vertices first() and second(), along axis().
    Axis,   ///< At fine_position() on axis(), facing up that axis.
  };

  ApproximatePlane approximation;
  /// The recipe. Equal keys mean equal planes, but planes of different kinds may coincide too.
  std::uint64_t key;
  mutable const ExactPlane* exact;  ///< Scene::exact() fills this in.
  /// The lone scene that the recipe refers to. Null in a BSP build, which has only one scene.
  const Scene* owner;

  /// Facets and vertices are numbered below this.
  static constexpr std::uint32_t max_index = std::uint32_t{1} << 28;

  [[nodiscard]] static std::uint64_t make_key(Kind kind, int axis, std::uint64_t first,
                                              std::uint32_t second) {
    assert(axis >= 0 && axis < 3 && first < max_index);
    return std::uint64_t{static_cast<std::uint8_t>(kind)} << 62 |
           static_cast<std::uint64_t>(axis) << 60 | first << 32 | second;
  }

  /// The plane perpendicular to `axis` at `position`.
  [[nodiscard]] static Plane across(int axis, float position) {
    Plane plane{{{}, -position, rounding, rounding * std::abs(position) + tiny},
                make_key(Kind::Axis, axis, 0, std::bit_cast<std::uint32_t>(position)),
                nullptr,
                nullptr};
    plane.approximation.normal[axis] = 1;
    return plane;
  }

  /// The same within one rounding of a double, for cutting polygons that are small for their
  /// distance from the origin. It cannot split space. first() has the bits that a float lacks.
  [[nodiscard]] static Plane finely_across(int axis, double position) {
    const auto bits = std::bit_cast<std::uint64_t>(position);
    const std::uint64_t rest = bits % (std::uint64_t{2} * max_index);
    Plane plane = across(axis, static_cast<float>(std::bit_cast<double>(bits - rest)));
    plane.key = make_key(Kind::Axis, axis, rest / 2, plane.second());
    plane.approximation.offset = -plane.fine_position();
    plane.approximation.offset_error = rounding * std::abs(plane.fine_position()) + tiny;
    return plane;
  }

  /// The only safe way to copy a shared plane, since another task may be filling in `exact`.
  [[nodiscard]] Plane without_exact() const { return {approximation, key, nullptr, owner}; }

  /// Whether both have the same recipe.
  [[nodiscard]] bool is(const Plane& other) const {
    return key == other.key && owner == other.owner;
  }

  [[nodiscard]] Kind kind() const { return static_cast<Kind>(key >> 62); }
  [[nodiscard]] int axis() const { return static_cast<int>(key >> 60 & 3); }
  [[nodiscard]] std::uint32_t first() const { return (key >> 32) % max_index; }
  [[nodiscard]] std::uint32_t second() const { return static_cast<std::uint32_t>(key); }
  /// \pre It comes from across().
  [[nodiscard]] float position() const {
    assert(first() == 0);
    return std::bit_cast<float>(second());
  }
  [[nodiscard]] double fine_position() const {
    const double coarse = std::bit_cast<float>(second());
    return std::bit_cast<double>(std::bit_cast<std::uint64_t>(coarse) + std::uint64_t{2} * first());
  }
};

/// Whether two planes differ, but by less than about `angle`. By default, they are so nearly
/// parallel that doubles have few good digits of the line in which they meet.
[[nodiscard]] inline bool are_nearly_parallel(const Plane& a, const Plane& b,
                                              double angle = 0x1p-19) {
  return &a != &b && max_norm(cross(a.approximation.normal, b.approximation.normal)) < angle;
}

/// The exact row of the plane perpendicular to `axis` at `position`.
[[nodiscard]] inline ExactPlane exact_across(int axis, double position) {
  const Rational value(position);
  ExactPlane row;
  row[axis] = value.get_den();
  row[3] = -value.get_num();
  return row;
}

/// A point given by its construction: a vertex of the scene, or else the meeting of three planes.
struct ImplicitPoint {
  IntervalPoint approx;
  std::array<const Plane*, 3> planes;  ///< The point lies on all three in either case.
  std::uint32_t vertex;                ///< Or no_index.
};

}  // namespace polychain
