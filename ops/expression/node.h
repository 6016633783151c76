#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <utility>
#include <variant>
#include <vector>

#include "brep/measure.h"
#include "bsp/formula.h"
#include "bsp/local/facet_tree.h"
#include "kernel/numeric/affine.h"
#include "kernel/support/lazy.h"
#include "kernel/surface/surface.h"

namespace polychain {

class Chain;
class FacetTreeSolid;
struct LabelledBoundary;
struct Labelling;
namespace detail {
class Node;
}
using detail::Node;
using NodePtr = std::shared_ptr<const Node>;

struct Evaluation {
  std::shared_ptr<Chain> chain;
  /// Null unless the BSP over facets made the chain.
  std::shared_ptr<const BoundaryFragments> fragments;
  bool is_bounded = true;  ///< Meaningful only if it has facets.
  /// Null unless local Booleans made the chain.
  std::shared_ptr<const FacetTreeSolid> tree{};

  /// Whether the boundary is known without the cells. It encloses whichever of the solid and its
  /// complement is bounded.
  [[nodiscard]] bool has_facets() const { return fragments || tree; }
};

/// An expression as a formula over placed chains, for the queries that need no cells of the result.
struct Unexpanded {
  Formula formula;
  std::vector<std::shared_ptr<Chain>> operands;
};

/// One immutable step of a deferred expression. Expressions may be deep: walk them with a stack.
class detail::Node {
 public:
  /// An n-ary Boolean. A difference is an And whose operands after the first are negated.
  struct Boolean {
    struct Operand {
      NodePtr node;
      bool negated = false;
    };
    Term::Kind kind;
    std::vector<Operand> operands;
  };
  /// A singular map stays in the expression: it leaves no volume, but a hull needs its points.
  struct Transform {
    std::shared_ptr<const Affine> map;
    NodePtr operand;
  };
  using Content =
      std::variant<Boolean, Transform, std::shared_ptr<const Surface>, std::shared_ptr<Chain>>;

  /// The same step over the results that its operands had when it was made. It is evaluated in the
  /// node's place, and then let go. The content stays as it was written, for hulls and pickles.
  class Shortcut {
   public:
    [[nodiscard]] NodePtr get() const {
      const std::scoped_lock lock(mutex_);
      return node_;
    }
    void set(NodePtr node) const {
      const std::scoped_lock lock(mutex_);
      std::swap(node_, node);
    }

   private:
    mutable std::mutex mutex_;
    mutable NodePtr node_;
  };

  /// What queries have computed so far.
  struct Results {
    Lazy<Evaluation> evaluation;
    Lazy<std::shared_ptr<const Boundary>> boundary;
    Lazy<std::shared_ptr<const Surface>> surface;
    Lazy<FacetTree> tree;  ///< Over `surface`, or the node's own.
    Lazy<Measures> measures;
    Lazy<Unexpanded> unexpanded;
    Lazy<NodePtr> evaluated;  ///< What Solid::evaluated() refers to.
    Lazy<std::shared_ptr<const LabelledBoundary>> labelled_boundary;  ///< Only of a handle.
    Shortcut shortcut;
    mutable std::atomic<int> culled_queries = 0;  ///< Point queries that tried culling instead.
  };

  [[nodiscard]] static NodePtr make(int dimension, Content content);
  /// For a content that is known to lie within `box`.
  [[nodiscard]] static NodePtr make(int dimension, Content content, const FloatBox& box);

  // These two make unions of one operand, for the scheme that ops/labels/labelling.h describes.
  [[nodiscard]] static NodePtr make_labelled(NodePtr operand,
                                             std::shared_ptr<const Labelling> labelling);
  /// What a solid with labels holds. It is never an operand.
  [[nodiscard]] static NodePtr make_handle(NodePtr plain, NodePtr labelled_form);

  /// What other expressions should refer to in place of `node`: the same step without its results,
  /// so that those are freed with the last solid that can ask for them.
  [[nodiscard]] static const NodePtr& without_results(const NodePtr& node);

  [[nodiscard]] int dimension() const { return dimension_; }
  [[nodiscard]] const Content& content() const { return content_; }
  /// The number of instances and chains in the expression, counting a shared one each time that it
  /// occurs. It is a double because sharing can make it exponential.
  [[nodiscard]] double leaf_count() const { return leaf_count_; }
  /// A box around the solid. It is all of space unless the dimension is 2 or 3.
  [[nodiscard]] const FloatBox& box() const { return box_; }
  [[nodiscard]] const Results& results() const { return results_; }

  /// Null unless make_labelled() made the node.
  [[nodiscard]] const std::shared_ptr<const Labelling>& labelling() const { return labelling_; }
  /// Whether the node or any below it has a labelling.
  [[nodiscard]] bool has_labels() const { return has_labels_; }
  /// Null unless the node is a handle.
  [[nodiscard]] const NodePtr& labelled_form() const { return labelled_form_; }

 private:
  Node(int dimension, Content content, const FloatBox& box);
  [[nodiscard]] static Node* new_union_of(NodePtr operand);
  static void destroy(const Node* node) noexcept;

  int dimension_;
  bool has_labels_ = false;
  Content content_;
  double leaf_count_ = 1;
  FloatBox box_;
  Results results_;
  std::shared_ptr<const Labelling> labelling_;
  NodePtr labelled_form_;
  Lazy<NodePtr> bare_;  // What without_results() returns.
  mutable const Node* next_to_destroy_ = nullptr;
};

}  // namespace polychain
