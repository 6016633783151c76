#include "ops/labels/nearest_polygon.h"

#include <algorithm>

#include "brep/crossings/spacing.h"
#include "kernel/geometry/box_tree.h"
#include "kernel/geometry/double_box.h"
#include "kernel/parallel/concatenate.h"
#include "kernel/surface/surface.h"

namespace polychain {
namespace {

/// A view of one of some polygons.
class PolygonAt {
 public:
  PolygonAt(const Polygons& all, std::size_t i) : points_(all.points), corners_(all.corners[i]) {}

  [[nodiscard]] std::size_t size() const { return corners_.size(); }
  [[nodiscard]] const Vec3& operator[](std::size_t i) const {
    return points_[corners_[i < size() ? i : 0]];
  }
  [[nodiscard]] bool operator==(const PolygonAt& other) const {
    for (std::size_t i = 0; i < size(); ++i) {
      if (size() != other.size() || (*this)[i] != other[i]) return false;
    }
    return size() > 0;
  }

  [[nodiscard]] DoubleBox box() const {
    DoubleBox box;
    for (const std::uint32_t v : corners_) box.add(points_[v]);
    return box;
  }
  [[nodiscard]] Vec3 centre() const {
    Vec3 offset{};
    for (const std::uint32_t v : corners_) offset = stepped(offset, 1, points_[v] - (*this)[0]);
    return stepped((*this)[0], 1 / static_cast<double>(size()), offset);
  }
  [[nodiscard]] Vec3 normal() const {
    Vec3 sum{};
    for (std::size_t i = 2; i < size(); ++i)
      sum = stepped(sum, 1, area_normal({(*this)[0], (*this)[i - 1], (*this)[i]}));
    return direction_of(sum);
  }

  /// A polygon that is bent counts as lying in the plane through its centre.
  [[nodiscard]] double distance_to(const Vec3& point, const Vec3& normal) const {
    const double height = dot(point - centre(), normal);
    const Vec3 foot = stepped(point, -height, normal);
    const int x = (main_axis(normal) + 1) % 3;
    const int y = (x + 1) % 3;
    bool is_inside = false;
    double distance = infinity;
    for (std::size_t i = 0; i < size(); ++i) {
      const Vec3 a = (*this)[i] - foot;
      const Vec3 b = (*this)[i + 1] - foot;
      if ((a[y] > 0) != (b[y] > 0) && (a[x] * b[y] > a[y] * b[x]) == (b[y] > 0))
        is_inside = !is_inside;
      distance = std::min(distance, distance_to_segment(point, (*this)[i], (*this)[i + 1]));
    }
    return is_inside && normal != Vec3{} ? std::abs(height) : distance;
  }

 private:
  std::span<const Vec3> points_;
  std::span<const std::uint32_t> corners_;
};

IntervalBox grown(const DoubleBox& box, double margin) {
  IntervalBox result = IntervalBox::everything(3);
  for (int axis = 0; axis < 3; ++axis)
    result.sides[axis] = {box.low[axis] - margin, box.high[axis] + margin};
  return result;
}

/// Walks both lists in step, and looks a little way ahead in the old one after each loss.
std::vector<std::uint32_t> equal_polygons(const Polygons& before, const Polygons& after) {
  constexpr std::size_t look_ahead = 256;
  std::vector<std::uint32_t> sources(after.corners.size(), no_index);
  for (std::size_t i = 0, next = 0; i < sources.size(); ++i) {
    if (i % 4096 == 0) checkpoint();
    const PolygonAt polygon(after, i);
    for (std::size_t j = next; j < std::min(next + look_ahead, before.corners.size()); ++j) {
      if (PolygonAt(before, j) != polygon) continue;
      sources[i] = static_cast<std::uint32_t>(j);
      next = j + 1;
      break;
    }
  }
  return sources;
}

}  // namespace

std::vector<std::uint32_t> nearest_polygons(const Polygons& before, const Polygons& after,
                                            double drift) {
  std::vector<std::uint32_t> sources = equal_polygons(before, after);
  const auto fresh =
      indices_where(sources.size(), [&](std::size_t i) { return sources[i] == no_index; });
  std::vector<bool> is_kept(before.corners.size());
  for (const std::uint32_t source : sources) {
    if (source != no_index) is_kept[source] = true;
  }
  const auto gone = indices_where(
      is_kept.size(), [&](std::size_t i) { return !is_kept[i] && before.corners[i].size() > 2; });
  if (fresh.empty() || gone.empty()) return sources;

  const BoxTree tree(3, gone.size(),
                     [&](std::size_t i) { return grown(PolygonAt(before, gone[i]).box(), 0); });
  for_each_index(fresh.size(), 64, [&](std::size_t k) {
    const PolygonAt polygon(after, fresh[k]);
    const Vec3 centre = polygon.centre();
    const Vec3 facing = polygon.normal();
    double least = infinity;
    const auto search = [&](double radius) {
      for (const std::uint32_t i : tree.near(grown({centre, centre}, radius))) {
        const PolygonAt old(before, gone[i]);
        const Vec3 normal = old.normal();
        const double cost = old.distance_to(centre, normal) + (dot(normal, facing) > 0 ? 0 : drift);
        if (cost < least) std::tie(least, sources[fresh[k]]) = std::pair(cost, gone[i]);
      }
    };
    search(2 * drift);
    const DoubleBox box = polygon.box();
    if (least > 2 * drift) search(std::min(least, length_of(box.high - box.low)));
  });
  return sources;
}

double distance_to_segment(const Vec3& point, const Vec3& from, const Vec3& to) {
  const Vec3 run = to - from;
  const double square = dot(run, run);
  const double share = square > 0 ? std::clamp(dot(point - from, run) / square, 0.0, 1.0) : 0;
  return length_of(stepped(point - from, -share, run));
}

}  // namespace polychain
