// The nearest pair of items from two trees of boxes, by branch and bound. Of two subtrees the wider
// is halved, and the nearer half is searched first. Boxes that are farther apart than the best pair
// so far are skipped. The search is serial, so that of equally near pairs it always finds the same.
#pragma once

#include <algorithm>
#include <limits>
#include <optional>
#include <utility>

#include "kernel/geometry/box_tree.h"
#include "kernel/support/job.h"
#include "ops/query/convex_distance.h"

namespace polychain {

class PairSearch {
 public:
  /// \pre The trees have one dimension, and each has an item.
  PairSearch(const BoxTree& a, const BoxTree& b) : a_(a), b_(b) {}
  virtual ~PairSearch() = default;

  [[nodiscard]] NearestPair run() && {
    descend(a_.root(), b_.root());
    return std::move(*best_);
  }

 protected:
  /// Must offer() the nearest points of two items, unless they are no nearer than the best.
  virtual void visit(std::uint32_t item_a, std::uint32_t item_b) = 0;

  /// Returns the pair if it is the new best one, and otherwise null.
  const NearestPair* offer(NearestPair pair) {
    if (best_ && pair.squared_distance >= best_->squared_distance) return nullptr;
    const Rational& square = best_.emplace(std::move(pair)).squared_distance;
    limit_ = sgn(square) == 0 ? -1
                              : approximate(square.get_num(), square.get_den()) * (1 + 0x1p-40) +
                                    std::numeric_limits<double>::min();
    return &*best_;
  }

  /// Whether a lower bound on a squared distance, after a few roundings, rules out a nearer pair.
  [[nodiscard]] bool is_too_far(double square) const { return square > limit_; }

 private:
  using Sides = std::span<const BoxTree::Interval>;

  static double squared_gap(Sides a, Sides b) {
    double square = 0;
    for (std::size_t axis = 0; axis < a.size(); ++axis) {
      const double gap = std::max({0.0, a[axis].low - b[axis].high, b[axis].low - a[axis].high});
      square += gap * gap;
    }
    return square;
  }

  static double girth(Sides box) {
    double total = 0;
    for (const auto& [low, high] : box) total += high - low;
    return total;
  }

  void descend(const BoxTree::Subtree& p, const BoxTree::Subtree& q) {
    if (p.is_leaf() && q.is_leaf()) return visit_leaves(p, q);
    const bool halves_p = q.is_leaf() || (!p.is_leaf() && girth(a_.box(p)) > girth(b_.box(q)));
    const std::array ps = halves_p ? p.halves() : std::array{p, p};
    const std::array qs = halves_p ? std::array{q, q} : q.halves();
    const std::array gaps{squared_gap(a_.box(ps[0]), b_.box(qs[0])),
                          squared_gap(a_.box(ps[1]), b_.box(qs[1]))};
    const int nearer = gaps[1] < gaps[0] ? 1 : 0;
    for (const int i : {nearer, 1 - nearer}) {
      if (!is_too_far(gaps[i])) descend(ps[i], qs[i]);
    }
  }

  void visit_leaves(const BoxTree::Subtree& p, const BoxTree::Subtree& q) {
    if (++leaf_pairs_ % 64 == 0) checkpoint();
    for (const std::uint32_t i : a_.items(p)) {
      if (is_too_far(squared_gap(a_.box(i), b_.box(q)))) continue;
      for (const std::uint32_t j : b_.items(q)) {
        if (!is_too_far(squared_gap(a_.box(i), b_.box(j)))) visit(i, j);
      }
    }
  }

  const BoxTree& a_;
  const BoxTree& b_;
  std::optional<NearestPair> best_;
  double limit_ = infinity;  // Above the best squared distance, or negative once that is zero.
  std::size_t leaf_pairs_ = 0;
};

}  // namespace polychain
