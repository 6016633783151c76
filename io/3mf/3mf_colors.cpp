#include "io/3mf/3mf_colors.h"

#include <array>

#include "io/mesh/materials.h"
#include "io/text/words.h"

namespace polychain::three_mf {
namespace {

std::string_view word_in(const XmlElement& element, std::string_view attribute) {
  return Words(element.find(attribute).value_or("")).next();
}

std::optional<double> number_in(const XmlElement& element, std::string_view attribute) {
  return number_if_any(word_in(element, attribute));
}

}  // namespace

void Properties::visit(const XmlElement& element) {
  constexpr std::size_t depth_of_resources = 2;
  if (element.depth() > depth_of_resources + 1) return;
  const std::string_view name = element.name();
  if (element.depth() <= depth_of_resources) open_group_ = nullptr;
  if (name == "object") {
    object_group_ = number_in(element, "pid");
    object_index_ = number_in(element, "pindex");
  } else if (name == "basematerials" || name == "colorgroup") {
    if (const auto id = number_in(element, "id")) open_group_ = &groups_[*id];
  } else if (open_group_ != nullptr && (name == "base" || name == "color")) {
    const auto color = color_from(word_in(element, name == "base" ? "displaycolor" : "color"));
    open_group_->push_back(color ? label_from(element.find("name").value_or(""), *color) : Label());
  }
}

const Label* Properties::find(std::optional<double> group, std::optional<double> index) const {
  const auto entry = group && index ? groups_.find(*group) : groups_.end();
  if (entry == groups_.end() || *index < 0 || *index >= static_cast<double>(entry->second.size()))
    return nullptr;
  return &entry->second[static_cast<std::size_t>(*index)];
}

Label Properties::label_of(const XmlElement& triangle) const {
  if (groups_.empty()) return {};
  const std::optional<double> index = number_in(triangle, "p1");
  const std::optional<double> own = index ? number_in(triangle, "pid") : std::nullopt;
  const std::optional<double> group = own ? own : object_group_;
  const Label* first = find(group, index ? index : object_index_);
  if (first == nullptr) return {};
  const Label* second = index ? find(group, number_in(triangle, "p2")) : nullptr;
  const Label* third = second != nullptr ? find(group, number_in(triangle, "p3")) : nullptr;
  if (third == nullptr || (first == second && first == third) || !first->color || !second->color ||
      !third->color) {
    return *first;
  }
  return {.color = mean_of(std::array{*first->color, *second->color, *third->color})};
}

}  // namespace polychain::three_mf
