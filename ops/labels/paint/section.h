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

/// A 2D solid or its complement. A null node is the empty set.
using Cover = Node::Boolean::Operand;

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
  /// Where the operand is, infinitesimally to one side of the plane. It is right within the patch.
  [[nodiscard]] Cover beside(int side, const Patch& patch);

 private:
  [[nodiscard]] bool reaches(std::uint32_t facet, int side);
  [[nodiscard]] int side_of_patch(const Patch& patch, std::uint32_t facet) const;
  [[nodiscard]] std::optional<bool> holds_all_or_none(const Patch& patch, int side);
  [[nodiscard]] std::optional<bool> holds(const IntervalPoint& point, int side);

  const Operand& operand_;
  const Frame& frame_;
  Row own_plane_;  // In the coordinates of the surface, once that is needed.
  std::array<std::optional<Cover>, 2> sections_;
};

}  // namespace polychain::paint
