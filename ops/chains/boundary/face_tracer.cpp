// Each vertex ends an edge on one line of the plane, and starts one on another. However the ends
// that do not cancel are paired along their lines, the edges sum to the outline of the facets below
// the plane, less those above it. That covers no point twice. So if it is a single loop that always
// turns the same way, as do the triangles of a fan from one corner, it is a convex polygon, and its
// sense tells on which side the solid lies. The turns alone would let pass a loop that goes round
// twice, and in which opposite edges overlap.
#include "ops/chains/boundary/face_tracer.h"

#include <algorithm>
#include <cstdlib>

namespace polychain {

bool FaceTracer::add_plane(std::uint32_t plane, std::span<const std::uint32_t> members) {
  sum_ends(plane, members);
  if (ends_.empty()) return true;
  if (!pair_ends() || !chain_edges()) return false;
  const int sense = turning(plane);
  if (sense == 0) return false;
  corners_.clear();
  for (const TracedEdge& edge : loop_) {
    corners_.push_back(
        {*vertices_[sense > 0 ? edge.from : edge.to].approx, &scene_.plane(edge.line), no_index});
  }
  if (sense < 0) std::ranges::reverse(corners_);
  writer_.keep(Polygon{corners_.data(), static_cast<std::uint32_t>(corners_.size()), plane},
               sense < 0);
  return true;
}

void FaceTracer::sum_ends(std::uint32_t plane, std::span<const std::uint32_t> members) {
  ends_.clear();
  for (const std::uint32_t member : members) {
    const SignedVertex& vertex = vertices_[member];
    const auto k = std::ranges::find(vertex.planes, plane) - vertex.planes.begin();
    const std::uint64_t before = vertex.planes[(k + 1) % 3];
    const std::uint64_t after = vertex.planes[(k + 2) % 3];
    ends_.push_back({before << 32 | vertex.point, -vertex.weight});
    ends_.push_back({after << 32 | vertex.point, vertex.weight});
  }
  std::ranges::sort(ends_, {}, &End::line_and_point);
  std::size_t count = 0;
  for (const End end : ends_) {
    if (count == 0 || ends_[count - 1].line_and_point != end.line_and_point) {
      ends_[count++] = end;
      continue;
    }
    ends_[count - 1].weight += end.weight;
    if (ends_[count - 1].weight == 0) --count;
  }
  ends_.resize(count);
}

bool FaceTracer::pair_ends() {
  if (ends_.size() % 2 == 1) return false;
  edges_.clear();
  for (std::size_t i = 0; i < ends_.size(); i += 2) {
    if (std::abs(ends_[i].weight) != 1 || ends_[i + 1].weight != -ends_[i].weight) return false;
    const std::uint64_t from = ends_[ends_[i].weight > 0 ? i : i + 1].line_and_point;
    const std::uint64_t to = ends_[ends_[i].weight > 0 ? i + 1 : i].line_and_point;
    if (from >> 32 != to >> 32) return false;
    edges_.push_back({static_cast<std::uint32_t>(from), static_cast<std::uint32_t>(to),
                      static_cast<std::uint32_t>(from >> 32)});
  }
  return true;
}

/// Whether the edges are one loop, which first comes back to its start after all of them.
bool FaceTracer::chain_edges() {
  std::ranges::sort(edges_, {}, &TracedEdge::from);
  loop_.assign(1, edges_.front());
  while (loop_.back().to != loop_.front().from) {
    const auto next = std::ranges::lower_bound(edges_, loop_.back().to, {}, &TracedEdge::from);
    if (loop_.size() == edges_.size() || next == edges_.end() || next->from != loop_.back().to) {
      return false;
    }
    loop_.push_back(*next);
  }
  return loop_.size() == edges_.size();
}

int FaceTracer::turning(std::uint32_t plane) const {
  const Vec3& normal = scene_.plane(plane).approximation.normal;
  const int axis = main_axis(normal);
  const std::size_t size = loop_.size();
  const auto turn = [&](std::size_t a, std::size_t b, std::size_t c) {
    const auto at = [&](std::size_t i) -> auto& { return *vertices_[loop_[i % size].from].approx; };
    return certain_turn(at(a), at(b), at(c), axis);
  };
  const int sense = turn(0, 1, 2);
  for (std::size_t i = 1; i < size; ++i) {
    if (turn(i, i + 1, i + 2) != sense) return 0;
    if (i > 1 && i + 2 < size && turn(0, i, i + 1) != sense) return 0;
  }
  return normal[axis] > 0 ? sense : -sense;
}

}  // namespace polychain
