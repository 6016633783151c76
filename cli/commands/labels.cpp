#include "cli/commands/labels.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "cli/commands/subject.h"
#include "io/text/json.h"
#include "ops/labels/labelling.h"

namespace polychain::cli {
namespace {

/// Calls `take` with the position and the text of each item that is not empty.
template <class Take>
void for_each_listed(const char* option, std::string_view list, std::size_t count,
                     const Take& take) {
  for (std::size_t i = 0; !list.empty(); ++i) {
    if (i == count) throw UsageError(fmt::format("{}: there are more items than operands", option));
    const std::string_view item = list.substr(0, list.find(','));
    list.remove_prefix(std::min(item.size() + 1, list.size()));
    try {
      if (!item.empty()) take(i, item);
    } catch (const InputError& error) {
      throw UsageError(fmt::format("{}: {}", option, error.what()));
    }
  }
}

}  // namespace

void OperandLabels::declare(Parameters& parameters) {
  parameters.word("--label", names_, "A name for the faces of each operand, as in body,hole");
  parameters.word("--color", colors_, "A colour for the faces of each operand, as in red,#0f08");
}

void OperandLabels::parse(std::size_t count) {
  labels_.assign(count, {});
  for_each_listed("--label", names_, count, [&](std::size_t i, std::string_view name) {
    require_label_name(name);
    labels_[i].name = name;
  });
  for_each_listed("--color", colors_, count, [&](std::size_t i, std::string_view color) {
    labels_[i].color = Color::parse(color);
  });
}

Solid OperandLabels::apply(std::size_t operand, const Solid& solid) const {
  return labels_[operand].empty() ? solid : labelled(solid, labels_[operand]);
}

void show_labels(const Solid& solid, Context& context) {
  if (!context.wants("labels") || (!has_labels(solid) && context.settings().keys.empty())) return;
  std::vector<LabelArea> areas;
  if (!context.attempt("labels", "measure", [&] { areas = areas_by_label(solid); }))
    return context.report().set("labels", nullptr);
  std::vector<std::string> entries;
  for (const auto& [label, area] : areas) {
    const std::string color = label.color ? label.color->to_string() : "";
    entries.push_back(fmt::format(R"({{"name":{},"color":{},"area":{}}})", json_string(label.name),
                                  label.color ? json_string(color) : "null", area));
    std::vector<std::string> words{fmt::to_string(area), color, label.name};
    std::erase(words, "");
    if (label.empty()) words.emplace_back("(none)");
    show_fact(context, "label area", words);
  }
  context.report().set_json("labels", fmt::format("[{}]", fmt::join(entries, ",")));
}

}  // namespace polychain::cli
