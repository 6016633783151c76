// Testing all pairs of neighbouring facets would cost more than a Boolean. Instead the mesh is seen
// along one direction (contour.h). One with paired edges, none of them folded flat, is simple if
//   1. no front facet meets a back facet, except in a vertex or an edge that they share;
//   2. at each edge of the contour, the winding number is 1 on the inner side and 0 on the outer.
//
// Proof. The region where the winding number is highest, or lowest, lies between front facets and
// back facets, which meet at its rim. By 1 the rim is on the contour, so by 2 all winding numbers
// are 0 or 1. Along a line of sight, front and back facets therefore take turns. But if two facets
// of one kind met where they should not, with none of the other kind there, a line of sight nearby
// would pass two of them in a row.
//
// By 1, the winding numbers stay the same along a contour edge, and past a vertex whose facets make
// a disc. So 2 needs a ray for each connected part, from a sample facet. That one counts as both
// front and back in 1, so that nothing crosses it between the edge and the ray's start.
//
// Front and back facets only come close at the contour and in thin walls, so the search for their
// pairs passes over nearly all of a smooth mesh.
#include "bsp/local/simplicity.h"

#include <algorithm>
#include <atomic>
#include <utility>

#include "bsp/local/contour.h"
#include "bsp/local/near_search.h"
#include "bsp/local/ray_cast.h"
#include "bsp/self_intersection/gathered_facet.h"
#include "kernel/geometry/triangle_contact.h"
#include "kernel/parallel/bulk.h"

namespace polychain {
namespace {

/// The test gives up after so many steps for each facet. A smooth mesh needs less than one.
constexpr std::size_t steps_per_facet = 50;

/// The vertices of facets that are known to lie in one plane.
struct CoplanarPoints {
  const SurfacePoints& points;

  [[nodiscard]] int turn(std::uint32_t a, std::uint32_t b, std::uint32_t c, int axis) const {
    return points.turn(a, b, c, axis);
  }
  [[nodiscard]] static int orientation(std::uint32_t, std::uint32_t, std::uint32_t, std::uint32_t) {
    return 0;
  }
};

class SimplicityTest {
 public:
  SimplicityTest(const Surface& surface, const FacetTree& tree, const Contour& contour)
      : surface_(surface),
        tree_(tree),
        scene_(*tree.root->scene),
        contour_(contour),
        points_(surface),
        allowance_(static_cast<std::int64_t>(steps_per_facet * (surface.facets().size() + 64))) {}

  bool run() {
    mark_nodes();
    const NearSearch backs(tree_, tree_.root->box, backs_);
    in_parallel(1, [&](std::size_t, std::int64_t& steps) {
      search(backs, *tree_.root, backs.start(), steps);
    });
    constexpr std::size_t rays_per_task = 16;
    const std::span samples(contour_.samples);
    in_parallel((samples.size() - 1) / rays_per_task + 1, [&](std::size_t task, auto& steps) {
      const auto rest = samples.subspan(task * rays_per_task);
      for (const std::uint32_t facet : rest.first(std::min(rest.size(), rays_per_task))) {
        const Arena::Scope scope(Arena::scratch());
        if (windings_at(tree_, scene_, Clipper(scene_).whole(facet), &steps) != Windings{1, 0})
          steps += allowance_at_start_;
      }
    });
    return is_clear();
  }

 private:
  using Mask = NearSearch::Mask;

  /// The steps add up to the same total in any order, so this does not depend on the threads.
  [[nodiscard]] bool is_clear() const { return allowance_.load(std::memory_order_relaxed) >= 0; }

  void spend(std::int64_t& steps) {
    allowance_.fetch_sub(std::exchange(steps, 0), std::memory_order_relaxed);
  }

  bool may_go_on(std::int64_t& steps) {
    if (++steps < 4096) return true;
    checkpoint();
    spend(steps);
    if (!is_clear()) steps = 4096;
    return steps == 0;
  }

  template <class Task>
  void in_parallel(std::size_t count, const Task& task) {
    run_tasks(count, [&](std::size_t i) {
      std::int64_t steps = 0;
      if (is_clear()) task(i, steps);
      spend(steps);
    });
  }

