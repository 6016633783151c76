// Lone scenes share no table, so their equal planes are found here, and only for the polygons that
// need assembly. Each plane is mapped to an interval by one linear function of its coefficients.
// Equal planes have overlapping intervals, so only those that overlap another are made exact.
#include "bsp/local/tree_fragments.h"

#include <algorithm>
#include <bit>
#include <cassert>
#include <unordered_map>
#include <utility>

#include "kernel/parallel/concatenate.h"
#include "kernel/parallel/sort.h"

namespace polychain {
namespace {

/// Lists the polygons of a tree, and numbers their scenes in order of appearance. Untouched
/// facets get the order of their surfaces, so that later passes do not jump about in memory.
class FragmentLister {
 public:
  explicit FragmentLister(BoundaryFragments& fragments) : fragments_(fragments) {}

  void run(const FacetTree& tree) {
    visit(*tree.root, tree.reversed);
    const SceneList& scenes = fragments_.scenes;
    uses_ = filled<Use>(scenes.first_facet(scenes.size()));
    const std::size_t grain = 1 + facets_per_task * runs_.size() / tree.size();
    auto polygons = map_blocks(runs_.size(), grain, [&](std::size_t begin, std::size_t end) {
      std::vector<Fragment> touched;
      for (std::size_t i = begin; i < end; ++i) sort_out(runs_[i], touched);
      return touched;
    });
    const std::size_t first = polygons.size();
    polygons.resize(first + (uses_.size() + facets_per_task - 1) / facets_per_task);
    fragments_.isolated = concatenate(
        map_blocks(uses_.size(), facets_per_task, [&](std::size_t begin, std::size_t end) {
          return list_untouched(begin, end, polygons[first + begin / facets_per_task]);
        }));
    fragments_.polygons = concatenate(std::move(polygons));
  }

 private:
  static constexpr std::size_t facets_per_task = 4096;

  /// How a facet is in the tree if nothing has touched it.
  enum class Use : std::uint8_t { None, Forward, Reversed };

  /// A leaf, or a node from birth.
  struct Run {
    const TreeNode* node;
    bool reversed;
  };

  void visit(const TreeNode& node, bool reversed) {
    if (!node.is_leaf() && (node.scene == nullptr || node.size > facets_per_task)) {
      for (std::size_t i = 0; i < 2; ++i) visit(*node.children[i], reversed != node.reversed[i]);
      return;
    }
    runs_.push_back({&node, reversed});
    if (node.scene != nullptr) return enter(node.scene);
    for (const TreePolygon& own : std::span(node.polygons, node.size)) enter(own.scene);
  }

  void enter(const Scene* scene) {
    if (std::exchange(latest_, scene) != scene && numbers_.emplace(scene, numbers_.size()).second)
      fragments_.scenes.push_back(scene->shared_from_this());
  }

  /// Lists the touched polygons, and marks the others.
  void sort_out(const Run& run, std::vector<Fragment>& touched) {
    const TreeNode& node = *run.node;
    const auto use_of = [](bool reversed) { return reversed ? Use::Reversed : Use::Forward; };
    if (node.scene != nullptr) {
      Use* const uses = &uses_[fragments_.scenes.first_facet(numbers_.at(node.scene))];
      for (const std::uint32_t facet : std::span(node.facets, node.size))
        uses[facet] = use_of(run.reversed);
      return;
    }
    const Scene* scene = nullptr;
    std::uint32_t number = 0;
    for (const TreePolygon& own : std::span(node.polygons, node.size)) {
      if (std::exchange(scene, own.scene) != own.scene) number = numbers_.at(scene);
      const bool reversed = own.reversed != run.reversed;
      if (own.is_touched) {
        touched.push_back({own.polygon, reversed, number});
      } else {
        assert(own.polygon.size == 0);
        uses_[fragments_.scenes.first_facet(number) + own.polygon.facet] = use_of(reversed);
      }
    }
  }

  /// Returns the marked facets of a range that are faces, and adds the others to `polygons`.
  std::vector<IsolatedFacet> list_untouched(std::size_t begin, std::size_t end,
                                            std::vector<Fragment>& polygons) const {
    const SceneList& scenes = fragments_.scenes;
    std::vector<IsolatedFacet> isolated;
    isolated.reserve(end - begin - std::count(&uses_[begin], uses_.data() + end, Use::None));
    std::uint32_t number = numbers_.at(&scenes.facet(begin).scene);
    for (std::size_t i = begin; i < end; ++i) {
      if (uses_[i] == Use::None) continue;
      while (i >= scenes.first_facet(number + 1)) ++number;
      const auto facet = static_cast<std::uint32_t>(i - scenes.first_facet(number));
      const bool reversed = uses_[i] == Use::Reversed;
      if (scenes[number].is_face(facet)) {
        isolated.push_back({facet, number, reversed});
      } else {
        polygons.push_back({{nullptr, 0, facet}, reversed, number});
      }
    }
    return isolated;
  }

