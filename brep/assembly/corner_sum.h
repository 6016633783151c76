#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#include "brep/assembly/walks.h"
#include "bsp/facets/fragments.h"

namespace polychain {

/// A plane by its recipe, so that copies of it are equal.
struct PlaneName {
  std::uint64_t key = 0;
  const Scene* owner = nullptr;

  [[nodiscard]] static PlaneName of(const Plane& plane) { return {plane.key, plane.owner}; }
  friend bool operator==(const PlaneName&, const PlaneName&) = default;

  struct Hash {
    std::uint64_t operator()(const PlaneName& name) const {
      return name.key + (name.key >> 29) + std::bit_cast<std::uintptr_t>(name.owner);
    }
  };
};

/// A corner of an outline that a split has made.
struct SplitCorner {
  std::array<const Plane*, 3> planes;
  const IntervalPoint* approx;
  std::uint64_t hash;  ///< Of the names of the planes, in any order.
};

/// Sums the edges of fragments, one plane after another. Their ends are numbered as the vertices of
/// the scenes are, and after those in the order of `split_corners`.
class CornerSum {
 public:
  explicit CornerSum(const BoundaryFragments& fragments)
      : scenes_(fragments.scenes), fragments_(fragments.polygons) {}

  /// Adds the sum of some fragments of one oriented plane to `edges`. Those of a single polygon
  /// stay in order.
  void add(std::span<const std::uint32_t> members);

  JaggedArray<Edge> edges;
  std::vector<SplitCorner> split_corners;

 private:
  /// The corners of several fragments that join the same two lines.
  struct Joint {
    std::uint32_t before;  // The line of the edge that ends here.
    std::uint32_t after;
    std::uint32_t fragment;  // One of the corners.
    std::uint32_t index;
    int weight;
    std::uint32_t point;
  };
  struct Line {
    std::uint32_t end_count;
    std::uint32_t last_point;  // Where an edge ends.
  };
  struct End {
    std::uint32_t line;
    double position;
    std::uint32_t point;
    int weight;  // Positive where edges start.
  };

  void add_as_it_is(const Fragment& fragment);
  void collect_joints(std::uint32_t member);
  void connect_joints();
  void connect_crowded_ends();
  [[nodiscard]] std::uint32_t new_point(const Fragment& fragment, std::uint32_t index);

  const SceneList& scenes_;
  std::span<const Fragment> fragments_;
  Numbering<PlaneName, PlaneName::Hash> line_numbers_;
  Numbering<std::uint64_t> joint_numbers_;
  std::vector<Joint> joints_;
  std::vector<Line> lines_;
  std::vector<End> crowded_ends_;
  EdgeChainer chainer_;
};

}  // namespace polychain
