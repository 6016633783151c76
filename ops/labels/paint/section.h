// How one operand of 3D lies to the plane of a face.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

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

class Section {
 public:
  Section(const Operand& operand, const Frame& frame) : operand_(operand), frame_(frame) {}

  /// The side of the plane that a vertex is on, or 0.
  [[nodiscard]] int side_of(std::uint32_t vertex);
  /// +1 if a facet lies in the plane and faces as it does, -1 if it faces the other way, else 0.
  [[nodiscard]] int facing_of(std::uint32_t facet);
  /// Whether the operand holds all of a patch or none, infinitesimally to one side of the plane.
  [[nodiscard]] Truth holds(const Patch& patch, int side);
  /// The whole section on that side, or null if it is empty.
  [[nodiscard]] NodePtr beside(int side);

 private:
  [[nodiscard]] bool reaches(std::uint32_t facet, int side);
  [[nodiscard]] int side_of_patch(const Patch& patch, std::uint32_t facet) const;
  [[nodiscard]] Truth holds(const IntervalPoint& point, int side);

  const Operand& operand_;
  const Frame& frame_;
  Row own_plane_;  // In the coordinates of the surface, once that is needed.
  std::array<std::optional<NodePtr>, 2> sections_;
};

}  // namespace polychain::paint
