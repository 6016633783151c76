#include "ops/expression/node.h"

#include <cassert>
#include <utility>

namespace polychain {
namespace {

FloatBox box_of(const Node::Content& content) {
  if (const auto* surface = std::get_if<std::shared_ptr<const Surface>>(&content)) {
    return (*surface)->box();
  }
  if (const auto* transform = std::get_if<Node::Transform>(&content)) {
    return image(*transform->map, transform->operand->box());
  }
  const auto* boolean = std::get_if<Node::Boolean>(&content);
  if (boolean == nullptr) return FloatBox::everything();
  const bool is_and = boolean->kind == Term::Kind::And;
  FloatBox box = is_and ? FloatBox::everything() : FloatBox::empty();
  for (const auto& [operand, negated] : boolean->operands) {
    const FloatBox own = negated ? FloatBox::everything() : operand->box();
    is_and ? box.intersect(own) : box.add(own);
  }
  return box;
}

}  // namespace

NodePtr Node::make(int dimension, Content content) {
  const FloatBox box = dimension == 2 || dimension == 3 ? box_of(content) : FloatBox::everything();
  return make(dimension, std::move(content), box);
}

NodePtr Node::make(int dimension, Content content, const FloatBox& box) {
  return {new Node(dimension, std::move(content), box), destroy};
}

NodePtr Node::make_labelled(NodePtr operand, std::shared_ptr<const Labelling> labelling) {
  assert(!operand->has_labels());
  Node* node = new_union_of(std::move(operand));
  node->labelling_ = std::move(labelling);
  node->has_labels_ = true;
  return {node, destroy};
}

NodePtr Node::make_handle(NodePtr plain, NodePtr labelled_form) {
  assert(!plain->has_labels() && labelled_form->has_labels());
  Node* node = new_union_of(std::move(plain));
  node->labelled_form_ = std::move(labelled_form);
  return {node, destroy};
}

Node* Node::new_union_of(NodePtr operand) {
  const Node& own = *operand;
  return new Node(own.dimension_, Boolean{Term::Kind::Or, {{std::move(operand)}}}, own.box_);
}

Node::Node(int dimension, Content content, const FloatBox& box)
    : dimension_(dimension), content_(std::move(content)), box_(box) {
  if (const auto* transform = std::get_if<Transform>(&content_)) {
    leaf_count_ = transform->operand->leaf_count();
    has_labels_ = transform->operand->has_labels();
  } else if (const auto* boolean = std::get_if<Boolean>(&content_)) {
    leaf_count_ = 0;
    for (const Boolean::Operand& operand : boolean->operands) {
      leaf_count_ += operand.node->leaf_count();
      has_labels_ |= operand.node->has_labels();
    }
  }
}

const NodePtr& Node::without_results(const NodePtr& node) {
  const Content& content = node->content_;
  if (!std::holds_alternative<Boolean>(content) && !std::holds_alternative<Transform>(content)) {
    // NOLINTNEXTLINE(bugprone-return-const-ref-from-parameter): either result lasts as `node` does.
    return node;
  }
  return node->bare_.get([&] { return Node::make(node->dimension_, content, node->box_); });
}

// The outermost call deletes the operands in a loop, so that a long expression needs no deep stack.
// The list runs through the nodes themselves, because this must work when memory has run out.
void Node::destroy(const Node* node) noexcept {
  thread_local const Node* waiting = nullptr;
  thread_local bool is_destroying = false;
  node->next_to_destroy_ = std::exchange(waiting, node);
  if (std::exchange(is_destroying, true)) return;
  while (waiting != nullptr) delete std::exchange(waiting, waiting->next_to_destroy_);
  is_destroying = false;
}

}  // namespace polychain
