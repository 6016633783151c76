// A signed sum of facets is known from the ends of its edges, and so from its vertices. Write a
// vertex as its three planes, in the order in which their outer normals have a positive
// determinant, and let an odd permutation of them be its negative. Two cells that share a facet
// then give opposite vertices at each corner that they share. So nearly all vertices inside a solid
// cancel by the numbers of their planes, without any arithmetic.
//
// A point on more than three planes has several such names. Those are found among the vertices that
// are left, by a hash of their doubles and an exact test. Missing one only costs time later.
#include "ops/chains/boundary/vertex_sum.h"

#include <algorithm>
#include <atomic>
#include <bit>
#include <utility>

#include "kernel/parallel/concatenate.h"

namespace polychain {
namespace {

std::uint64_t scrambled(std::uint64_t bits) { return bits * 0x9e37'79b9'7f4a'7c15 >> 32; }

SignedVertex in_increasing_order(SignedVertex vertex) {
  for (const int i : {0, 1, 0}) {
    const auto [low, high] = std::minmax({vertex.planes[i], vertex.planes[i + 1]});
    vertex.weight = low == vertex.planes[i] ? vertex.weight : -vertex.weight;
    vertex.planes[i] = low;
    vertex.planes[i + 1] = high;
  }
  return vertex;
}

std::vector<SignedVertex> vertices_of(const SignedCells& cells) {
  const std::vector<const CornerGraph*>& graphs = cells.facets.corners;
  const auto offsets =
      offsets_of(graphs.size(), [&](std::size_t i) { return graphs[i]->vertices.size(); });
  std::vector<SignedVertex> all = filled<SignedVertex>(offsets.back());
  for_each_index(graphs.size(), 512, [&](std::size_t cell) {
    const auto codes = cells.facets.half_spaces[cell];
    std::size_t next = offsets[cell];
    for (const CornerGraph::Vertex& vertex : graphs[cell]->vertices) {
      const auto [a, b, c] = vertex.facets;
      all[next++] = in_increasing_order({{codes[a] / 2, codes[b] / 2, codes[c] / 2},
                                         cells.is_cavity[cell] ? -1 : 1,
                                         &graphs[cell]->points[vertex.point],
                                         no_index});
    }
  });
  return all;
}

std::vector<SignedVertex> without_cancelling(std::vector<SignedVertex> all) {
  const auto hash = [&](std::size_t i) {
    const auto [a, b, c] = all[i].planes;
    return scrambled(scrambled(std::uint64_t{a} << 32 | b) << 32 | c);
  };
  const auto first = first_duplicates(all.size(), hash, [&](std::size_t i, std::size_t j) {
    const auto [a, b, c] = all[i].planes;
    return a == all[j].planes[0] && b == all[j].planes[1] && c == all[j].planes[2];
  });
  for_each_index(all.size(), 8192, [&](std::size_t i) {
    if (first[i] == i) return;
    std::atomic_ref(all[first[i]].weight).fetch_add(all[i].weight, std::memory_order_relaxed);
  });
  const auto left =
      indices_where(all.size(), [&](std::size_t i) { return first[i] == i && all[i].weight != 0; });
  return tabulate(left.size(), [&](std::size_t i) { return all[left[i]]; });
}

/// The leading bits of a function that never comes near zero but at the origin, and that few
/// different points share.
std::uint64_t rough_position(const IntervalPoint& point) {
  constexpr Vec3 direction{0.2150798545009734, 0.1623589786223730, 0.1225611668766536};
  return std::bit_cast<std::uint64_t>(sum_norm(point.centre) + dot(direction, point.centre)) >> 24;
}

/// A point, and what the vertices there have shown about it.
class KnownPoint {
 public:
  void start_at(const SignedVertex& vertex) {
    first_ = last_ = &vertex;
    planes_.assign(vertex.planes.begin(), vertex.planes.end());
    has_exact_ = false;
  }

  /// If the vertex is at this point, gives it the point's number.
  bool take(const Scene& scene, SignedVertex& vertex) {
    const IntervalPoint& own = *first_->approx;
    if (max_norm(own.centre - vertex.approx->centre) > own.error + vertex.approx->error)
      return false;
    // Within one cell, the corner graph has found the equal points already.
    const bool is_known = vertex.approx == last_->approx;
    for (const std::uint32_t plane : vertex.planes) {
      if (std::ranges::find(planes_, plane) != planes_.end()) continue;
      if (!is_known && dot_sign(scene.exact(scene.plane(plane)), exact(scene)) != 0) return false;
      if (planes_.size() < max_planes) planes_.push_back(plane);
    }
    vertex.point = first_->point;
    last_ = &vertex;
    return true;
  }

 private:
  /// Searching a longer list would be no quicker than the exact test.
  static constexpr std::size_t max_planes = 256;

  const ExactPoint& exact(const Scene& scene) {
    const auto row = [&](int k) -> auto& { return scene.exact(scene.plane(first_->planes[k])); };
    if (!std::exchange(has_exact_, true)) meet(row(0), row(1), row(2), exact_);
    return exact_;
  }

  const SignedVertex* first_ = nullptr;
  const SignedVertex* last_ = nullptr;
  std::vector<std::uint32_t> planes_;  // Some that pass through it.
  bool has_exact_ = false;
  ExactPoint exact_;
};

void number_points(const Scene& scene, std::vector<SignedVertex>& vertices) {
  const auto positions =
      tabulate(vertices.size(), [&](std::size_t i) { return rough_position(*vertices[i].approx); });
  const auto first = first_duplicates(
      vertices.size(), [&](std::size_t i) { return scrambled(positions[i]); },
      [&](std::size_t i, std::size_t j) { return positions[i] == positions[j]; });
  const auto groups = group_sorted(vertices.size(), vertices.size(),
                                   [&](std::uint32_t i, const auto& add) { add(first[i], i); });
  for_each_block(groups.size(), 1024, [&](std::size_t begin, std::size_t end) {
    // Only the latest few points of a group are tried, so that a crowded one takes linear time.
    std::array<KnownPoint, 4> latest;
    for (std::size_t g = begin; g < end; ++g) {
      std::size_t count = 0;
      for (const std::uint32_t i : groups[g]) {
        const auto takes = [&](KnownPoint& point) { return point.take(scene, vertices[i]); };
        if (std::ranges::any_of(std::span(latest).first(std::min(count, latest.size())), takes)) {
          continue;
        }
        vertices[i].point = i;
        latest[count++ % latest.size()].start_at(vertices[i]);
      }
    }
  });
}

}  // namespace

std::vector<SignedVertex> sum_of_vertices(const SignedCells& cells) {
  std::size_t count = 0;
  for (const CornerGraph* graph : cells.facets.corners) count += graph->vertices.size();
  const MemoryCharge charge(2 * count * sizeof(SignedVertex));
  std::vector<SignedVertex> vertices = without_cancelling(vertices_of(cells));
  number_points(*cells.scene, vertices);
  return vertices;
}

}  // namespace polychain
