// Where labels are kept.
//
// A solid with labels has two expressions for one point set. Access::node() is the one that it
// would have without labels, and the only one that is evaluated, so labels change no result and
// cost nothing until they are asked for. labelled_expression() has the same steps, but with a
// Labelling on each operand that was given labels. It outlives Solid::evaluated().
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <unordered_map>
#include <vector>

#include <polychain/labels.h>

#include "ops/expression/access.h"

namespace polychain {

/// The labels of the one operand of a node. That operand has none of its own.
struct Labelling {
  /// One for all faces, unless there are `facet_labels`. None if the operand only selects whole
  /// faces of another, as in with_labels_of().
  std::vector<Label> labels;
  /// If the operand is a 3D surface with several labels: for each facet, an index into `labels`.
  std::vector<std::uint32_t> facet_labels{};
};

/// Whether any operand was given a label, even if none of its faces is left.
[[nodiscard]] inline bool has_labels(const Solid& solid) {
  return Access::handle(solid).labelled_form() != nullptr;
}

/// The expression with its labellings; for a solid without labels, the plain one.
[[nodiscard]] const NodePtr& labelled_expression(const Solid& solid);

/// The solid, with the labels of `expression` in place of its own.
/// \pre The two are the same point set.
[[nodiscard]] Solid with_labels(const Solid& solid, NodePtr expression);

/// A part of a solid with the labels that its faces have there.
/// \pre It is made of connected components of `whole`.
[[nodiscard]] Solid with_labels_of(const Solid& part, const Solid& whole);

/// A surface under a labelling that has one label for each of its facets.
[[nodiscard]] NodePtr labelled_facets(std::shared_ptr<const Surface> surface, Labelling labelling);

/// The label of all operands of an expression, if they have the same.
[[nodiscard]] std::optional<Label> sole_label(const Node& expression);

/// Numbers labels in the order in which they come. The empty one is always 0.
class LabelTable {
 public:
  std::uint32_t number(const Label& label);
  [[nodiscard]] const std::vector<Label>& labels() const { return labels_; }

 private:
  struct Hash {
    std::size_t operator()(const Label& label) const;
  };

  std::vector<Label> labels_{1};
  std::unordered_map<Label, std::uint32_t, Hash> numbers_;
  std::uint32_t latest_ = 0;
};

/// The labels that occur in `numbers`, in their order in `labels`. Renumbers `numbers` to match.
[[nodiscard]] std::vector<Label> keep_used(const std::vector<Label>& labels,
                                           std::vector<std::uint32_t>& numbers);

/// Whether every format can hold it as it is: it is UTF-8, without control characters.
[[nodiscard]] bool is_label_name(std::string_view text);
/// \throws InputError unless is_label_name().
void require_label_name(std::string_view text);

/// As Color::parse(), but without throwing.
[[nodiscard]] std::optional<Color> color_from(std::string_view text);
/// The nearest level of a colour's channel to a share from 0 to 1, to which it is clamped.
[[nodiscard]] std::uint8_t channel_from(double share);

}  // namespace polychain
