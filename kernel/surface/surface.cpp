#include "kernel/surface/surface.h"

#include <algorithm>
#include <atomic>
#include <cassert>
#include <utility>

#include "kernel/geometry/decimal.h"
#include "kernel/parallel/bulk.h"

namespace polychain {

namespace {

/// The corner of a facet at a vertex.
struct StarCorner {
  std::uint32_t before;  // The vertices on either side of it.
  std::uint32_t after;
  std::uint32_t facet;
  std::uint32_t position;  // Among the items of all facets.
};

/// Finds the neighbours across the edges that leave one vertex. Of several, the lowest is taken.
/// Returns whether each has exactly one.
bool link_star(std::span<StarCorner> star, std::span<std::uint32_t> neighbours) {
  bool is_paired = true;
  if (star.size() <= 16) {
    for (const StarCorner& corner : star) {
      std::uint32_t found = no_index;
      int count = 0;
      for (const StarCorner& other : star) {
        found = std::min(found, other.before == corner.after ? other.facet : no_index);
        count += other.before == corner.after ? 1 : 0;
      }
      neighbours[corner.position] = found;
      is_paired = is_paired && count == 1;
    }
    return is_paired;
  }
  std::ranges::stable_sort(star, {}, &StarCorner::before);
  for (const StarCorner& corner : star) {
    const auto found = std::ranges::equal_range(star, corner.after, {}, &StarCorner::before);
    neighbours[corner.position] = found.empty() ? no_index : found.front().facet;
    is_paired = is_paired && found.size() == 1;
  }
  return is_paired;
}

}  // namespace

Surface::Surface(int dimension, Fill fill, std::vector<ExactPoint> vertices,
                 JaggedArray<std::uint32_t> facets)
    : charge_(256 * vertices.size() + 12 * facets.items.size()),
      dimension_(dimension),
      fill_(fill),
      approximations_(filled<IntervalPoint>(vertices.size())),
      facets_(std::move(facets)) {
  assert(dimension == 2 || dimension == 3);
  approximate_vertices([&](std::size_t v) {
    assert(sgn(vertices[v][3]) > 0 && (dimension == 3 || sgn(vertices[v][2]) == 0));
    return to_interval(vertices[v]);
  });
  vertices_.get([&] { return std::move(vertices); });
  link_facets();
}

Surface::Surface(Fill fill, std::span<const Vec3> vertices, JaggedArray<std::uint32_t> facets)
    : charge_(48 * vertices.size() + 20 * facets.items.size()),
      dimension_(3),
      fill_(fill),
      decimals_(vertices.size()),
      approximations_(filled<IntervalPoint>(vertices.size())),
      facets_(std::move(facets)) {
  approximate_vertices([&](std::size_t v) { return decimal_interval(vertices[v]); });
  link_facets();
}

template <class Approximate>
void Surface::approximate_vertices(const Approximate& approximate) {
  require_rounding_to_nearest();
  const std::size_t grain = has_double_vertices() ? 8192 : 1024;
  const auto boxes = map_blocks(vertex_count(), grain, [&](std::size_t begin, std::size_t end) {
    for (std::size_t v = begin; v < end; ++v) require_in_range(approximations_[v] = approximate(v));
    return FloatBox::around(end - begin, [&](std::size_t i) { return approximations_[begin + i]; });
  });
  for (const FloatBox& box : boxes) box_.add(box);
}

const ExactPoint& Surface::vertex(std::uint32_t i) const {
  if (const auto* all = vertices_.peek()) return (*all)[i];
  return decimals_[i].get([&] { return decimal_point(approximations_[i].centre); });
}

std::span<const ExactPoint> Surface::vertices() const {
  return vertices_.get([&] {
    std::vector<ExactPoint> all(vertex_count());
    for_each_index(all.size(), 1024,
                   [&](std::size_t v) { all[v] = decimal_point(approximations_[v].centre); });
    return all;
  });
}

std::span<const Vec3> Surface::normals() const {
  assert(dimension_ == 3);
  return normals_.get([&] {
    std::vector<Vec3> normals(facets_.size());
    for (std::size_t i = 0; i < normals.size(); ++i) {
      const auto corner = [&](int j) -> const ExactPoint& { return vertex(facets_[i][j]); };
      normals[i] = approximate(plane_through(corner(0), corner(1), corner(2))).normal;
    }
    return normals;
  });
}

void Surface::link_facets() {
  facets_at_ = group_sorted(vertex_count(), facets_.size(), [&](std::uint32_t i, const auto& add) {
    assert(dimension_ == 2 ? facets_[i].size() == 2 : facets_[i].size() >= 3);
    for (const std::uint32_t vertex : facets_[i]) add(vertex, i);
  });
  if (dimension_ == 2) return;
  // Each corner's place in its facet would take a search, which is too slow for a large facet.
  JaggedArray<std::uint32_t> positions;
  const auto is_large = [&](std::size_t facet) { return facets_[facet].size() > 16; };
  if (facets_.items.size() > 3 * facets_.size()) {
    positions = group<std::uint32_t>(vertex_count(), [&](const auto& add) {
      for (std::size_t facet = 0; facet < facets_.size(); ++facet) {
        if (!is_large(facet)) continue;
        for (auto i = facets_.starts[facet]; i < facets_.starts[facet + 1]; ++i)
          add(facets_.items[i], i);
      }
    });
  }
  neighbours_ = filled<std::uint32_t>(facets_.items.size());
  std::atomic<bool> is_paired = true;
  for_each_block(vertex_count(), 1024, [&](std::size_t begin, std::size_t end) {
    std::vector<StarCorner> star;
    for (auto vertex = static_cast<std::uint32_t>(begin); vertex < end; ++vertex) {
      // The facets of a vertex are scattered in memory.
      for (const std::uint32_t facet : facets_at(std::min<std::size_t>(vertex + 8, end - 1)))
        __builtin_prefetch(&facets_.starts[facet]);
      for (const std::uint32_t facet : facets_at(std::min<std::size_t>(vertex + 4, end - 1))) {
        __builtin_prefetch(&facets_.items[facets_.starts[facet]]);
        __builtin_prefetch(&neighbours_[facets_.starts[facet]]);
      }
      star.clear();
      std::size_t large = 0;
      for (const std::uint32_t facet : facets_at(vertex)) {
        const std::uint32_t first = facets_.starts[facet];
        const std::uint32_t last = facets_.starts[facet + 1] - 1;
        const std::uint32_t* items = facets_.items.data();
        std::uint32_t at = first;
        if (is_large(facet)) {
          at = positions[vertex][large++];
        } else {
          for (auto i = first + 1; i <= last; ++i) at = items[i] == vertex ? i : at;
        }
        star.push_back(
            {items[at == first ? last : at - 1], items[at == last ? first : at + 1], facet, at});
      }
      if (!link_star(star, neighbours_)) is_paired.store(false, std::memory_order_relaxed);
    }
  });
  has_paired_edges_ = is_paired;
}

int SurfacePoints::turn(std::uint32_t a, std::uint32_t b, std::uint32_t c, int axis) const {
  if (const int sign = certain_turn(points_[a], points_[b], points_[c], axis)) return sign;
  if (are_level({a, b, c}, (axis + 1) % 3) || are_level({a, b, c}, (axis + 2) % 3)) return 0;
  return polychain::turn(surface_.vertex(a), surface_.vertex(b), surface_.vertex(c), axis);
}

int SurfacePoints::orientation(std::uint32_t a, std::uint32_t b, std::uint32_t c,
                               std::uint32_t d) const {
  if (const int sign = certain_orientation(points_[a], points_[b], points_[c], points_[d]))
    return sign;
  for (int axis = 0; axis < 3; ++axis) {
    if (are_level({a, b, c, d}, axis)) return 0;
  }
  return polychain::orientation(surface_.vertex(a), surface_.vertex(b), surface_.vertex(c),
                                surface_.vertex(d));
}

bool SurfacePoints::are_level(std::initializer_list<std::uint32_t> vertices, int axis) const {
  const std::uint32_t first = *vertices.begin();
  const auto looks_level = [&](std::uint32_t v) { return centre(v)[axis] == centre(first)[axis]; };
  if (!std::ranges::all_of(vertices, looks_level)) return false;
  if (surface_.has_double_vertices()) return true;
  const ExactPoint& level = surface_.vertex(first);
  return std::all_of(vertices.begin() + 1, vertices.end(), [&](std::uint32_t v) {
    const ExactPoint& point = surface_.vertex(v);
    return point[3] == level[3] ? point[axis] == level[axis]
                                : compare_coordinate(point, level, axis) == 0;
  });
}

}  // namespace polychain
