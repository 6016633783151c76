#include "brep/assembly/walks.h"

#include <algorithm>
#include <utility>

#include "kernel/support/arena.h"
#include "kernel/surface/surface.h"

namespace polychain {

void EdgeChainer::cancel_opposites(std::vector<Edge>& edges, std::size_t first) {
  keys_.reset(edges.size() - first);
  sums_.assign(edges.size() - first, 0);
  for (const auto [from, to] : std::span(edges).subspan(first)) {
    const std::uint64_t key = std::uint64_t{std::min(from, to)} << 32 | std::max(from, to);
    sums_[keys_.number(key)] += from < to ? 1 : -1;
  }
  for (std::size_t i = 0; i < keys_.size(); ++i) {
    Edge edge{static_cast<std::uint32_t>(keys_[i] >> 32), static_cast<std::uint32_t>(keys_[i])};
    if (sums_[i] < 0) std::swap(edge.from, edge.to);
    for (int copies = std::abs(sums_[i]); copies > 0; --copies) edges[first++] = edge;
  }
  edges.resize(first);
}

bool EdgeChainer::chain_if_plain(std::span<const Edge> edges, std::vector<Edge>& out) {
  const std::size_t count = edges.size();
  keys_.reset(count);
  for (std::size_t e = 0; e < count; ++e) {
    if (keys_.number(edges[e].from) != e) return false;
  }
  if (next_.size() < count) next_.resize(count);
  for (std::size_t e = 0; e < count; ++e) {
    next_[e] = keys_.number(edges[e].to);
    assert(next_[e] < count);
    if (edges[next_[e]].to == edges[e].from) return false;
  }
  const std::size_t end = out.size() + count;
  for (std::uint32_t start = 0; out.size() < end; ++start) {
    for (std::uint32_t e = start; next_[e] != no_index; e = std::exchange(next_[e], no_index))
      out.push_back(edges[e]);
  }
  return true;
}

void EdgeChainer::chain(std::span<const Edge> edges, std::vector<Edge>& out) {
  // Walks greedily, and closes a walk as soon as it comes back to any of its points.
  struct Stop {
    std::uint32_t unused;  // The first edge from this point that is not taken. next_ has the rest.
    std::uint32_t place;   // Where the path left the point.
  };
  struct Step {
    std::uint32_t stop;
    std::uint32_t edge;
  };
  const Arena::Scope scope(Arena::scratch());
  auto* const stops = Arena::scratch().allocate<Stop>(edges.size());
  auto* const path = Arena::scratch().allocate<Step>(edges.size());
  std::fill_n(stops, edges.size(), Stop{no_index, no_index});
  keys_.reset(edges.size());
  if (next_.size() < edges.size()) next_.resize(edges.size());
  for (auto e = static_cast<std::uint32_t>(edges.size()); e-- > 0;)
    next_[e] = std::exchange(stops[keys_.number(edges[e].from)].unused, e);

  std::uint32_t length = 0;
  for (auto start = static_cast<std::uint32_t>(keys_.size()); start-- > 0;) {
    for (std::uint32_t at = start; stops[at].unused != no_index;) {
      const std::uint32_t e = stops[at].unused;
      stops[at] = {next_[e], length};
      path[length++] = {at, e};
      at = keys_.number(edges[e].to);
      assert(at < edges.size());
      const std::uint32_t closed = stops[at].place;
      if (closed == no_index) continue;
      for (const Step& step : std::span(path + closed, path + length)) {
        out.push_back(edges[step.edge]);
        stops[step.stop].place = no_index;
      }
      length = closed;
    }
  }
  assert(length == 0);
}

void chain_up(std::vector<Edge>& edges) {
  std::vector<Edge> chained;
  chained.reserve(edges.size());
  EdgeChainer().chain(edges, chained);
  edges = std::move(chained);
}

}  // namespace polychain
