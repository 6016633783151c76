// The key of an oriented plane is a fixed linear form of its coefficients, once the normal has a
// sum norm of 1. Doubles give an interval that holds the key. The faces' intervals are sorted, and
// those that overlap are joined into a group. A facet goes to each group that its interval meets.
#include "ops/labels/paint/planes.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "bsp/scene/facet_rows.h"
#include "kernel/parallel/concatenate.h"

namespace polychain::paint {
namespace {

using KeyRange = IntervalBox::Interval;

/// A wider interval would join unrelated groups, so it is made again from the exact plane.
constexpr double widest_key = 0x1p-24;

/// `reach` is about the largest offset of a face.
KeyRange key_of(const ApproximatePlane& plane, double reach) {
  // They are at most 1, and in no simple ratio, so that symmetric models give distinct keys.
  constexpr Vec3 weights{0.7548776662, 0.5698402910, 0.3247179572};
  const double norm = sum_norm(plane.normal);
  const double offset = plane.offset / reach;
  const double key = (dot(weights, plane.normal) + offset) / norm;
  const double norm_error = 3 * plane.normal_error + rounding * norm;
  if (!(2 * norm_error < norm)) return {};
  const double sum_error = norm_error + plane.offset_error / reach + rounding * std::abs(offset);
  const double radius = 4 * (sum_error + std::abs(key) * norm_error) / norm;
  return {key - radius, key + radius};
}

template <class Exact>
KeyRange sharp_key_of(const ApproximatePlane& plane, double reach, const Exact& exact) {
  const KeyRange key = key_of(plane, reach);
  return key.high - key.low <= widest_key ? key : key_of(approximate(exact()), reach);
}

/// The disjoint intervals of the groups, in order.
std::vector<KeyRange> group_faces(const Boundary& boundary, double reach,
                                  JaggedArray<std::uint32_t>& groups) {
  struct KeyedFace {
    KeyRange key;
    std::uint32_t face;
  };
  std::vector<KeyedFace> faces = tabulate(boundary.faces().size(), [&](std::uint32_t i) {
    const auto [a, b, c] = boundary.triangles()[i].front();
    const ApproximatePlane plane =
        plane_through(boundary.approx(a), boundary.approx(b), boundary.approx(c));
    const auto exact = [&] { return boundary.plane_of(boundary.faces()[i]); };
    return KeyedFace{sharp_key_of(plane, reach, exact), i};
  });
  std::ranges::sort(faces, {}, [](const KeyedFace& face) { return face.key.low; });
  std::vector<KeyRange> keys{faces.front().key};
  for (const auto& [key, face] : faces) {
    if (key.low > keys.back().high) {
      keys.push_back(key);
      groups.close();
    }
    keys.back().high = std::max(keys.back().high, key.high);
    groups.items.push_back(face);
  }
  groups.close();
  return keys;
}

struct GroupedFacet {
  std::uint32_t group;
  OperandFacet facet;
};

std::vector<GroupedFacet> group_facets(const Operands& operands, std::uint32_t i,
                                       std::span<const KeyRange> keys, double reach) {
  const Operand& operand = operands[i];
  const Surface& surface = *operand.instance.surface;
  const Step& step = operands.steps[operand.step];
  const bool faces_either_way = !step.is_oriented || surface.fill() > Surface::Fill::Simple;
  return concatenate(map_blocks(surface.facets().size(), 4096, [&](auto begin, auto end) {
    std::vector<GroupedFacet> found;
    found.reserve(end - begin);
    for (auto f = static_cast<std::uint32_t>(begin); f < end; ++f) {
      const auto add = [&](const KeyRange& key) {
        auto group = std::ranges::lower_bound(keys, key.low, {}, &KeyRange::high);
        for (; group != keys.end() && group->low <= key.high; ++group) {
          const auto number = static_cast<std::uint32_t>(group - keys.begin());
          if (found.empty() || found.back().group != number || found.back().facet.facet != f)
            found.push_back({number, {i, f}});
        }
      };
      const KeyRange key = sharp_key_of(operand.plane_of(f), reach, [&] {
        return facet_plane(operand.instance, f, [&](std::uint32_t v) { return operand.exact(v); });
      });
      if (faces_either_way || !step.is_complemented) add(key);
      if (faces_either_way || step.is_complemented) add({-key.high, -key.low});
    }
    return found;
  }));
}

}  // namespace

PlaneGroups group_by_planes(const Boundary& boundary, const Operands& operands,
                            const FloatBox& range) {
  PlaneGroups groups;
  const auto showing = indices_where(operands.list.size(),
                                     [&](std::size_t i) { return operands.may_show(operands[i]); });
  if (boundary.dimension() == 2) {
    groups.faces.push_back(tabulate(boundary.faces().size(), [](std::uint32_t i) { return i; }));
    for (const std::uint32_t i : showing) groups.facets.items.push_back({i, 0});
    groups.facets.close();
    return groups;
  }
  double reach = 0;
  for (int axis = 0; axis < 3; ++axis)
    reach = std::max<double>({reach, -range.low[axis], range.high[axis]});
  const std::vector<KeyRange> keys = group_faces(boundary, reach, groups.faces);
  std::vector<std::vector<GroupedFacet>> found(showing.size());
  for_each_index(showing.size(), 16, [&](std::size_t i) {
    found[i] = group_facets(operands, showing[i], keys, reach);
  });
  groups.facets = group<OperandFacet>(keys.size(), [&](const auto& add) {
    for (const std::vector<GroupedFacet>& own : found) {
      for (const auto& [number, facet] : own) add(number, facet);
    }
  });
  return groups;
}

}  // namespace polychain::paint
