#include "ops/node.h"

#include <utility>

namespace polychain {
namespace {

Bounds extent_of(const Node::Content& content) {
  if (const auto* surface = std::get_if<std::shared_ptr<const Surface>>(&content)) {
    return (*surface)->bounds();
  }
  if (const auto* transform = std::get_if<Node::Transform>(&content)) {
    return image(*transform->map, transform->operand->extent());
  }
  const auto* boolean = std::get_if<Node::Boolean>(&content);
  if (boolean == nullptr) return Bounds::everything();
  const bool is_and = boolean->kind == Term::Kind::And;
  Bounds extent = is_and ? Bounds::everything() : Bounds::empty();
  for (const auto& [operand, negated] : boolean->operands) {
    const Bounds own = negated ? Bounds::everything() : operand->extent();
    is_and ? extent.intersect(own) : extent.add(own);
  }
  return extent;
}

}  // namespace

Node::Node(int dimension, Content content)
    : Node(dimension, std::move(content), Bounds::everything()) {
  if (dimension == 2 || dimension == 3) extent_ = extent_of(content_);
}

Node::Node(int dimension, Content content, const Bounds& extent)
    : dimension_(dimension), content_(std::move(content)), extent_(extent) {
  if (const auto* transform = std::get_if<Transform>(&content_)) {
    leaf_count_ = transform->operand->leaf_count();
  } else if (const auto* boolean = std::get_if<Boolean>(&content_)) {
    leaf_count_ = 0;
    for (const Boolean::Operand& operand : boolean->operands)
      leaf_count_ += operand.node->leaf_count();
  }
}

const NodePtr& Node::without_results(const NodePtr& node) {
  const Content& content = node->content_;
  if (!std::holds_alternative<Boolean>(content) && !std::holds_alternative<Transform>(content)) {
    // NOLINTNEXTLINE(bugprone-return-const-ref-from-parameter): either result lasts as `node` does.
    return node;
  }
  return node->bare_.get(
      [&] { return std::make_shared<const Node>(node->dimension_, content, node->extent_); });
}

Node::~Node() {
  // The outermost destructor frees the operands in a loop, so a long expression needs no deep
  // stack.
  thread_local std::vector<Content>* waiting = nullptr;
  if (waiting != nullptr) {
    waiting->push_back(std::move(content_));
    return;
  }
  std::vector<Content> contents;
  waiting = &contents;
  content_ = {};
  while (!contents.empty()) {
    const Content last = std::move(contents.back());
    contents.pop_back();
  }
  waiting = nullptr;
}

}  // namespace polychain
