// The parallel phases of rays, moments, sweeps, lofts and level sets.
#include <cmath>
#include <tuple>

#include <gtest/gtest.h>

#include <polychain/freeform.h>
#include <polychain/measuring.h>
#include <polychain/shapes.h>

namespace polychain {
namespace {

auto measure_free_forms() {
  using Xyz = std::array<double, 3>;
  const Space space;
  const auto radius = [](std::span<const Xyz> points, std::span<double> values) {
    for (std::size_t i = 0; i < points.size(); ++i)
      values[i] = std::hypot(points[i][0], points[i][1], points[i][2]);
  };
  const Solid ball = level_set(radius, {{-3, -3, -3}, {3, 3, 3}}, 0.2, {.level = 0.9}, space);
  std::vector<Xyz> directions(600);
  Matrix path(40);
  for (int i = 0; i < 600; ++i) directions[i] = {std::cos(i), std::sin(i), i / 300.0 - 1};
  for (int i = 0; i < 40; ++i) path[i] = {i + 2, i * i / 100.0, 0};
  std::vector<double> distances;
  distances.reserve(directions.size());
  for (const auto& hit : cast_rays(ball, std::vector<Xyz>(1), directions))
    distances.push_back(hit.value().distance);
  const Solid disc = circle(1, {}, space);
  const Solid vase = loft({disc, square(1, {}, space), disc}, {0, 1, 2});
  return std::tuple(distances, inertia_tensor(ball), distance(ball, sweep(disc, path))->point_a,
                    vase.mesh().triangles);
}

TEST(Threads, MakeAndMeasureFreeForms) {
  std::array<decltype(measure_free_forms()), 2> results;
  with_threads(1, [&] { results[0] = measure_free_forms(); });
  with_threads(4, [&] { results[1] = measure_free_forms(); });
  EXPECT_TRUE(results[0] == results[1]);
}

}  // namespace
}  // namespace polychain
