// The planes are an oriented box (Gottschalk, Lin and Manocha, "OBBTree", 1996), or for a fan a
// pyramid with the hub at its apex. One axis runs along the triangles, and the second along the
// longest chord of their cross-section. The directions are guesses, and need no error bound: only
// the heights along them make the proof.
//
// A triangle is excluded if it lies beyond one plane, or beyond a weighted mean of two. The second
// case is that of a wall which leans over a fan from its rim.
#include "brep/crossings/bundle.h"

#include <algorithm>
#include <vector>

namespace polychain {
namespace {

std::optional<std::uint32_t> common_vertex(std::span<const Triangle> triangles) {
  for (const std::uint32_t v : triangles.front()) {
    if (std::ranges::all_of(triangles, [&](const Triangle& t) { return has_vertex(t, v); }))
      return v;
  }
  return std::nullopt;
}

/// From `origin` to each corner but the hub.
std::vector<Vec3> steps_to_corners(std::span<const Vec3> vertices,
                                   std::span<const Triangle> triangles, const Vec3& origin,
                                   std::optional<std::uint32_t> hub) {
  std::vector<Vec3> steps;
  steps.reserve(3 * triangles.size());
  for (const Triangle& triangle : triangles) {
    for (const std::uint32_t v : triangle) {
      if (v != hub) steps.push_back(vertices[v] - origin);
    }
  }
  return steps;
}

/// The direction of a chord that is at least half as long as any.
Vec3 direction_of_chord(std::span<const Vec3> points) {
  const auto farthest_from = [&](const Vec3& from) {
    return *std::ranges::max_element(points, {},
                                     [&](const Vec3& p) { return dot(p - from, p - from); });
  };
  const Vec3 end = farthest_from(points.front());
  return direction_of(farthest_from(end) - end);
}

std::array<Vec3, 6> normals_of_box(const Vec3& along, std::span<const Vec3> section) {
  const Vec3 across = direction_of_chord(section);
  const Vec3 up = cross(along, across);
  return {across, Vec3{} - across, up, Vec3{} - up, along, Vec3{} - along};
}

std::array<Vec3, 6> normals_around_strips(const TrianglePoints& sample, std::vector<Vec3> steps) {
  const Vec3 along = direction_of(std::ranges::max(
      {sample[1] - sample[0], sample[2] - sample[1], sample[0] - sample[2]}, {}, sum_norm));
  for (Vec3& step : steps) step = stepped(step, -dot(step, along), along);
  return normals_of_box(along, steps);
}

/// Nothing if the fan is too wide.
std::optional<std::array<Vec3, 6>> normals_around_fan(std::vector<Vec3> rays) {
  Vec3 along{};
  for (Vec3& ray : rays) along = stepped(along, 1, ray = direction_of(ray));
  along = direction_of(along);
  for (Vec3& ray : rays) {
    const double cosine = dot(ray, along);
    if (!(cosine > 0.25)) return std::nullopt;
    ray = stepped(Vec3{} - along, 1 / cosine, ray);
  }
  std::array<Vec3, 6> normals = normals_of_box(along, rays);
  std::array<double, 4> slopes{};
  for (const Vec3& ray : rays) {
    for (std::size_t k = 0; k < 4; ++k) slopes[k] = std::max(slopes[k], dot(normals[k], ray));
  }
  // The sides lean out a little farther, so that all vertices but the hub are clear of them.
  const double lean = (slopes[0] + slopes[1]) / 16;
  for (std::size_t k = 0; k < 4; ++k) normals[k] = stepped(normals[k], -slopes[k] - lean, along);
  return normals;
}

/// Whether some weighted mean of two vectors is certainly positive in each coordinate.
/// \pre In each coordinate, one of them is.
bool have_positive_mean(const Vec3& a, const Vec3& b) {
  double least = 0;  // For the weight of `a`.
  double most = 1;
  for (std::size_t i = 0; i < 3; ++i) {
    if (b[i] <= 0) least = std::max(least, b[i] / (b[i] - a[i]));
    if (a[i] <= 0) most = std::min(most, b[i] / (b[i] - a[i]));
  }
  const double weight = (least + most) / 2;
  return std::ranges::all_of(std::array{0, 1, 2}, [&](int i) {
    return weight * a[i] + (1 - weight) * b[i] > rounding * (std::abs(a[i]) + std::abs(b[i]));
  });
}

}  // namespace

Bundle::Bundle(std::span<const Vec3> vertices, std::span<const Triangle> triangles) {
  if (triangles.empty()) return;
  hub_ = common_vertex(triangles);
  origin_ = vertices[hub_.value_or(triangles.front()[0])];
  std::vector<Vec3> steps = steps_to_corners(vertices, triangles, origin_, hub_);
  if (const auto pyramid = hub_ && !steps.empty() ? normals_around_fan(steps) : std::nullopt) {
    normals_ = *pyramid;
  } else {
    hub_.reset();
    steps.emplace_back();
    normals_ = normals_around_strips(points_of(vertices, triangles[triangles.size() / 2]), steps);
  }
  for (Vec3& normal : normals_) normal = stepped({}, 1 / (sum_norm(normal) * slack + tiny), normal);
  heights_.fill(-infinity);
  for (const Vec3& step : steps) {
    const double error = rounding * max_norm(step) + tiny;
    for (std::size_t k = 0; k < 6; ++k)
      heights_[k] = std::max(heights_[k], dot(normals_[k], step) + error);
  }
}

bool Bundle::excludes(std::span<const Vec3> vertices, const Triangle& triangle,
                      double margin) const {
  const auto at_hub = std::ranges::count_if(triangle, [&](std::uint32_t v) { return v == hub_; });
  if (at_hub == 3) return false;
  std::array<Vec3, 6> excesses{};
  std::array<unsigned, 6> beyond{};  // Bit i tells whether corner i is.
  for (std::size_t k = 0; k < 6; ++k) {
    if (at_hub > 0 && !(heights_[k] < -margin)) continue;
    const double limit = (std::max(heights_[k], 0.0) + margin) * slack;  // The origin is a vertex.
    for (std::size_t i = 0; i < 3; ++i) {
      const Vec3 step = vertices[triangle[i]] - origin_;
      const double bound = limit + rounding * max_norm(step) + tiny;
      excesses[k][i] = triangle[i] == hub_ ? 1 : dot(normals_[k], step) - bound;
      beyond[k] |= static_cast<unsigned>(excesses[k][i] > 0) << i;
    }
    if (beyond[k] == 7) return true;
    for (std::size_t j = 0; j < k; ++j) {
      if ((beyond[j] | beyond[k]) == 7 && have_positive_mean(excesses[j], excesses[k])) return true;
    }
  }
  return false;
}

}  // namespace polychain
