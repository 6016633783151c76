// Labels on the command line: for the operands of a command, and in what `info` reports.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include <polychain/labels.h>

#include "cli/command.h"

namespace polychain::cli {

/// The options --label and --color, which list one item for each operand.
class OperandLabels {
 public:
  void declare(Parameters& parameters);
  /// \throws UsageError if a list is longer than `count`, or has a faulty item.
  void parse(std::size_t count);
  /// An operand for which both lists have nothing keeps the labels of its file.
  [[nodiscard]] Solid apply(std::size_t operand, const Solid& solid) const;

 private:
  std::string names_;
  std::string colors_;
  std::vector<Label> labels_;
};

/// Reports and shows the area of each label, if the solid has any and they are wanted.
/// \pre It is bounded, and 2D or 3D.
void show_labels(const Solid& solid, Context& context);

}  // namespace polychain::cli
