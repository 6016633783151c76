// 3D solids from paths, stacks of profiles and functions. Each function evaluates its operands at
// once, and throws DimensionError for one of a dimension that it does not take, UnboundedError for
// an unbounded one, and LimitError for a result of more than ten million facets or beyond 1e30.
#pragma once

#include <array>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include <polychain/error.h>
#include <polychain/number.h>
#include <polychain/polyhedra.h>
#include <polychain/solid.h>
#include <polychain/space.h>

namespace polychain {

struct SweepOptions {
  bool closed = false;  ///< Whether the path goes on from its last point to its first.
  /// Where the profile's +y points on the first segment, as far as that is square to the path.
  /// By default +z, or +y if the segment is parallel to z.
  Point up{};
};

/// All points that a 2D profile passes as its origin moves along a polyline of 3D. It faces ahead,
/// and turns about the path only as much as a closed one needs for its ends to fit. Corners are
/// mitred. The result may cross itself. In a bend so tight that the sections at the ends of a
/// segment cross, each convex part of the profile adds the hull of its two places.
/// \throws InputError if the path has fewer than two different points or doubles back on itself, or
/// if `up` is parallel to its first segment.
[[nodiscard]] Solid sweep(const Solid& profile, const std::vector<Point>& path,
                          const SweepOptions& options = {});

/// Puts each 2D profile at its height along z, and joins the vertices of neighbours by straight
/// lines. Their numbers of vertices may differ. Two convex profiles give their convex hull.
/// \throws InputError unless there are two profiles or more, with increasing heights and with the
/// same numbers of parts and of holes in each part; SpaceError.
[[nodiscard]] Solid loft(const std::vector<Solid>& profiles, const std::vector<Number>& heights);

/// Moves points in place.
using WarpFunction = std::function<void(std::span<std::array<double, 3>> points)>;

struct WarpOptions {
  /// First split the triangles into ones whose edges are about this long or shorter, and none more
  /// than twice as long. Without it, faces have no vertices to bend at.
  std::optional<double> edge_length{};
  WarningHandler on_warning{};  ///< Hears of each kind of repair, once.
};

/// from_mesh() of the solid's mesh with its vertices moved, so the result may cross itself.
/// `function` is called once, on this thread, and what it throws reaches the caller.
/// \throws InputError if it gives NaN or infinity, or unless the edge length is positive.
[[nodiscard]] Solid warp(const Solid& solid, const WarpFunction& function,
                         const WarpOptions& options = {});

/// Writes one value for each point.
using ScalarField =
    std::function<void(std::span<const std::array<double, 3>> points, std::span<double> values)>;

struct LevelSetOptions {
  double level = 0;
  /// Bisect until each vertex is within this distance of where the function passes the level.
  /// Without it, vertices are interpolated between the points of the grid. Either way, one within
  /// 2^-20 of a step from such a point then moves onto it.
  std::optional<double> tolerance{};
};

/// The part of a 3D box where `function` is at most the level, such as the inside of a signed
/// distance. It is sampled on a grid whose steps are at most `edge_length`, so thinner features may
/// be lost. It is called on this thread with many points at a time, and what it throws reaches the
/// caller.
/// \throws InputError if it gives NaN or infinity, or unless the edge length and the tolerance are
/// positive; LimitError for a grid of more than 2^28 points, or one too fine for doubles.
[[nodiscard]] Solid level_set(const ScalarField& function, const Box& bounds,
                              const Number& edge_length, const LevelSetOptions& options = {},
                              const Space& space = Space::standard());

}  // namespace polychain
