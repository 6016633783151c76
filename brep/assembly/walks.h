// From loose edges to closed walks.
#pragma once

#include <cassert>
#include <cstdint>
#include <span>
#include <vector>

#include "brep/triangulate/triangulate.h"
#include "kernel/support/numbering.h"

namespace polychain {

/// Works on one set of edges after another, and keeps its memory in between.
class EdgeChainer {
 public:
  /// Removes the pairs of edges that join the same points in opposite directions, from `first` on.
  void cancel_opposites(std::vector<Edge>& edges, std::size_t first = 0);
  /// Adds edges to `out` as closed walks: each edge is followed by one that starts at its end,
  /// until its walk is closed. No walk visits a point twice.
  /// \pre At each point, as many edges start as end.
  void chain(std::span<const Edge> edges, std::vector<Edge>& out);
  /// The same, faster, for the usual case. Returns false and adds nothing if two edges start at one
  /// point, or would cancel.
  [[nodiscard]] bool chain_if_plain(std::span<const Edge> edges, std::vector<Edge>& out);

 private:
  Numbering<std::uint64_t> keys_;
  std::vector<int> sums_;
  std::vector<std::uint32_t> next_;
};

/// EdgeChainer::chain(), in place.
void chain_up(std::vector<Edge>& edges);

/// Calls `visit` with each closed walk of chained edges.
template <class Visit>
void for_each_walk(std::span<const Edge> edges, const Visit& visit) {
  for (std::size_t begin = 0, i = 0; i < edges.size(); ++i) {
    assert(i == begin || edges[i - 1].to == edges[i].from);
    if (edges[i].to != edges[begin].from) continue;
    visit(edges.subspan(begin, i + 1 - begin));
    begin = i + 1;
  }
}

}  // namespace polychain
