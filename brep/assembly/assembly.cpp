// The steps between outlines and faces; boundary.cpp has the whole method. A corner of one face
// must stay in all the others, so every walk is made before any face is.
#include "brep/assembly/assembly.h"

#include <atomic>
#include <cassert>
#include <utility>

#include "brep/assembly/points/junctions.h"
#include "brep/triangulate/flat_point.h"
#include "kernel/parallel/bulk.h"

namespace polychain {
namespace {

class Assembly {
 public:
  Assembly(const PointPool& pool, Outlines outlines, std::span<std::uint8_t> is_vertex)
      : pool_(pool),
        entries_(std::move(outlines.entries)),
        points_(pool, outlines.edges.items),
        is_corner_(
            tabulate(points_.size(), [&](std::uint32_t i) { return is_vertex[points_.entry(i)]; })),
        open_turn_counts_(points_.size()) {
    const Junctions junctions(points_, outlines.edges.items);
    const std::vector<std::size_t> firsts = blocks_of_work(outlines.edges.starts, 1024);
    blocks_ = map_blocks(firsts.size() - 1, 1, [&](std::size_t i, std::size_t) {
      return chained(outlines.edges, junctions, firsts[i], firsts[i + 1]);
    });
    for_each_index(blocks_.size(), 2, [&](std::size_t i) {
      for (const OpenTurn& turn : blocks_[i].open_turns) decide(turn);
    });
    for_each_index(points_.size(), 16384,
                   [&](std::uint32_t i) { is_vertex[points_.entry(i)] = is_corner_[i]; });
  }

  std::vector<FaceList> faces() && {
    return map_blocks(blocks_.size(), 1,
                      [&](std::size_t i, std::size_t) { return faces_in(std::move(blocks_[i])); });
  }

 private:
  /// Three points of a walk, of which the filter cannot tell whether they are collinear.
  struct OpenTurn {
    std::uint32_t before;
    std::uint32_t point;
    std::uint32_t after;
    int axis;
  };
  /// Consecutive planes, which one task works on.
  struct Block {
    std::size_t first_plane = 0;
    JaggedArray<Edge> walks;
    std::vector<OpenTurn> open_turns;
  };

  [[nodiscard]] View view_of(std::size_t plane) const {
    return View::facing(normal_of_plane(pool_.scenes(), entries_[plane].plane));
  }
  [[nodiscard]] bool is_corner(std::uint32_t point) {
    return std::atomic_ref(is_corner_[point]).load(std::memory_order_relaxed) != 0;
  }
  void set_corner(std::uint32_t point) {
    std::atomic_ref(is_corner_[point]).store(1, std::memory_order_relaxed);
  }

  /// Turns the edges of some planes into closed walks, with no point strictly inside an edge.
  Block chained(const JaggedArray<Edge>& edges, const Junctions& junctions, std::size_t begin,
                std::size_t end) {
    Block block{begin, {}, {}};
    block.walks.items.reserve(edges.starts[end] - edges.starts[begin] + 16);
    block.walks.starts.reserve(end - begin + 1);
    EdgeChainer chainer;
    std::vector<Edge> own;
    for (std::size_t plane = begin; plane < end; ++plane) {
      if (entries_[plane].is_one_fragment) {
        for (const Edge& edge : edges[plane]) {
          set_corner(edge.from);
          junctions.split(edge, block.walks.items);
        }
        block.walks.close();
        if (block.walks[plane - begin].size() == edges[plane].size()) continue;
        // The polygon goes straight on at a junction, so it is no longer strictly convex.
        entries_[plane].is_one_fragment = false;
      } else {
        own.clear();
        for (const Edge& edge : edges[plane]) junctions.split(edge, own);
        if (!chainer.chain_if_plain(own, block.walks.items)) {
          chainer.cancel_opposites(own);
          chainer.chain(own, block.walks.items);
        }
        block.walks.close();
      }
      mark_corners(block.walks[plane - begin], view_of(plane), block.open_turns);
    }
    return block;
  }

