#include "ops/labels/labelling.h"

#include <array>
#include <bit>
#include <cassert>
#include <unordered_set>
#include <utility>

#include <polychain/error.h>

namespace polychain {
namespace {

NodePtr under(Labelling labelling, const Solid& solid) {
  return Node::make_labelled(Node::without_results(Access::node(solid)),
                             std::make_shared<const Labelling>(std::move(labelling)));
}

}  // namespace

const NodePtr& labelled_expression(const Solid& solid) {
  const NodePtr& form = Access::handle(solid).labelled_form();
  return form ? form : Node::without_results(Access::node(solid));
}

Solid with_labels(const Solid& solid, NodePtr expression) {
  assert(expression->dimension() == solid.dimension());
  const NodePtr& plain = Access::node(solid);
  return Access::solid(solid.space(), expression->has_labels()
                                          ? Node::make_handle(plain, std::move(expression))
                                          : plain);
}

Solid with_labels_of(const Solid& part, const Solid& whole) {
  if (!has_labels(whole)) return part;
  const Node::Boolean both{Term::Kind::And, {{under({}, part)}, {labelled_expression(whole)}}};
  return with_labels(part, Node::make(part.dimension(), both));
}

// The surface gets a node of its own, for which instancing knows no substitute with other facets.
NodePtr labelled_facets(std::shared_ptr<const Surface> surface, Labelling labelling) {
  assert(surface->dimension() == 3 && surface->facets().size() == labelling.facet_labels.size());
  return Node::make_labelled(Node::make(3, std::move(surface)),
                             std::make_shared<const Labelling>(std::move(labelling)));
}

std::optional<Label> sole_label(const Node& expression) {
  const Label none;
  const Label* sole = nullptr;
  std::unordered_set<const Node*> seen;
  for (std::vector<const Node*> stack{&expression}; !stack.empty();) {
    const Node& node = *stack.back();
    stack.pop_back();
    const Labelling* labelling = node.labelling().get();
    if (node.leaf_count() == 0 || (labelling != nullptr && labelling->labels.empty())) continue;
    if (labelling != nullptr || !node.has_labels()) {
      if (labelling != nullptr && labelling->labels.size() > 1) return std::nullopt;
      const Label& own = labelling != nullptr ? labelling->labels.front() : none;
      if (sole != nullptr && *sole != own) return std::nullopt;
      sole = &own;
    } else if (const auto* transform = std::get_if<Node::Transform>(&node.content())) {
      stack.push_back(transform->operand.get());
    } else if (seen.insert(&node).second) {
      for (const auto& operand : std::get<Node::Boolean>(node.content()).operands)
        stack.push_back(operand.node.get());
    }
  }
  return sole != nullptr ? *sole : none;
}

std::size_t LabelTable::Hash::operator()(const Label& label) const {
  return std::hash<std::string>()(label.name) +
         std::bit_cast<std::uint32_t>(label.color.value_or(Color()));
}

std::uint32_t LabelTable::number(const Label& label) {
  if (label.empty()) return 0;
  if (label == labels_[latest_]) return latest_;
  const auto [entry, is_new] = numbers_.try_emplace(label, labels_.size());
  if (is_new) labels_.push_back(label);
  return latest_ = entry->second;
}

std::vector<Label> keep_used(const std::vector<Label>& labels,
                             std::vector<std::uint32_t>& numbers) {
  std::vector<std::uint32_t> renumbered(labels.size(), no_index);
  for (const std::uint32_t number : numbers) renumbered[number] = 0;
  std::vector<Label> used;
  for (std::size_t i = 0; i < labels.size(); ++i) {
    if (renumbered[i] == no_index) continue;
    renumbered[i] = static_cast<std::uint32_t>(used.size());
    used.push_back(labels[i]);
  }
  for (std::uint32_t& number : numbers) number = renumbered[number];
  return used;
}

bool is_label_name(std::string_view text) {
  for (std::size_t i = 0; i < text.size();) {
    const auto lead = static_cast<unsigned char>(text[i++]);
    const int ones = std::countl_one(lead);
    if (ones == 1 || ones > 4) return false;
    char32_t code = lead & (0x7f >> ones);
    for (int k = 1; k < ones; ++k, ++i) {
      if (i == text.size() || (text[i] & 0xc0) != 0x80) return false;
      code = code << 6 | (text[i] & 0x3f);
    }
    constexpr std::array<char32_t, 5> least{0x20, 0, 0xa0, 0x800, 0x10000};
    const bool is_surrogate = code >= 0xd800 && code < 0xe000;
    if (code < least[ones] || code > 0x10ffff || is_surrogate) return false;
    // XML also bars the last two.
    if (code == 0x7f || code == 0xfffe || code == 0xffff) return false;
  }
  return true;
}

void require_label_name(std::string_view text) {
  if (is_label_name(text)) return;
  throw InputError("the name of a label must be UTF-8, without control characters");
}

Solid labelled(const Solid& solid, const Label& label) {
  if (label.empty()) return Access::solid(solid.space(), Access::node(solid));
  require_label_name(label.name);
  return with_labels(solid, under({{label}}, solid));
}

}  // namespace polychain
