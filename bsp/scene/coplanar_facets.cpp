// Most facets are alone in their plane, and the doubles can show that. Each plane is mapped to a
// number, its key, which is the same for both orientations and is known up to an error bound. The
// keys are hashed by the bin of a fine grid that they fall in.
//
//   - A facet that is alone in its bin is alone in its plane.
//   - Any other is tested exactly against the first facet of its bin, which nearly always succeeds.
//   - What remains is doubtful: a facet that fails that test, as those of a noisy face do, or whose
//     key may lie in either of two bins. Those go through a hyperplane table, which tells planes
//     apart by fingerprints of their exact rows.
#include "bsp/scene/coplanar_facets.h"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <numeric>

#include "kernel/parallel/concatenate.h"

namespace polychain {
namespace {

constexpr double bins_per_unit = 0x1p27;

/// The lowest and the highest bin that the key of a plane may fall in. `scale` brings the offset of
/// any plane through the scene below 1/2, so keys are below 1.
std::array<std::uint32_t, 2> bins_of(const ApproximatePlane& plane, double scale) {
  // Models rarely align with this direction, so different planes rarely have close keys.
  constexpr Vec3 direction{0.4301597090019468, 0.3247179572447460, 0.2451223337533072};
  const double key =
      std::abs(dot(direction, plane.normal) + scale * plane.offset) / sum_norm(plane.normal);
  // The numerator errs by normal_error + scale offset_error. The denominator is nearly 1, and errs
  // by 3 normal_error. Doubling their sum covers the roundings here.
  const double error = 2 * (4 * plane.normal_error + scale * plane.offset_error);
  if (!(key + error < 2)) return {0, no_index};
  return {static_cast<std::uint32_t>(std::max(key - error, 0.0) * bins_per_unit),
          static_cast<std::uint32_t>((key + error) * bins_per_unit)};
}

/// Tests exactly whether facets lie in the planes of others. It is quickest for consecutive facets.
class CoplanarityTest {
 public:
  explicit CoplanarityTest(const Scene& scene) : scene_(scene) { recent_.fill({no_index, 0}); }

  bool lies_in_plane_of(std::uint32_t facet, std::uint32_t first) {
    // A facet of the same instance in that plane spares the placements, and often shares vertices.
    Match& recent = recent_[first * 0x9e37'79b9U >> 28];
    const std::uint32_t other = recent.first == first ? recent.facet : first;
    const std::uint32_t instance = scene_.facet(facet).instance;
    const Instance& source = scene_.source(instance);
    const std::uint32_t base = scene_.instances()[instance].first_facet;
    const bool is_coplanar =
        scene_.facet(other).instance == instance
            ? are_coplanar(source, facet - base, other - base)
            : may_lie_in(facet, scene_.plane(first)) &&
                  lies_in(source, facet - base, scene_.exact(scene_.plane(first)));
    if (is_coplanar) recent = {first, facet};
    return is_coplanar;
  }

 private:
  struct Match {
    std::uint32_t first;
    std::uint32_t facet;
  };

  [[nodiscard]] bool may_lie_in(std::uint32_t facet, const Plane& plane) const {
    return plane.approximation.certain_side(scene_.approx(scene_.vertices(facet)[0])) == 0;
  }

  static bool are_coplanar(const Instance& instance, std::uint32_t facet, std::uint32_t other) {
    const SurfacePoints points(*instance.surface);
    const int d = instance.surface->dimension();
    const auto base = spanning_vertices(instance, other);
    const auto own = spanning_vertices(instance, facet);
    return std::all_of(own.begin(), own.begin() + d, [&](std::uint32_t v) {
      if (v == base[0] || v == base[1] || v == base[2]) return true;
      return (d == 2 ? points.turn(base[0], base[1], v, 2)
                     : points.orientation(base[0], base[1], base[2], v)) == 0;
    });
  }

  const Scene& scene_;
  std::array<Match, 16> recent_{};
};

/// For each of some facets, in increasing order, writes the lowest of them in its plane to `first`.
void match_by_rows(const Scene& scene, std::span<const std::uint32_t> facets,
                   std::span<std::uint32_t> first) {
  if (facets.size() < 2) return;
  HyperplaneTable table(scene.dimension());
  const std::vector<Component> rows = scene.enter(table, facets);
  const auto id = [&](std::size_t i) { return static_cast<std::size_t>(rows[i].plane()); };
  const auto lowest = first_duplicates(
      rows.size(), id, [&](std::size_t a, std::size_t b) { return id(a) == id(b); });
  for_each_index(facets.size(), 8192, [&](std::size_t i) { first[facets[i]] = facets[lowest[i]]; });
}

}  // namespace

std::vector<std::uint32_t> first_coplanar_facets(const Scene& scene) {
  const std::uint32_t count = scene.facet_count();
  if (count == 0) return {};
  const FloatBox box = scene.box();
  const double scale = 0.4871 / std::max(max_norm({box.low[0], box.low[1], box.low[2]}),
                                         max_norm({box.high[0], box.high[1], box.high[2]}));
  std::vector<std::uint32_t> bins = filled<std::uint32_t>(count);
  std::vector<std::uint8_t> is_doubtful(count);
  std::atomic<bool> is_too_vague = false;
  // A key that may lie in two bins enters the second as a further item, after all facets.
  const auto second_bins =
      concatenate(map_blocks(count, 4096, [&](std::size_t begin, std::size_t end) {
        std::vector<std::uint32_t> seconds;
        for (std::size_t facet = begin; facet < end; ++facet) {
          const auto [low, high] = bins_of(scene.plane(facet).approximation, scale);
          bins[facet] = low;
          if (low == high) continue;
          if (high - low > 1) is_too_vague.store(true, std::memory_order_relaxed);
          is_doubtful[facet] = 1;
          seconds.push_back(high);
        }
        return seconds;
      }));
  if (is_too_vague) {
    std::iota(bins.begin(), bins.end(), 0);
    std::vector<std::uint32_t> first = bins;
    match_by_rows(scene, bins, first);
    return first;
  }
  const auto bin = [&](std::size_t i) { return i < count ? bins[i] : second_bins[i - count]; };
  std::vector<std::uint32_t> first = first_duplicates(
      count + second_bins.size(),
      [&](std::size_t i) { return bin(i) * std::uint64_t{0x9e37'79b9'7f4a'7c15} >> 32; },
      [&](std::size_t a, std::size_t b) { return bin(a) == bin(b); });

  // The first facet of a bin stands for those that it has matched, so a doubtful key in that bin
  // makes it doubtful too.
  const auto doubt = [&](std::uint32_t facet) {
    std::atomic_ref(is_doubtful[facet]).store(1, std::memory_order_relaxed);
  };
  for (const std::uint32_t facet : std::span(first).subspan(count)) {
    if (facet < count) doubt(facet);
  }
  first.resize(count);
  for_each_block(count, 2048, [&](std::size_t begin, std::size_t end) {
    CoplanarityTest test(scene);
    for (auto facet = static_cast<std::uint32_t>(begin); facet < end; ++facet) {
      if (first[facet] == facet) continue;
      if (is_doubtful[facet] != 0) {
        doubt(first[facet]);
      } else if (test.lies_in_plane_of(facet, first[facet])) {
        continue;
      }
      doubt(facet);
      first[facet] = facet;
    }
  });
  match_by_rows(scene, indices_where(count, [&](std::size_t i) { return is_doubtful[i] != 0; }),
                first);
  for_each_index(count, 8192, [&](std::size_t i) {
    if (first[first[i]] != first[i]) first[i] = first[first[i]];
  });
  return first;
}

}  // namespace polychain