  /// Marks the points at which the filter proves a turn, and lists the turns that it leaves open.
  void mark_corners(std::span<const Edge> edges, View view, std::vector<OpenTurn>& open_turns) {
    const Flattening flatten(view);
    const auto flat = [&](std::uint32_t point) { return flatten(points_.approx(point)); };
    for_each_walk(edges, [&](std::span<const Edge> walk) {
      std::uint32_t before = walk.back().from;
      for (const auto [point, after] : walk) {
        if (certain_turn(flat(before), flat(point), flat(after)) != 0) {
          set_corner(point);
        } else if (!is_corner(point)) {
          open_turn_counts_[point].fetch_add(1, std::memory_order_relaxed);
          open_turns.push_back({before, point, after, view.axis});
        }
        before = point;
      }
    });
  }

  void decide(const OpenTurn& turn) {
    if (is_corner(turn.point)) return;
    // In 3D, a point on just two faces lies inside their common edge, and is no corner. In 2D, a
    // point that two walks visit is always one.
    const bool flat = pool_.dimension() == 2;
    const std::uint32_t visits = open_turn_counts_[turn.point];
    if (!flat && visits == 2) return;
    if ((flat && visits > 1) ||
        points_.exact_turn(turn.before, turn.point, turn.after, turn.axis) != 0) {
      set_corner(turn.point);
    }
  }

  /// Drops the points that are no corners from the walks of one plane, and returns what is left.
  std::span<Edge> straightened(std::span<Edge> edges) const {
    if (std::ranges::all_of(edges, [&](const Edge& edge) { return is_corner_[edge.from] != 0; }))
      return edges;
    std::size_t size = 0;
    for_each_walk(edges, [&](std::span<const Edge> walk) {
      const std::size_t first = size;
      for (const Edge& edge : walk) {
        if (is_corner_[edge.from] != 0) edges[size++].from = edge.from;
      }
      assert(size > first);
      for (std::size_t i = first; i < size; ++i)
        edges[i].to = edges[i + 1 == size ? first : i + 1].from;
    });
    return edges.first(size);
  }

  [[nodiscard]] FaceList faces_in(Block block) const {
    FaceList list;
    const std::size_t planes = block.walks.size();
    list.faces.reserve(planes + planes / 4);
    list.loops.starts.reserve(planes + planes / 4 + 1);
    list.triangles.starts.reserve(planes + planes / 4 + 1);
    list.loops.items.reserve(block.walks.items.size());
    list.triangles.items.reserve(block.walks.items.size() - planes);
    std::vector<std::uint32_t> loop;
    for (std::size_t i = 0; i < planes; ++i) {
      const std::size_t plane = block.first_plane + i;
      if (!entries_[plane].is_one_fragment) {
        list.add(entries_[plane].plane, points_, straightened(block.walks[i]), view_of(plane));
        continue;
      }
      loop.clear();
      for (const Edge& edge : block.walks[i]) loop.push_back(edge.from);
      list.add_convex(entries_[plane].plane, loop);
    }
    for (std::uint32_t& point : list.loops.items) point = points_.entry(point);
    for (Triangle& triangle : list.triangles.items) {
      for (std::uint32_t& point : triangle) point = points_.entry(point);
    }
    return list;
  }

  const PointPool& pool_;
  std::vector<Outlines::Entry> entries_;
  DistinctPoints points_;
  std::vector<std::uint8_t> is_corner_;
  std::vector<std::atomic<std::uint32_t>> open_turn_counts_;  // For each point that is no corner.
  std::vector<Block> blocks_;
};

}  // namespace

Vec3 normal_of_plane(const SceneList& scenes, OrientedPlane plane) {
  if (scenes.front().dimension() == 2) return {0, 0, 1};
  const auto [scene, facet] = scenes.facet(plane / 2);
  const Vec3& normal = scene.plane(facet).approximation.normal;
  return plane % 2 == 0 ? normal : Vec3{} - normal;
}

std::vector<FaceList> faces_of(const PointPool& pool, Outlines outlines,
                               std::span<std::uint8_t> is_vertex) {
  Assembly assembly(pool, std::move(outlines), is_vertex);
  return std::move(assembly).faces();
}

}  // namespace polychain