  BoundaryFragments& fragments_;
  std::vector<Run> runs_;
  std::vector<Use> uses_;  // By facet of all scenes.
  std::unordered_map<const Scene*, std::uint32_t> numbers_;
  const Scene* latest_ = nullptr;
};

/// The plane of a fragment, with its direction.
struct FacingPlane {
  const Scene* scene;
  const Plane* plane;
  double sign;

  [[nodiscard]] ExactPlane in_lowest_terms() const {
    ExactPlane row = scene->exact(*plane);
    make_primitive(row);
    if (sign < 0) negate(row);
    return row;
  }
};

std::vector<std::uint32_t> first_in_each_plane(const BoundaryFragments& fragments, double reach) {
  const std::vector<FacingPlane> planes = tabulate(fragments.polygons.size(), [&](std::size_t i) {
    const Fragment& fragment = fragments.polygons[i];
    const Scene& scene = fragments.scenes[fragment.scene];
    return FacingPlane{&scene, &scene.plane(fragment.polygon.facet),
                       fragment.reversed ? -1.0 : 1.0};
  });
  std::vector<std::uint32_t> firsts = first_duplicates(
      planes.size(),
      [&](std::size_t i) {
        return std::bit_cast<std::uintptr_t>(planes[i].plane) * 0x9e37'79b9'7f4a'7c15 >> 32;
      },
      [&](std::size_t a, std::size_t b) {
        return planes[a].plane == planes[b].plane && planes[a].sign == planes[b].sign;
      });
  const auto distinct = indices_where(firsts.size(), [&](std::size_t i) { return firsts[i] == i; });

  // An approximation is scaled to a sum norm that is 1 to within a few of its errors.
  constexpr Vec3 direction{0.4301597090019468, 0.3247179572447460, 0.2451223337533072};
  std::vector<double> highs(distinct.size());
  const std::vector<double> lows = tabulate(distinct.size(), [&](std::size_t i) {
    const FacingPlane& own = planes[distinct[i]];
    const ApproximatePlane& plane = own.plane->approximation;
    const double value = own.sign * (dot(direction, plane.normal) + plane.offset / reach);
    const double error =
        (16 * plane.normal_error + 0x1p-42) * (1 + std::abs(plane.offset) / reach) +
        2 * plane.offset_error / reach;
    highs[i] = value + error;
    return value - error;
  });
  const std::vector<std::uint32_t> order = sorted_order(lows);
  std::vector<std::uint32_t> close;
  double reached = -infinity;
  for (std::size_t i = 0; i < order.size(); ++i) {
    const std::uint32_t own = order[i];
    if (lows[own] <= reached || (i + 1 < order.size() && lows[order[i + 1]] <= highs[own]))
      close.push_back(distinct[own]);
    reached = std::max(reached, highs[own]);
  }
  std::ranges::sort(close);
  std::vector<ExactPlane> rows(close.size());
  for_each_index(rows.size(), 64,
                 [&](std::size_t i) { rows[i] = planes[close[i]].in_lowest_terms(); });
  const auto hash = [&](std::size_t i) {
    Residue sum;
    for (const Integer& x : rows[i]) sum = sum * Residue(0x0b5a'd4ec'e9c7'3f15) + Residue(x);
    return sum.value() * 0x9e37'79b9'7f4a'7c15 >> 32;
  };
  const std::vector<std::uint32_t> equals = first_duplicates(
      rows.size(), hash, [&](std::size_t a, std::size_t b) { return rows[a] == rows[b]; });
  for (std::size_t i = 0; i < close.size(); ++i) firsts[close[i]] = close[equals[i]];
  for (std::uint32_t& first : firsts) first = firsts[first];
  return firsts;
}

}  // namespace

std::shared_ptr<const BoundaryFragments> fragments_of(const FacetTree& tree) {
  assert(tree.root);
  auto fragments = std::make_shared<BoundaryFragments>();
  fragments->tree = tree.root;
  FragmentLister(*fragments).run(tree);
  const auto& [low, high] = tree.root->box;
  const double reach =
      std::max(max_norm({low[0], low[1], low[2]}), max_norm({high[0], high[1], high[2]}));
  fragments->first_in_plane = first_in_each_plane(*fragments, reach);
  return fragments;
}

}  // namespace polychain
