// The boundary as the BSP build leaves it: convex parts of facets, which brep/ assembles into
// faces.
#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <list>
#include <memory>
#include <vector>

#include "bsp/facets/region.h"
#include "bsp/scene/scene_list.h"
#include "kernel/parallel/per_thread.h"

namespace polychain {

/// A convex part of a solid's boundary.
struct Fragment {
  Polygon polygon;  ///< Without corners, it is its whole facet.
  bool reversed;    ///< Whether the solid lies in front of that facet, rather than behind it.
  std::uint32_t scene = 0;
};

/// A facet in 3D that is already a maximal face of the result, and so skips the assembly. All
/// around it, the boundary consists of its own instance's facets, which meet it only in its edges
/// and vertices.
struct IsolatedFacet {
  std::uint32_t facet;
  std::uint32_t scene : 31;
  bool reversed : 1;
};

/// The boundary of a BSP build or of a FacetTree. The fragments tile it, but may meet in
/// T-junctions.
struct BoundaryFragments {
  SceneList scenes;
  std::vector<Fragment> polygons;
  std::vector<IsolatedFacet> isolated;  ///< The rest of the boundary.
  /// For each polygon, the first one that lies in the same plane and faces the same way. Empty if
  /// the scene knows that, as the scene of a BSP build does.
  std::vector<std::uint32_t> first_in_plane;
  std::shared_ptr<const void> tree;  ///< Holds the corners, unless the arenas do.
  PerThread<Arena> corners;
  PerThread<Arena> planes;
};

/// What became of the parts of each facet. If all of them ended up in the boundary,
/// facing the same way, the whole facet takes their place and the splits leave no trace.
class FacetStatus {
 public:
  explicit FacetStatus(std::size_t facet_count) : status_(facet_count) {}

  void lose(std::uint32_t facet) { note(facet, lost); }
  void lose(std::span<const Piece> pieces) {
    for (const Piece& piece : pieces) {
      if (piece.is_split()) lose(piece.facet);
    }
  }
  void keep(std::uint32_t facet, bool reversed) { note(facet, reversed ? backward : forward); }

  void keep_whole(std::uint32_t facet, bool reversed, bool is_isolated) {
    status_[facet] = (reversed ? backward : forward) | (is_isolated ? isolated : 0);
  }

  // The queries below are valid once all tasks are done.
  [[nodiscard]] std::size_t size() const { return status_.size(); }
  [[nodiscard]] bool is_isolated(std::uint32_t facet) const { return status_[facet] >= isolated; }
  /// Whether all parts of the facet were kept, facing the same way, and it is not isolated.
  [[nodiscard]] bool is_intact(std::uint32_t facet) const {
    return status_[facet] == forward || status_[facet] == backward;
  }
  [[nodiscard]] bool is_reversed(std::uint32_t facet) const {
    return (status_[facet] & backward) != 0;
  }

 private:
  static constexpr std::uint8_t lost = 1;
  static constexpr std::uint8_t forward = 2;
  static constexpr std::uint8_t backward = 4;
  static constexpr std::uint8_t isolated = 8;

  void note(std::uint32_t facet, std::uint8_t event) {
    const std::atomic_ref flags(status_[facet]);
    if ((flags.load(std::memory_order_relaxed) & event) == 0) {
      flags.fetch_or(event, std::memory_order_relaxed);
    }
  }

  std::vector<std::uint8_t> status_;
};

/// Collects the fragments that one task finds. Each part of a facet is either kept as boundary or
/// lost.
class FragmentWriter {
 public:
  /// The writer takes this thread's arenas, so only this thread may write with it.
  FragmentWriter(BoundaryFragments& fragments, FacetStatus& status)
      : fragments_(fragments), status_(status) {}

  /// For the planes that fragments may refer to.
  [[nodiscard]] Arena& arena() { return planes_; }
  [[nodiscard]] FacetStatus& status() { return status_; }

  void keep(const Polygon& polygon, bool reversed);
  /// `may_be_isolated` says that nothing touches the piece but its neighbours along its edges.
  void keep(const Piece& piece, bool reversed, bool may_be_isolated = false);
  /// Notes that some part of a facet is not kept.
  void lose(std::uint32_t facet) { status_.lose(facet); }

  /// Calls `task(i, writer)` for each i below `count`, in parallel, and takes over their results.
  void fork(std::size_t count, const std::function<void(std::size_t, FragmentWriter&)>& task);
  /// Takes over the results of a task that comes after this one.
  void append(FragmentWriter& later);
  /// Moves the results into the BoundaryFragments, turned inside out if `inverted`.
  void finish(bool inverted);

 private:
  BoundaryFragments& fragments_;
  FacetStatus& status_;
  Arena& corners_ = fragments_.corners.local();
  Arena& planes_ = fragments_.planes.local();
  std::list<std::vector<Fragment>> polygons_{1};
};

}  // namespace polychain
