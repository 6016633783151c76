// The inner kernels of facets: splitting a polygon, and triangulating a face.
#include <cstdint>
#include <memory>
#include <variant>
#include <vector>

#include <benchmark/benchmark.h>

#include <polychain/shapes.h>

#include "brep/triangulate/triangulate.h"
#include "bsp/scene/polygon.h"
#include "ops/expression/access.h"
#include "ops/expression/flatten.h"

namespace polychain {
namespace {

/// Splits the base of a prism with planes that cross it in different places.
void polygon_cut(benchmark::State& state) {
  const auto corners = static_cast<int>(state.range(0));
  const Solid prism = cylinder(1, 10, {.fragments = corners});
  const FlatExpression::Operand leaf = flatten(*Access::node(prism)).operands.front();
  const auto& surface = std::get<std::shared_ptr<const Surface>>(leaf.node->content());
  const Scene scene(3, std::vector<Instance>{{surface, leaf.placement}});
  std::uint32_t base = 0;
  while (scene.vertices(base).size() != static_cast<std::size_t>(corners)) ++base;

  constexpr int count = 64;
  std::vector<Plane> planes;
  planes.reserve(count);
  for (int i = 0; i < count; ++i) {
    planes.push_back(Plane::across(i % 2, static_cast<float>(i * 37 % count) / 9 - 3.5F));
  }
  Arena lasting;
  const Arena::Scope outer(Arena::scratch());
  const Clipper clipper(scene, lasting);
  const Polygon polygon = clipper.whole(base);
  while (state.KeepRunningBatch(count)) {
    const Arena::Scope inner(Arena::scratch());
    for (const Plane& plane : planes) benchmark::DoNotOptimize(clipper.split(polygon, plane));
  }
}
BENCHMARK(polygon_cut)->ArgName("corners")->Arg(3)->Arg(6)->Arg(64);

/// A square with a grid of square holes, so that many corners are collinear.
class Grating : public PointSet {
 public:
  explicit Grating(int holes_per_side) {
    add_square(0, 0, 2 * holes_per_side + 1, false);
    for (int i = 0; i < holes_per_side * holes_per_side; ++i) {
      add_square(2 * (i % holes_per_side) + 1, 2 * (i / holes_per_side) + 1, 1, true);
    }
  }

  [[nodiscard]] const IntervalPoint& approx(std::uint32_t i) const override {
    return approximations_[i];
  }
  [[nodiscard]] const ExactPoint& point(std::uint32_t i) const override { return points_[i]; }
  [[nodiscard]] bool is_thread_safe() const override { return true; }
  [[nodiscard]] const std::vector<Edge>& edges() const { return edges_; }

 private:
  void add_square(int x, int y, int side, bool is_hole) {
    const auto first = static_cast<std::uint32_t>(points_.size());
    for (std::uint32_t i = 0; i < 4; ++i) {
      points_.push_back({i == 1 || i == 2 ? x + side : x, i >= 2 ? y + side : y, 0, 1});
      approximations_.push_back(to_interval(points_.back()));
      edges_.push_back({first + i, first + (i + (is_hole ? 3 : 1)) % 4});
    }
  }

  std::vector<ExactPoint> points_;
  std::vector<IntervalPoint> approximations_;
  std::vector<Edge> edges_;
};

void triangulate_face(benchmark::State& state) {
  const Grating grating(static_cast<int>(state.range(0)));
  while (state.KeepRunning()) benchmark::DoNotOptimize(triangulate(grating, grating.edges(), {}));
  state.counters["corners"] = static_cast<double>(grating.edges().size());
}
BENCHMARK(triangulate_face)->ArgName("holes_per_side")->Arg(1)->Arg(10)->Arg(100);

}  // namespace
}  // namespace polychain
