// Sides are grouped by their edge, and two sides of an edge are simply mates. Where a solid touches
// itself, an edge has more: their faces are sorted around it with exact arithmetic, and the two
// that bound each wedge of material become mates. The same radial sort, around a vertex within a
// face, joins rings that touch. Mates always run in opposite directions.

#include "brep/sides.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <numeric>
#include <tuple>
#include <utility>

#include "kernel/parallel/concatenate.h"
#include "kernel/parallel/parallel.h"
#include "kernel/surface/surface.h"

namespace polychain {
namespace {

using Direction = std::array<Integer, 3>;

Direction direction(const ExactPoint& from, const ExactPoint& to) {
  Direction step;
  for (int axis = 0; axis < 3; ++axis) step[axis] = to[axis] * from[3] - from[axis] * to[3];
  return step;
}

Direction normal_of(const ExactPlane& plane) { return {plane[0], plane[1], plane[2]}; }

Direction cross_product(const Direction& a, const Direction& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

/// A side that leaves a hub in some direction, and opens or closes a sector there.
struct Spoke {
  Direction direction;
  bool opens;
  std::uint32_t side;
};

/// Sorts spokes counter-clockwise about an axis that is perpendicular to them all.
void sort_around(const Direction& axis, std::vector<Spoke>& spokes) {
  const int along = sgn(axis[0]) != 0 ? 0 : sgn(axis[1]) != 0 ? 1 : 2;
  int u = (along + 1) % 3;
  int v = (along + 2) % 3;
  if (sgn(axis[along]) < 0) std::swap(u, v);
  const auto is_upper = [&](const Direction& d) { return sgn(sgn(d[v]) != 0 ? d[v] : d[u]) > 0; };
  const auto precedes = [&](const Direction& a, const Direction& b) -> bool {
    return is_upper(a) != is_upper(b) ? is_upper(a) : a[u] * b[v] > a[v] * b[u];
  };
  // Along a line of contact inside a face, one sector closes where the next opens.
  std::ranges::sort(spokes, [&](const Spoke& a, const Spoke& b) {
    return !a.opens && b.opens ? !precedes(b.direction, a.direction)
                               : precedes(a.direction, b.direction);
  });
}

/// The two sides of each sector, counter-clockwise. Spokes are matched like brackets, because they
/// need not alternate where an edge touches the interior of a face.
std::vector<std::array<std::uint32_t, 2>> sectors_around(const Direction& axis,
                                                         std::vector<Spoke> spokes) {
  sort_around(axis, spokes);
  std::size_t start = 0;
  int depth = 0;
  int least_depth = 0;
  for (std::size_t i = 0; i < spokes.size(); ++i) {
    depth += spokes[i].opens ? 1 : -1;
    if (depth < least_depth) std::tie(least_depth, start) = std::pair(depth, i + 1);
  }
  assert(depth == 0);
  std::vector<std::array<std::uint32_t, 2>> sectors;
  std::vector<std::size_t> open;
  for (std::size_t i = 0; i < spokes.size(); ++i) {
    const Spoke& spoke = spokes[(start + i) % spokes.size()];
    if (spoke.opens) {
      open.push_back(sectors.size());
      sectors.push_back({spoke.side, no_index});
    } else {
      sectors[open.back()][1] = spoke.side;
      open.pop_back();
    }
  }
  return sectors;
}

/// Calls `visit` with each longest run of items that have the same key.
template <class Key, class Visit>
void for_each_run(std::span<std::uint32_t> items, const Key& key, const Visit& visit) {
  for (std::size_t begin = 0, end = 0; begin < items.size(); begin = end) {
    while (end < items.size() && key(items[end]) == key(items[begin])) ++end;
    visit(items.subspan(begin, end - begin));
  }
}

/// Links the sides of the rings from `first` on, which are numbered from 0 for this.
void link_rings(const JaggedArray<std::uint32_t>& rings, std::size_t first, LinkedSides& sides) {
  const std::uint32_t base = rings.starts[first];
  sides.next.resize(rings.items.size() - base);
  sides.previous.resize(sides.next.size());
  for (std::size_t ring = first; ring < rings.size(); ++ring) {
    const std::uint32_t end = rings.starts[ring + 1] - base;
    for (std::uint32_t before = end - 1, side = rings.starts[ring] - base; side < end; ++side) {
      sides.next[before] = side;
      sides.previous[side] = std::exchange(before, side);
    }
  }
}

class SidePairing {
 public:
  SidePairing(std::span<const std::uint32_t> starts, const ExactGeometry& geometry,
              std::span<const std::uint32_t> body_of_face, LinkedSides& sides)
      : starts_(starts), geometry_(geometry), body_of_face_(body_of_face), sides_(sides) {}

  void run(std::size_t vertex_count) {
    auto by_lower_end = group<std::uint32_t>(vertex_count, [&](const auto& add) {
      for (std::uint32_t side = 0; side < starts_.size(); ++side)
        add(std::min(from(side), to(side)), side);
    });
    sides_.mate.assign(starts_.size(), no_index);
    auto blocks = map_blocks(vertex_count, 4096, [&](std::size_t begin, std::size_t end) {
      JaggedArray<std::uint32_t> edges;
      for (std::size_t vertex = begin; vertex < end; ++vertex)
        add_edges(by_lower_end[vertex], edges);
      return edges;
    });
    sides_.by_edge = concatenate(std::move(blocks));
  }

 private:
  [[nodiscard]] std::uint32_t from(std::uint32_t side) const { return starts_[side]; }
  [[nodiscard]] std::uint32_t to(std::uint32_t side) const { return starts_[sides_.next[side]]; }

  /// \pre The sides have the same lower end.
  void add_edges(std::span<std::uint32_t> sides, JaggedArray<std::uint32_t>& edges) {
    assert(std::ranges::all_of(sides, [&](std::uint32_t side) {
      return std::min(from(side), to(side)) == std::min(from(sides[0]), to(sides[0]));
    }));
    const auto upper_end = [&](std::uint32_t side) { return std::max(from(side), to(side)); };
    const auto body = [&](std::uint32_t side) {
      return body_of_face_.empty() ? 0 : body_of_face_[sides_.face[side]];
    };
    std::ranges::sort(sides, {}, [&](std::uint32_t side) {
      return std::tuple(upper_end(side), body(side), from(side), side);
    });
    for_each_run(sides, upper_end, [&](std::span<std::uint32_t> of_edge) {
      for_each_run(of_edge, body, [&](std::span<std::uint32_t> of_body) { pair_up(of_body); });
      edges.push_back(of_edge);
    });
  }

  /// \pre The sides are those of one edge and one body. Unless it is alone, as on the border of a
  /// 2D solid, the first starts at the lower end.
  void pair_up(std::span<std::uint32_t> sides) {
    assert(sides.size() == 1 || (sides.size() % 2 == 0 && from(sides[0]) < to(sides[0])));
    if (sides.size() > 2) order_by_wedge(sides);
    for (std::size_t i = 1; i < sides.size(); i += 2) {
      sides_.mate[sides[i - 1]] = sides[i];
      sides_.mate[sides[i]] = sides[i - 1];
    }
  }

  void order_by_wedge(std::span<std::uint32_t> sides) const {
    const ExactPoint& lower = geometry_.point(from(sides[0]));
    const ExactPoint& upper = geometry_.point(to(sides[0]));
    const Direction up = direction(lower, upper);
    const Direction down = direction(upper, lower);
    std::vector<Spoke> spokes;
    for (const std::uint32_t side : sides) {
      const bool rises = from(side) < to(side);
      const Direction normal = normal_of(geometry_.plane(sides_.face[side]));
      spokes.push_back({cross_product(normal, rises ? up : down), rises, side});
    }
    auto out = sides.begin();
    for (const auto& wedge : sectors_around(down, std::move(spokes)))
      out = std::ranges::copy(wedge, out).out;
  }

  std::span<const std::uint32_t> starts_;
  const ExactGeometry& geometry_;
  std::span<const std::uint32_t> body_of_face_;
  LinkedSides& sides_;
};

}  // namespace

void RingedFaces::join_touching_rings(const ExactGeometry& geometry) {
  const std::uint32_t face = size() - 1;
  if (rings.size() == first_rings[face] + 1) return;
  const std::vector<std::uint32_t> starts(rings.items.begin() + first_side(face),
                                          rings.items.end());
  LinkedSides loops;
  link_rings(rings, first_rings[face], loops);
  std::vector<std::uint32_t> next = loops.next;
  std::vector<std::uint32_t> sides(starts.size());
  std::iota(sides.begin(), sides.end(), 0);
  const auto start_of = [&](std::uint32_t side) { return starts[side]; };
  std::ranges::sort(sides, {}, start_of);
  for_each_run(sides, start_of, [&](std::span<std::uint32_t> leaving) {
    if (leaving.size() == 1) return;
    const ExactPoint& hub = geometry.point(starts[leaving[0]]);
    std::vector<Spoke> spokes;
    for (const std::uint32_t side : leaving) {
      const std::uint32_t arriving = loops.previous[side];
      spokes.push_back({direction(hub, geometry.point(starts[loops.next[side]])), true, side});
      spokes.push_back({direction(hub, geometry.point(starts[arriving])), false, arriving});
    }
    for (const auto& [out, in] : sectors_around(normal_of(geometry.plane(face)), std::move(spokes)))
      next[in] = out;
  });

  rings.items.resize(first_side(face));
  rings.starts.resize(first_rings[face] + 1);
  for (std::uint32_t first = 0; first < next.size(); ++first) {
    if (next[first] == no_index) continue;
    for (std::uint32_t side = first; next[side] != no_index;) {
      rings.items.push_back(starts[side]);
      side = std::exchange(next[side], no_index);
    }
    rings.close();
  }
  first_rings.back() = rings.size();
}

LinkedSides link_sides(const RingedFaces& faces, std::size_t vertex_count,
                       const ExactGeometry& geometry, std::span<const std::uint32_t> body_of_face) {
  assert(body_of_face.empty() || body_of_face.size() == faces.size());
  LinkedSides sides;
  sides.face.reserve(faces.rings.items.size());
  for (std::uint32_t face = 0; face < faces.size(); ++face)
    sides.face.resize(faces.first_side(face + 1), face);
  link_rings(faces.rings, 0, sides);
  SidePairing(faces.rings.items, geometry, body_of_face, sides).run(vertex_count);
  return sides;
}

}  // namespace polychain
