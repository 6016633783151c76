// Where in the plane of a face the steps of an expression have their boundary.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <vector>

#include "ops/labels/divide/flat_solids.h"
#include "ops/labels/divide/overlay.h"
#include "ops/labels/paint/section.h"

namespace polychain::paint {

/// A set of points in the plane, as a formula over sections that need not have been made.
struct Condition {
  Truth truth = Truth::True;
  Formula formula{};  ///< Empty unless the truth is open.
};

/// Makes the conditions of one face.
class Conditions {
 public:
  Conditions(const Operands& operands, const Frame& frame)
      : operands_(operands), steps_(operands.steps), frame_(frame) {}

  [[nodiscard]] Section& section_of(std::uint32_t operand);

  /// Where each step between an operand and the step `known` has its boundary. It is right within
  /// the patch, which is asked for only if it is needed.
  [[nodiscard]] Condition between(std::uint32_t operand, std::uint32_t known,
                                  const std::function<Patch()>& make_patch);

  /// Adds the sections that a condition needs.
  void draw(const Condition& condition, Arrangement& arrangement);
  /// \pre It is drawn, and the point with these winding numbers is in its patch.
  [[nodiscard]] bool holds(const Condition& condition, const Windings& windings);

  /// The part of a 2D solid where a condition holds, or null if that is plainly empty.
  [[nodiscard]] NodePtr part_of(NodePtr solid, const Condition& condition,
                                FlatSolids& solids) const;

 private:
  /// What an operand of a formula stands for.
  struct Leaf {
    std::uint32_t operand;
    int side;
    std::uint32_t layer = no_index;
  };

  void add_value(Formula& formula, std::uint32_t top, int side, const Patch& patch,
                 std::uint32_t skipped = no_index);

  const Operands& operands_;
  std::span<const Step> steps_;
  const Frame& frame_;
  std::map<std::uint32_t, Section> sections_;
  std::vector<Leaf> leaves_;
  std::vector<Truth> truths_;  // For each leaf, within its patch, or at the latest point.
  Formula simplified_;
};

}  // namespace polychain::paint
