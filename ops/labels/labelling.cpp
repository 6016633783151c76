#include "ops/labels/labelling.h"

#include <array>
#include <bit>
#include <cassert>
#include <utility>

#include <polychain/error.h>

namespace polychain {
namespace {

/// Whether every format can hold a name as it is. XML also bars U+FFFE and U+FFFF.
bool is_plain_utf8(std::string_view text) {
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
    if (code == 0x7f || code == 0xfffe || code == 0xffff) return false;
  }
  return true;
}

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

Solid labelled(const Solid& solid, const Label& label) {
  if (label.empty()) return Access::solid(solid.space(), Access::node(solid));
  if (!is_plain_utf8(label.name))
    throw InputError("the name of a label must be UTF-8, without control characters");
  return with_labels(solid, under({{label}}, solid));
}

}  // namespace polychain
