// The elements of an XML text, one after another, through Expat.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <string_view>

#include "io/text.h"

namespace polychain {

/// A start tag. It is valid only during the call that it is passed to.
class XmlElement {
 public:
  XmlElement(const Text& text, std::string_view tag, std::string_view name, const char** attributes,
             std::size_t depth)
      : text_(text), tag_(tag), name_(name), attributes_(attributes), depth_(depth) {}

  /// The tag as it is written, as a view into the text.
  [[nodiscard]] std::string_view tag() const { return tag_; }
  /// With its prefix, if it has one.
  [[nodiscard]] std::string_view name() const { return name_; }
  /// The number of its ancestors.
  [[nodiscard]] std::size_t depth() const { return depth_; }

  /// The value of an attribute, with references resolved. "*:name" stands for any prefix.
  [[nodiscard]] std::optional<std::string_view> find(std::string_view attribute) const;
  /// The value of an attribute as it is written, trimmed, as a view into the text.
  /// \throws InputError if it is missing.
  [[nodiscard]] std::string_view literal(std::string_view attribute) const;

 private:
  const Text& text_;
  std::string_view tag_;
  std::string_view name_;
  const char** attributes_;  // Names and values in turn, then a null.
  std::size_t depth_;
};

/// \throws InputError with the place, if the text is not well-formed or has a document type, which
/// could expand without bound; whatever `visit` throws.
void for_each_element(const Text& text, const std::function<void(const XmlElement&)>& visit);

}  // namespace polychain
