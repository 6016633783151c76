// A large region is cut into slabs, each of equally many vertices in the order of the sweep.
//
//   rank the vertices                                              (ranked_region.h)
//   for each slab, in parallel:
//     sweep it, and flip its slivers                               (sweep.h, flip.h)
//   sweep the gaps between the slabs, which are a region too, and flip their slivers
//   join the sweeps' intervals where they meet, which gives the connected parts
//
// The slabs depend on the region alone, so the triangles do not depend on the number of threads.
#include "brep/triangulate/triangulate.h"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <utility>

#include "brep/triangulate/flip.h"
#include "brep/triangulate/sweep.h"
#include "kernel/parallel/concatenate.h"
#include "kernel/support/disjoint_sets.h"
#include "kernel/surface/surface.h"

namespace polychain {
namespace {

constexpr std::size_t least_slab = 1024;
constexpr std::size_t few_flat_triangles = 16;

/// The gaps grow with the slabs and with the edges that cross between them, and one thread fills
/// them. So they are made about as large as one slab.
std::size_t vertices_per_slab(const RankedRegion& region) {
  const std::size_t size = region.vertex_count();
  if (size < 4 * least_slab) return size;
  double crossings = 0;  // Summed over all ranks.
  for (const auto [from, to] : region.edges()) {
    if (from == to) return size;  // A lone point in a gap would be on none of its edges.
    crossings += std::max(from, to) - std::min(from, to);
  }
  const std::size_t best = std::max(least_slab, static_cast<std::size_t>(std::sqrt(2 * crossings)));
  const std::size_t count = std::clamp<std::size_t>(size / best, 1, 64);
  return (size + count - 1) / count;
}

class SlabTiling {
 public:
  SlabTiling(const RankedRegion& region, std::size_t slab_size)
      : region_(region), slab_size_(slab_size), edges_(region.edges(), region.vertex_count()) {
    slabs_ = map_blocks(region.vertex_count(), slab_size, [&](auto begin, auto end) {
      SweptSlab slab = sweep_slab(region, edges_, begin, end);
      flip_slivers(region.flat(), slab.triangles);
      return slab;
    });
    first_intervals_ =
        offsets_of(slabs_.size(), [&](std::size_t i) { return slabs_[i].interval_count; });
    for (std::size_t i = 0; i < slabs_.size(); ++i) {
      add_meetings(slabs_[i], first_intervals_[i]);
      for (std::size_t k = 0; k < slabs_[i].leaving.size(); ++k)
        meet(first_intervals_[i] + slabs_[i].leaving[k], first_intervals_[i + 1] + k);
    }
    interval_count_ = first_intervals_.back();
    if (slabs_.size() == 1) {
      triangles_ = std::move(slabs_[0].triangles);
    } else {
      fill_gaps();
    }
  }

  [[nodiscard]] Tiling tiling() const {
    Tiling tiling;
    DisjointSets sets(interval_count_);
    for (const auto& [a, b] : meetings_) sets.unite(a, b);
    const std::vector<std::uint32_t> names = std::move(sets).names();
    // The first edge of a part starts at its lowest vertex, so it is on the outer loop.
    std::vector<std::uint32_t> parts(interval_count_, no_index);
    for (const SweptSlab& slab : slabs_) {
      for (const std::uint32_t e : slab.first_edges) {
        std::uint32_t& part = parts[names[interval_of(e)]];
        if (part != no_index) continue;
        part = static_cast<std::uint32_t>(tiling.outer_edges.size());
        tiling.outer_edges.push_back(e);
      }
    }
    const auto& items = triangles_.items;
    tiling.part_of_edge = tabulate(edges_.edges.size(),
                                   [&](std::uint32_t e) { return parts[names[interval_of(e)]]; });
    tiling.part_of_triangle =
        tabulate(items.size(), [&](std::size_t t) { return parts[names[items[t].label]]; });
    tiling.triangles = tabulate(items.size(), [&](std::size_t t) {
      const auto [a, b, c] = items[t].corners;
      return Triangle{region_.number(a), region_.number(b), region_.number(c)};
    });
    return tiling;
  }

  /// The number of triangles whose corners are so nearly collinear that rounding may fold them.
  [[nodiscard]] std::size_t flat_count() const {
    const auto is_flat = [&](std::size_t t) {
      const auto [i, j, k] = triangles_.items[t].corners;
      const FlatPoint& a = region_.flat()[i];
      const FlatPoint& b = region_.flat()[j];
      const FlatPoint& c = region_.flat()[k];
      const double extent = std::max(
          {std::abs(b.x - a.x), std::abs(b.y - a.y), std::abs(c.x - a.x), std::abs(c.y - a.y)});
      return (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x) <= 1e-7 * extent * extent;
    };
    return indices_where(triangles_.items.size(), is_flat).size();
  }

 private:
  struct GapEdge {
    Edge edge;
    std::uint32_t twin;
    std::uint32_t interval;
  };

  void meet(std::size_t a, std::size_t b) {
    meetings_.push_back({static_cast<std::uint32_t>(a), static_cast<std::uint32_t>(b)});
  }
  void add_meetings(const SweptSlab& slab, std::size_t first_interval) {
    for (const auto& [a, b] : slab.meetings) meet(first_interval + a, first_interval + b);
  }

  [[nodiscard]] std::uint32_t interval_of(std::uint32_t e) const {
    const std::uint32_t upper = std::max(edges_.edges[e].from, edges_.edges[e].to);
    return edges_.interval_of[e] + (upper < slab_size_ ? 0 : first_intervals_[upper / slab_size_]);
  }

