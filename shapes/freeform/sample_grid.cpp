// The function may be a script that works on whole arrays, so it is called with batches of points,
// and a bisection takes one step for all links of a batch at a time.
#include "shapes/freeform/sample_grid.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace polychain {
namespace {

constexpr unsigned long max_grid_points = 1UL << 28;
/// Enough to hide the cost of a call, and few enough for a script's arrays to stay in the cache.
constexpr std::size_t points_per_call = 1 << 14;

/// The doubles nearest to equal steps from `low` to `high`.
std::vector<double> ticks_between(const Number& low, const Number& high, unsigned long steps) {
  std::vector<double> ticks(steps + 1);
  const Number step = (high - low) / steps;
  for (unsigned long i = 0; i <= steps; ++i) {
    checkpoint();
    ticks[i] = (low + step * i).to_double();
    require_in_range({{ticks[i], 0, 0}, 0});
    if (i > 0 && ticks[i] == ticks[i - 1])
      throw LimitError(fmt::format("the grid is too fine for doubles at {}", ticks[i]));
  }
  return ticks;
}

/// A part of a link, with the function's values at its two ends.
struct Bracket {
  std::array<double, 2> shares;
  std::array<double, 2> values;

  [[nodiscard]] double middle() const { return (shares[0] + shares[1]) / 2; }
};

}  // namespace

SampleGrid::SampleGrid(const ScalarField& function, double level, const Box& bounds,
                       const Number& edge_length)
    : function_(function), level_(level) {
  std::array<Integer, 3> steps;
  Integer count = 1;
  for (int axis = 0; axis < 3; ++axis) {
    const Rational share = ((bounds.max[axis] - bounds.min[axis]) / edge_length).rational();
    steps[axis] = (share.get_num() + share.get_den() - 1) / share.get_den();
    count *= steps[axis] + 1;
  }
  if (count > max_grid_points) {
    throw LimitError(fmt::format("the grid would have {:.3g} points, and the limit is {}",
                                 approximate(count, 1), max_grid_points));
  }
  charge_ = MemoryCharge(count.get_ui() * sizeof(double));
  for (int axis = 0; axis < 3; ++axis)
    ticks_[axis] = ticks_between(bounds.min[axis], bounds.max[axis], steps[axis].get_ui());
  for (std::uint32_t step = 0; step < 8; ++step)
    offsets_[step] = (step & 1) + size(0) * ((step >> 1 & 1) + size(1) * (step >> 2));

  values_.reserve(count.get_ui());
  std::vector<Vec3> batch;
  const auto flush = [&] {
    values_.resize(values_.size() + batch.size());
    sample(batch, std::span(values_).last(batch.size()));
    batch.clear();
  };
  for (const double z : ticks_[2]) {
    for (const double y : ticks_[1]) {
      for (const double x : ticks_[0]) {
        if (batch.size() == points_per_call) flush();
        batch.push_back({x, y, z});
      }
    }
  }
  flush();
}

void SampleGrid::sample(std::span<const Vec3> points, std::span<double> values) const {
  checkpoint();
  // A value that the function forgets to write is then an error.
  std::ranges::fill(values, std::numeric_limits<double>::quiet_NaN());
  function_(points, values);
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (std::isfinite(values[i])) continue;
    throw InputError(fmt::format("the function of a level set is {} at ({})", values[i],
                                 fmt::join(points[i], ", ")));
  }
}

Vec3 SampleGrid::position(Link link, double share) const {
  Vec3 point{};
  for (int axis = 0; axis < 3; link.point /= size(axis), ++axis) {
    const double* tick = &ticks_[axis][link.point % size(axis)];
    point[axis] = (link.step >> axis & 1) == 0 ? tick[0] : tick[0] + share * (tick[1] - tick[0]);
  }
  return point;
}

std::vector<double> SampleGrid::crossings(std::span<const Link> links,
                                          std::optional<double> tolerance) const {
  const Vec3 diagonal = position({0, 7}, 1) - position({0, 0});
  int halvings = 0;
  while (tolerance && halvings < std::numeric_limits<double>::digits &&
         std::ldexp(std::sqrt(dot(diagonal, diagonal)), -halvings) > *tolerance) {
    ++halvings;
  }
  std::vector<double> shares(links.size());
  for (std::size_t first = 0; first < links.size(); first += points_per_call) {
    const std::size_t count = std::min(points_per_call, links.size() - first);
    find_crossings(links.subspan(first, count), halvings, std::span(shares).subspan(first, count));
  }
  return shares;
}

void SampleGrid::find_crossings(std::span<const Link> links, int halvings,
                                std::span<double> shares) const {
  std::vector<Bracket> brackets(links.size());
  for (std::size_t i = 0; i < links.size(); ++i)
    brackets[i] = {{0, 1}, {values_[links[i].point], values_[end_of(links[i])]}};
  std::vector<Vec3> middles(links.size());
  std::vector<double> values(links.size());
  for (int round = 0; round < halvings; ++round) {
    for (std::size_t i = 0; i < links.size(); ++i)
      middles[i] = position(links[i], brackets[i].middle());
    sample(middles, values);
    for (std::size_t i = 0; i < links.size(); ++i) {
      const int end = (values[i] <= level_) == is_inside(links[i].point) ? 0 : 1;
      brackets[i].shares[end] = brackets[i].middle();
      brackets[i].values[end] = values[i];
    }
  }
  for (std::size_t i = 0; i < links.size(); ++i) {
    if (links[i].step == 0) continue;
    const auto& [ends, at] = brackets[i];
    // Halves cannot overflow, but they can underflow to 0 / 0.
    const double share = (level_ / 2 - at[0] / 2) / (at[1] / 2 - at[0] / 2);
    shares[i] = ends[0] + (std::isnan(share) ? 0.5 : share) * (ends[1] - ends[0]);
  }
}

}  // namespace polychain
