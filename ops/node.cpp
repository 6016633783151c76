#include "ops/node.h"

#include <utility>

namespace polychain {

Node::Node(int dimension, Content content) : dimension_(dimension), content_(std::move(content)) {
  if (const auto* transform = std::get_if<Transform>(&content_)) {
    leaf_count_ = transform->operand->leaf_count();
  } else if (const auto* boolean = std::get_if<Boolean>(&content_)) {
    leaf_count_ = 0;
    for (const Boolean::Operand& operand : boolean->operands)
      leaf_count_ += operand.node->leaf_count();
  }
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