  void mark_nodes() {
    constexpr std::uint8_t both = 2;
    std::vector<std::uint8_t> kinds = contour_.is_front;
    for (const std::uint32_t facet : contour_.samples) kinds[facet] = both;
    const FacetIndex& index = surface_.index();
    fronts_ = backs_ = filled<Mask>(index.nodes.size());
    for_each_index(index.nodes.size(), 4096, [&](std::size_t i) {
      const FacetIndex::Node& node = index.nodes[i];
      if (node.second != 0) return;
      unsigned fronts = 0;
      unsigned backs = 0;
      for (std::uint32_t k = 0; k < node.size; ++k) {
        const std::uint8_t kind = kinds[index.order[node.begin + k]];
        fronts |= static_cast<unsigned>(kind != 0) << k;
        backs |= static_cast<unsigned>(kind != 1) << k;
      }
      fronts_[i] = fronts;
      backs_[i] = backs;
    });
    for (std::size_t i = index.nodes.size(); i-- > 0;) {
      const std::uint32_t second = index.nodes[i].second;
      if (second == 0) continue;
      fronts_[i] = fronts_[i + 1] | fronts_[second];
      backs_[i] = backs_[i + 1] | backs_[second];
    }
  }

  /// Tests the front facets of a node against the back facets near it.
  void search(const NearSearch& backs, const TreeNode& node, std::span<const NearNode> outer,
              std::int64_t& steps) {
    const Mask fronts = fronts_[&node - tree_.root.get()];
    steps += std::ssize(outer);
    if (fronts == 0 || !may_go_on(steps)) return;
    const Arena::Scope scope(Arena::scratch());
    const std::span<const NearNode> near = backs.narrowed(node, outer);
    if (near.empty()) return;
    if (node.is_leaf()) return test_leaf(node, backs.contacts(node, false, fronts, near), steps);
    const auto search_child = [&](std::size_t i, std::int64_t& own_steps) {
      search(backs, *node.children[i], near, own_steps);
    };
    if (node.size >= 512) return in_parallel(2, search_child);
    for (std::size_t i = 0; i < 2; ++i) search_child(i, steps);
  }

  void test_leaf(const TreeNode& leaf, const LeafContacts& contacts, std::int64_t& steps) {
    steps += static_cast<std::int64_t>(contacts.steps());
    for (std::size_t i = 0; i < leaf.size; ++i) {
      for (const TreePolygon* other : contacts.near(i)) {
        const std::uint32_t facet = other->polygon.facet;
        if (facet == leaf.facets[i] || !cross(leaf.facets[i], facet, steps)) continue;
        steps += allowance_at_start_;
        return;
      }
    }
  }

  bool cross(std::uint32_t a, std::uint32_t b, std::int64_t& steps) {
    const auto first = surface_.facets()[a];
    const auto second = surface_.facets()[b];
    int shared = 0;
    for (const std::uint32_t vertex : first) {
      if (std::ranges::find(second, vertex) == second.end()) continue;
      if (contour_.is_disc[vertex] != 0) return false;
      ++shared;
    }
    // Convex neighbours that are not folded flat meet only in their edge.
    if (shared >= 2) return std::ranges::count(surface_.neighbours(a), b) == 0;
    steps += static_cast<std::int64_t>((first.size() - 2) * (second.size() - 2));
    if (!may_go_on(steps)) return true;
    const bool are_coplanar = scene_.facet(a).first_coplanar == scene_.facet(b).first_coplanar;
    if (shared == 0 && !are_coplanar && are_certainly_apart(a, b)) return false;
    for (std::size_t i = 2; i < first.size(); ++i) {
      for (std::size_t j = 2; j < second.size(); ++j) {
        const std::array s{first[0], first[i - 1], first[i]};
        const std::array t{second[0], second[j - 1], second[j]};
        if (are_coplanar ? triangles_cross(CoplanarPoints{points_}, s, t)
                         : triangles_cross(points_, s, t)) {
          return true;
        }
      }
    }
    return false;
  }

  [[nodiscard]] bool are_certainly_apart(std::uint32_t a, std::uint32_t b) const {
    return surface_.facets()[a].size() <= max_star_facet &&
           surface_.facets()[b].size() <= max_star_facet &&
           GatheredFacet(scene_, a).is_certainly_apart(GatheredFacet(scene_, b));
  }

  const Surface& surface_;
  const FacetTree& tree_;
  const Scene& scene_;
  const Contour& contour_;
  SurfacePoints points_;
  // By node, as NearSearch wants them.
  std::vector<Mask> fronts_;
  std::vector<Mask> backs_;
  std::atomic<std::int64_t> allowance_;  // A fault uses all of it up.
  const std::int64_t allowance_at_start_ = allowance_ + 1;
};

}  // namespace

bool is_proven_simple(const Surface& surface, const std::function<const FacetTree&()>& tree) {
  return surface.simplicity().get([&] {
    if (!surface.has_paired_edges() || surface.index().has_fold) return false;
    const std::optional<Contour> contour = contour_of(*tree().root->scene);
    return contour && SimplicityTest(surface, tree(), *contour).run();
  });
}

}  // namespace polychain
