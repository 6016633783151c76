#pragma once

#include <cstdint>
#include <numeric>
#include <span>
#include <vector>

#include "kernel/lists.h"

namespace polychain {

/// The edges of a list of faces, each with the faces that use it.
class EdgeTable {
 public:
  struct Use {
    std::uint32_t low;   ///< The lower of the edge's two vertex numbers.
    std::uint32_t high;  ///< The higher one.
    std::uint32_t face;
    int sense;  ///< +1 if the face runs from low to high, or else -1.
  };
  using Edge = std::span<const Use>;

  EdgeTable(const Lists<std::uint32_t>& faces, std::size_t vertex_count);
  EdgeTable(const EdgeTable&) = delete;
  EdgeTable& operator=(const EdgeTable&) = delete;

  [[nodiscard]] std::span<const Edge> edges() const { return edges_; }
  /// The edges with an odd number of uses, which no turning of faces can balance.
  [[nodiscard]] std::vector<Edge> open_edges() const;

 private:
  std::vector<Use> uses_;
  std::vector<Edge> edges_;
};

/// The sum of the senses of the uses.
[[nodiscard]] int balance(EdgeTable::Edge edge);

/// Whether every edge is used equally often in both directions. Cheaper than making the table.
[[nodiscard]] bool is_balanced(const Lists<std::uint32_t>& faces, std::size_t vertex_count);

/// Numbers in sets that can be merged. Each set is named by its lowest member.
class DisjointSets {
 public:
  explicit DisjointSets(std::size_t count) : parents_(count) {
    std::iota(parents_.begin(), parents_.end(), 0);
  }
  [[nodiscard]] std::uint32_t find(std::uint32_t i) {
    while (parents_[i] != i) i = parents_[i] = parents_[parents_[i]];
    return i;
  }
  void unite(std::uint32_t a, std::uint32_t b) {
    a = find(a), b = find(b);
    parents_[std::max(a, b)] = std::min(a, b);
  }

 private:
  std::vector<std::uint32_t> parents_;
};

}  // namespace polychain
