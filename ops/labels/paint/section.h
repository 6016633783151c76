// How one operand lies to the plane of a face.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <unordered_map>
#include <vector>

#include "ops/labels/divide/arrangement.h"
#include "ops/labels/paint/frame.h"
#include "ops/labels/paint/operands.h"

namespace polychain::paint {

// The two sides of a face's plane.
inline constexpr int inner = -1;
inline constexpr int outer = 1;

/// The part of a face's plane that matters: the convex hull of some of its points.
struct Patch {
  /// \pre The first three corners span a triangle.
  Patch(std::vector<IntervalPoint> points, std::function<ExactPoint(std::size_t)> exact_at);

  std::vector<IntervalPoint> corners;
  std::function<ExactPoint(std::size_t)> exact;  ///< Of a corner.
  FloatBox box;
  IntervalPoint sample{};  ///< A point inside it, in no special place.
};

/// It draws into at most one arrangement.
class Section {
 public:
  Section(const Operand& operand, const Frame& frame) : operand_(operand), frame_(frame) {}

  /// If a facet lies in the plane: +1 if it faces as that does, and -1 if it faces the other way.
  /// Otherwise mostly 0, but only is_in_plane() is sure to tell.
  [[nodiscard]] int facing_of(std::uint32_t facet) const;
  [[nodiscard]] bool is_in_plane(std::uint32_t facet);
  /// Whether the operand holds all of a patch or none, infinitesimally to one side of the plane.
  [[nodiscard]] Truth holds(const Patch& patch, int side);

  /// The point of a vertex that lies in the plane.
  std::uint32_t draw_vertex(Arrangement& arrangement, std::uint32_t vertex);
  /// Adds a layer for as much of the section on one side as the window needs. In 2D the section is
  /// the operand itself.
  std::uint32_t draw(Arrangement& arrangement, int side);
  /// The same, but only the first call for a side draws.
  std::uint32_t layer_of(Arrangement& arrangement, int side);

 private:
  [[nodiscard]] std::span<const Integer> own_plane();
  [[nodiscard]] int side_of(std::uint32_t vertex);
  std::uint32_t draw_crossing(Arrangement& arrangement, std::uint32_t beyond, std::uint32_t other);
  [[nodiscard]] bool reaches(std::uint32_t facet, int side);
  [[nodiscard]] int side_of_patch(const Patch& patch, std::uint32_t facet) const;
  [[nodiscard]] Truth holds(const IntervalPoint& point, int side);

  const Operand& operand_;
  const Frame& frame_;
  Row own_plane_;  // In the coordinates of the surface, once that is needed.
  std::unordered_map<std::uint32_t, int> sides_;             // Of vertices that doubles leave open.
  std::unordered_map<std::uint64_t, std::uint32_t> points_;  // By the two ends of an edge.
  std::array<std::uint32_t, 2> layers_{no_index, no_index};
};

}  // namespace polychain::paint
