// The colours of a model part: its base materials, and the colour groups of the Materials
// Extension.
#pragma once

#include <map>
#include <optional>
#include <vector>

#include <polychain/labels.h>

#include "io/text/xml.h"

namespace polychain::three_mf {

/// Textures and mixtures, and properties that are faulty, give no label.
class Properties {
 public:
  /// Takes note of an element among the resources, if it defines a colour or starts an object.
  void visit(const XmlElement& element);
  /// For a triangle of the latest object. One with a colour at each corner has their mean.
  [[nodiscard]] Label label_of(const XmlElement& triangle) const;

 private:
  [[nodiscard]] const Label* find(std::optional<double> group, std::optional<double> index) const;

  std::map<double, std::vector<Label>> groups_;  // By their ids.
  std::vector<Label>* open_group_ = nullptr;
  std::optional<double> object_group_;
  std::optional<double> object_index_;
};

}  // namespace polychain::three_mf