  /// Numbers the half-edges and intervals across all slabs. Returns the edges around the gaps: the
  /// sides that lack a twin, reversed, and the edges of the region that lack a triangle.
  std::vector<GapEdge> renumber_slabs() {
    const auto firsts =
        offsets_of(slabs_.size(), [&](std::size_t i) { return slabs_[i].triangles.end(); });
    std::vector<std::uint8_t> has_triangle(edges_.edges.size());
    auto gaps = concatenate(map_blocks(slabs_.size(), 1, [&](std::size_t i, std::size_t) {
      std::vector<GapEdge> own;
      const auto first = static_cast<std::uint32_t>(firsts[i]);
      std::uint32_t h = first;
      for (auto& [corners, twins, label] : slabs_[i].triangles.items) {
        label += first_intervals_[i];
        for (std::uint32_t k = 0; k < 3; ++k) {
          if (twins[k] < LinkedTriangles::border) {
            twins[k] += first;
          } else if (twins[k] == no_index) {
            own.push_back({{corners[(k + 1) % 3], corners[k]}, h + k, label});
          } else {
            has_triangle[twins[k] - LinkedTriangles::border] = 1;
          }
        }
        h += 4;
      }
      return own;
    }));
    const auto is_bare = [&](std::size_t e) { return has_triangle[e] == 0; };
    for (const std::uint32_t e : indices_where(has_triangle.size(), is_bare))
      gaps.push_back({edges_.edges[e], LinkedTriangles::border + e, interval_of(e)});
    return gaps;
  }

  void fill_gaps() {
    const std::vector<GapEdge> gaps = renumber_slabs();
    const auto edges = tabulate(gaps.size(), [&](std::size_t i) { return gaps[i].edge; });
    SweptEdges swept(edges, region_.vertex_count());
    SweptSlab filling = sweep_slab(region_, swept, 0, region_.vertex_count());
    add_meetings(filling, interval_count_);
    for (std::size_t i = 0; i < gaps.size(); ++i)
      meet(gaps[i].interval, interval_count_ + swept.interval_of[i]);

    const std::size_t added = filling.triangles.items.size();
    std::vector<std::vector<LinkedTriangles::Item>> parts;
    parts.reserve(slabs_.size() + 1);
    for (SweptSlab& slab : slabs_) parts.push_back(std::move(slab.triangles.items));
    parts.push_back(std::move(filling.triangles.items));
    triangles_.items = concatenate(std::move(parts));
    const auto first = static_cast<std::uint32_t>(triangles_.items.size() - added);
    for (std::uint32_t t = 4 * first; t < triangles_.end(); t += 4) {
      triangles_.items[t / 4].label += interval_count_;
      for (const std::uint32_t h : {t, t + 1, t + 2}) {
        std::uint32_t& twin = triangles_.twin(h);
        assert(twin != no_index);
        if (twin < LinkedTriangles::border) {
          twin += 4 * first;
        } else {
          triangles_.join(h, gaps[twin - LinkedTriangles::border].twin);
        }
      }
    }
    interval_count_ += filling.interval_count;
    flip_slivers(region_.flat(), triangles_, first);
  }

  const RankedRegion& region_;
  std::size_t slab_size_;
  SweptEdges edges_;
  std::vector<SweptSlab> slabs_;
  std::vector<std::size_t> first_intervals_;  // Of each slab.
  std::size_t interval_count_ = 0;
  std::vector<std::array<std::uint32_t, 2>> meetings_;
  LinkedTriangles triangles_;
};

}  // namespace

IntervalPoint PointSet::step(std::uint32_t from, std::uint32_t to) const {
  const Vec3 centre = approx(to).centre - approx(from).centre;
  return {centre, (approx(from).error + approx(to).error + rounding * max_norm(centre)) * slack};
}

int PointSet::exact_turn(std::uint32_t a, std::uint32_t b, std::uint32_t c, int axis) const {
  return turn(point(a), point(b), point(c), axis);
}

int View::turn(const PointSet& points, std::uint32_t a, std::uint32_t b, std::uint32_t c) const {
  int sign = certain_turn(points.approx(a), points.approx(b), points.approx(c), axis);
  if (sign == 0) sign = points.exact_turn(a, b, c, axis);
  return from_behind ? -sign : sign;
}

Tiling triangulate(const PointSet& points, std::span<const Edge> edges, View view) {
  if (edges.empty()) return {};
  const RankedRegion region(points, edges, view);
  const std::size_t whole = region.vertex_count();
  const std::size_t slab_size = points.is_thread_safe() ? vertices_per_slab(region) : whole;
  const SlabTiling sliced(region, slab_size);
  // A slab may see only one side of the region. If that is nearly straight, it gets layers of flat
  // triangles, which flips cannot take apart. One sweep joins such a side to the opposite one.
  if (slab_size < whole && sliced.flat_count() > few_flat_triangles) {
    const SlabTiling unsliced(region, whole);
    if (unsliced.flat_count() < sliced.flat_count()) return unsliced.tiling();
  }
  return sliced.tiling();
}

Triangle* triangulate_convex(std::span<const std::uint32_t> loop, Triangle* out) {
  // Clipping every other corner, round after round, keeps most triangles short.
  const std::size_t n = loop.size();
  for (std::size_t step = 1; 2 * step < n; step *= 2) {
    for (std::size_t i = 0; i + step < n; i += 2 * step) {
      *out++ = {loop[i], loop[i + step], loop[i + 2 * step < n ? i + 2 * step : 0]};
    }
  }
  return out;
}

void triangulate_convex(std::span<const std::uint32_t> loop, std::vector<Triangle>& out) {
  if (loop.size() < 3) return;
  const std::size_t first = out.size();
  out.resize(first + loop.size() - 2);
  triangulate_convex(loop, out.data() + first);
}

}  // namespace polychain
