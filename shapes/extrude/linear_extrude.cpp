// Linear extrusion of a 2D profile. The caps are the profile's convex tiles. Without twist or
// uneven scaling, each edge sweeps one planar side. Otherwise the profile is copied to each level,
// and each side of each slice becomes two triangles, with OpenSCAD's choice of diagonal.
//
// Such triangles may cross, so that surface is filled by winding number unless twist.h proves it
// simple. Every extrusion is built from z = 0 to z = 1 and then transformed, which keeps its
// numbers short.
#include <cassert>
#include <utility>

#include <polychain/error.h>

#include "kernel/numeric/irrational.h"
#include "kernel/parallel/parallel.h"
#include "ops/expression/access.h"
#include "shapes/checks.h"
#include "shapes/extrude/extrude.h"
#include "shapes/extrude/twist.h"
#include "shapes/parts.h"
#include "shapes/primitives/ring.h"

namespace polychain {
namespace {

using Index = std::uint32_t;

/// A prism, a frustum or a pyramid: every side is planar.
SurfacePtr straight_surface(const Profile& profile, const Rational& scale) {
  const Index count = profile.points.size();
  const bool has_apex = sgn(scale) == 0;
  std::vector<ExactPoint> vertices(count + (has_apex ? 1 : count));
  for (Index i = 0; i < count; ++i) {
    const auto& [x, y, z, w] = profile.points.exact(i);
    const Integer& below = scale.get_den();
    vertices[i] = {x * below, y * below, Integer(), w * below};
    const Integer& one = vertices[i][3];
    vertices[has_apex ? count : count + i] = {x * scale.get_num(), y * scale.get_num(), one, one};
  }
  JaggedArray<Index> facets;
  add_base(facets, profile);
  for (std::size_t i = 0; i < profile.loops.size(); ++i) {
    for_each_edge(profile.loops[i], [&](Index p, Index q) {
      has_apex ? facets.push_back({p, q, count}) : facets.push_back({p, q, count + q, count + p});
    });
  }
  if (!has_apex) add_top(facets, profile, count);
  const auto fill = profile.is_convex() ? Surface::Fill::Convex : Surface::Fill::Simple;
  return std::make_shared<Surface>(3, fill, std::move(vertices), std::move(facets));
}

/// The map that takes the profile to the level at height t.
Affine level_map(const LinearExtrudeOptions& options, const Number& t) {
  const Direction turned = direction((-options.twist * t).rational());
  const Number cos(ratio(turned.cos, trig_unit()));
  const Number sin(ratio(turned.sin, trig_unit()));
  const Number x = 1 + (options.scale[0] - 1) * t;
  const Number y = 1 + (options.scale[1] - 1) * t;
  return Affine({{x * cos, -x * sin, 0, 0}, {y * sin, y * cos, 0, 0}, {0, 0, 1, t}});
}

/// The profile's points at each level, from the base up.
FilteredPoints stack_levels(const Profile& profile, const LinearExtrudeOptions& options) {
  const Index count = profile.points.size();
  const int slices = *options.slices;
  std::vector<ExactPoint> points(std::size_t{count} * (slices + 1));
  for_each_index(slices + 1, 1 + 2048 / count, [&](std::size_t level) {
    const Affine map = level_map(options, Number(level) / slices);
    for (Index i = 0; i < count; ++i) {
      points[level * count + i] = image(map, profile.points.exact(i));
    }
  });
  return FilteredPoints(std::move(points));
}

/// Whether to split a side along the diagonal from its first lower corner to its second upper one.
/// As in OpenSCAD, the diagonal that is shorter seen from above wins, and `on_tie` decides if they
/// are nearly equal.
bool takes_rising_diagonal(const FilteredPoints& points, const std::array<Index, 4>& side,
                           bool on_tie) {
  const auto length = [&](int from, int to) {
    const Vec3 diagonal = points.centre(side[to]) - points.centre(side[from]);
    return std::sqrt(diagonal[0] * diagonal[0] + diagonal[1] * diagonal[1]);
  };
  const double rising = length(0, 2);
  const double falling = length(1, 3);
  return 2e5 * std::abs(rising - falling) <= rising + falling ? on_tie : rising < falling;
}

/// Sides of two triangles each, which may cross where the profile is thin.
SurfacePtr curved_surface(const Profile& profile, const LinearExtrudeOptions& options) {
  const Index count = profile.points.size();
  const Index top = count * *options.slices;
  const bool has_top = options.scale[0] != 0 && options.scale[1] != 0;
  const bool is_clockwise = options.twist > 0;
  FilteredPoints points = stack_levels(profile, options);
  JaggedArray<Index> facets;
  add_base(facets, profile);
  for (Index lower = 0, upper = count; lower < top; lower += count, upper += count) {
    const bool collapses = upper == top && !has_top;
    const auto add_triangle = [&](Index a, Index b, Index c) {
      if (!collapses || !points.are_collinear(a, b, c)) facets.push_back({a, b, c});
    };
    for (std::size_t i = 0; i < profile.loops.size(); ++i) {
      for_each_edge(profile.loops[i], [&](Index p, Index q) {
        const std::array side{lower + p, lower + q, upper + q, upper + p};
        const bool on_tie = is_clockwise != profile.is_hole[i];
        const int first = takes_rising_diagonal(points, side, on_tie) != collapses ? 0 : 1;
        add_triangle(side[first], side[first + 1], side[first + 2]);
        add_triangle(side[first], side[first + 2], side[(first + 3) % 4]);
      });
    }
  }
  if (has_top) add_top(facets, profile, top);
  std::vector<ExactPoint> vertices = std::move(points).extract(facets.items);
  const auto fill =
      has_simple_sides(profile, options) ? Surface::Fill::Simple : Surface::Fill::NonZero;
  auto surface = std::make_shared<Surface>(3, fill, std::move(vertices), std::move(facets));
  return profile.is_convex() ? as_convex_if_possible(std::move(surface)) : std::move(surface);
}

Affine placement(const Number& height, const LinearExtrudeOptions& options) {
  Matrix rows{{1, 0, options.shift[0], 0}, {0, 1, options.shift[1], 0}, {0, 0, height, 0}};
  if (options.center) {
    for (Point& row : rows) row[3] = row[2] / -2;
  }
  return Affine(rows);
}

void check(const Number& height, const LinearExtrudeOptions& options) {
  require_not_negative(height, "the height");
  require_coordinates(options.scale, 2, "the scale");
  require_coordinates(options.shift, 2, "the shift");
  require_not_negative(std::min(options.scale[0], options.scale[1]), "the scale");
  if (options.slices.value_or(1) < 1) throw InputError("an extrusion needs at least one slice");
  if (options.edge_parts < 1) throw InputError("an edge needs at least one part");
}

}  // namespace

bool has_curved_sides(const LinearExtrudeOptions& options) {
  return options.twist != 0 || options.scale[0] != options.scale[1];
}

Solid linear_extrude(const Profile& profile, const Number& height,
                     const LinearExtrudeOptions& options, const Space& space) {
  if (profile.is_empty() || height == 0) return Solid::empty(3, space);
  const bool is_curved = has_curved_sides(options);
  assert(!is_curved || options.slices.has_value());
  const double per_edge = is_curved ? 2.0 * *options.slices : 1;
  require_facet_count(per_edge * static_cast<double>(profile.loops.items.size()), "the extrusion");
  SurfacePtr surface = is_curved ? curved_surface(profile, options)
                                 : straight_surface(profile, options.scale[0].rational());
  return transformed(solid_from(std::move(surface), space), placement(height, options));
}

Solid linear_extrude(const Solid& profile, const Number& height,
                     const LinearExtrudeOptions& options) {
  require_dimension(profile, 2, 2, "linear_extrude");
  check(height, options);
  LinearExtrudeOptions settled = options;
  if (!settled.slices) {
    const double slices = std::max(1.0, std::ceil(std::abs(options.twist.to_double()) / 5));
    require_facet_count(slices, "the extrusion");
    settled.slices = static_cast<int>(slices);
  }
  Profile outline = profile_of(profile);
  if (options.edge_parts > 1 && has_curved_sides(options)) {
    const std::vector<int> parts(outline.loops.items.size(), options.edge_parts);
    outline = subdivided(std::move(outline), parts);
  }
  return linear_extrude(outline, height, settled, profile.space());
}

}  // namespace polychain
