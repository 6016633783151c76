// Triangulations against their definition, by ear clipping, by one sweep, and in slabs.
#include "brep/triangulate/triangulate.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include <gtest/gtest.h>

#include <polychain/space.h>

#include "brep/assembly/faces.h"
#include "kernel/support/random.h"
#include "tests/models/trials.h"

namespace polychain {
namespace {

/// Loops over points with integer coordinates.
class GridRegion : public PointSet {
 public:
  using GridPoint = std::array<long, 2>;

  std::uint32_t add_point(GridPoint p) {
    grid_.push_back(p);
    exact_.push_back({p[0], p[1], 0, 1});
    intervals_.push_back({{static_cast<double>(p[0]), static_cast<double>(p[1]), 0}, tiny});
    return static_cast<std::uint32_t>(grid_.size() - 1);
  }
  void add_loop(std::span<const GridPoint> loop) {
    const auto first = static_cast<std::uint32_t>(grid_.size());
    for (const GridPoint& p : loop) edges.push_back({add_point(p), 0});
    for (std::uint32_t i = first; i < grid_.size(); ++i)
      edges[edges.size() - grid_.size() + i].to = i + 1 == grid_.size() ? first : i + 1;
  }

  [[nodiscard]] const IntervalPoint& approx(std::uint32_t i) const override {
    return intervals_[i];
  }
  [[nodiscard]] const ExactPoint& point(std::uint32_t i) const override { return exact_[i]; }
  [[nodiscard]] bool is_thread_safe() const override { return allows_slabs; }

  /// Triangles of positive area tile the region if their sides add up to its edges.
  void expect_tiled_by(std::span<const Triangle> triangles) const {
    std::vector<Edge> sides;
    for (const auto& [a, b, c] : triangles) {
      ASSERT_GT((grid_[b][0] - grid_[a][0]) * (grid_[c][1] - grid_[a][1]),
                (grid_[b][1] - grid_[a][1]) * (grid_[c][0] - grid_[a][0]));
      sides.insert(sides.end(), {{b, a}, {c, b}, {a, c}});
    }
    sides.insert(sides.end(), edges.begin(), edges.end());
    EdgeChainer().cancel_opposites(sides);
    EXPECT_TRUE(sides.empty());
  }

  std::vector<Edge> edges;
  bool allows_slabs = true;

 private:
  std::vector<GridPoint> grid_;
  std::vector<ExactPoint> exact_;
  std::vector<IntervalPoint> intervals_;
};

/// A loop around the origin, whose distance from that drifts at random.
GridRegion random_star(SplitMix& random, int corners, double roughness) {
  std::vector<GridRegion::GridPoint> loop;
  double radius = 0.5;
  for (int i = 0; i < corners; ++i) {
    radius = std::clamp(radius + roughness * (random.fraction() - 0.5), 0.1, 1.0);
    const double angle = 2 * std::numbers::pi * i / corners;
    loop.push_back(
        {std::lround(1e8 * radius * std::cos(angle)), std::lround(1e8 * radius * std::sin(angle))});
  }
  GridRegion region;
  region.add_loop(loop);
  return region;
}

/// Random squares of a grid. They make many parts and holes, which touch and are collinear.
GridRegion random_squares(SplitMix& random, std::uint32_t width, std::uint32_t height) {
  GridRegion region;
  for (std::uint32_t i = 0; i < (width + 1) * (height + 1); ++i)
    region.add_point({i % (width + 1), i / (width + 1)});
  for (std::uint32_t i = 0; i < width * height; ++i) {
    if (random.fraction() > 0.62) continue;
    const std::uint32_t low = i + i / width;
    const std::uint32_t high = low + width + 1;
    region.edges.insert(region.edges.end(),
                        {{low, low + 1}, {low + 1, high + 1}, {high + 1, high}, {high, low}});
  }
  EdgeChainer().cancel_opposites(region.edges);
  chain_up(region.edges);
  return region;
}

TEST(Triangulation, TilesSmallRegions) {
  SplitMix random(1);
  for (unsigned trial = 0; trial < trials(300U) && !HasFailure(); ++trial) {
    const GridRegion region = trial % 2 == 0
                                  ? random_star(random, static_cast<int>(3 + trial / 2 % 60), 1)
                                  : random_squares(random, 2 + trial % 5, 2 + trial % 3);
    FaceList list;
    list.add(0, region, region.edges, {});
    region.expect_tiled_by(list.triangles.items);
    EXPECT_EQ(list.faces.size(), triangulate(region, region.edges, {}).outer_edges.size());
  }
}

TEST(Triangulation, FindsTheSamePartsInSlabsAsInOneSweep) {
  SplitMix random(2);
  for (unsigned trial = 0; trial < trials(8U) && !HasFailure(); ++trial) {
    SCOPED_TRACE(trial);
    GridRegion region = trial % 2 == 0 ? random_star(random, 6000, trial % 4 == 0 ? 0.01 : 0.1)
                                       : random_squares(random, 30, 200);
    const Tiling in_slabs = triangulate(region, region.edges, {});
    region.expect_tiled_by(in_slabs.triangles);
    with_threads(1, [&] {
      EXPECT_TRUE(triangulate(region, region.edges, {}).triangles == in_slabs.triangles);
    });

    region.allows_slabs = false;
    const Tiling at_once = triangulate(region, region.edges, {});
    region.expect_tiled_by(at_once.triangles);
    EXPECT_TRUE(in_slabs.triangles != at_once.triangles) << "there were no slabs";
    EXPECT_TRUE(in_slabs.part_of_edge == at_once.part_of_edge);
    EXPECT_TRUE(in_slabs.outer_edges == at_once.outer_edges);
    const auto sorted = [](std::vector<std::uint32_t> parts) {
      std::ranges::sort(parts);
      return parts;
    };
    EXPECT_TRUE(sorted(in_slabs.part_of_triangle) == sorted(at_once.part_of_triangle));
  }
}

}  // namespace
}  // namespace polychain
