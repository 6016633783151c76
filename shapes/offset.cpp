// Offsets of 2D solids by winding numbers (Chen and McMains). Each edge moves along its normal.
// Where a gap opens, a join closes it; where two edges overlap, the curve goes back through their
// corner. The curve is then the sum of the outline, a rectangle on each edge and a wedge on each
// join, so what it winds around is their union.
#include "shapes/offset.h"

#include <utility>

#include <polychain/error.h>

#include "kernel/convex_hull.h"
#include "ops/access.h"
#include "shapes/checks.h"
#include "shapes/coordinates.h"
#include "shapes/parts.h"
#include "shapes/ring.h"

namespace polychain {
namespace {

using Index = std::uint32_t;

/// A mitre is at most this many times as long as the distance, or else it is a chamfer.
constexpr double mitre_limit = 1e6;
/// Below this sine, rounded lines meet too far from their corner, and a join is just an edge.
constexpr double least_sine = 0x1p-24;
/// An arc leaves out a step that would end within this sine of its end.
constexpr double least_step = 0x1p-30;

/// Vectors are points here. This one is exactly square to the edge, and of rounded length 1.
ExactPoint outward_normal(const ExactPoint& from, const ExactPoint& to) {
  ExactPoint edge = difference(to, from);
  make_primitive(std::span(edge).first(2));
  const Rational length = square_root(Integer(edge[0] * edge[0] + edge[1] * edge[1]));
  return {edge[1] * length.get_den(), -edge[0] * length.get_den(), 0, length.get_num()};
}

/// The vector turned by the angle whose cosine and sine are given over `unit`, and scaled with
/// them.
ExactPoint turned(const ExactPoint& v, const Integer& cos, const Integer& sin,
                  const Integer& unit) {
  return {v[0] * cos - v[1] * sin, v[0] * sin + v[1] * cos, 0, v[3] * unit};
}

Rational dot(const ExactPoint& u, const ExactPoint& v) {
  return ratio(u[0] * v[0] + u[1] * v[1], u[3] * v[3]);
}

Rational cross(const ExactPoint& u, const ExactPoint& v) {
  return ratio(u[0] * v[1] - u[1] * v[0], u[3] * v[3]);
}

/// The point of the line through the tip of `normal`, square to it, at `along` times its length.
ExactPoint beside(const ExactPoint& normal, const Rational& along) {
  return turned(normal, along.get_den(), along.get_num(), along.get_den());
}

class CurveBuilder {
 public:
  CurveBuilder(const Number& distance, const OffsetOptions& options, ArcSteps steps)
      : distance_(distance.rational()),
        sense_(sgn(distance_)),
        join_(options.join),
        steps_(steps),
        half_steps_(join_ == Join::Round ? ring(2 * options.fragments) : nullptr) {}

  void add_loop(const FilteredPoints& points, std::span<const Index> loop) {
    const auto first = static_cast<Index>(vertices_.size());
    ExactPoint arriving = outward_normal(points.exact(loop.back()), points.exact(loop.front()));
    for_each_edge(loop, [&](Index corner, Index next) {
      ExactPoint leaving = outward_normal(points.exact(corner), points.exact(next));
      for (const ExactPoint& shift : corner_shifts(arriving, leaving)) {
        add_vertex(sum(points.exact(corner), scaled(shift, distance_)), first);
      }
      require_facet_count(static_cast<double>(vertices_.size()), "the offset");
      arriving = std::move(leaving);
    });
    if (vertices_.back() == vertices_[first]) vertices_.pop_back();
    close_loop(first);
  }

  /// Adds a loop as it is.
  void add_frame(std::span<const ExactPoint> corners) {
    const auto first = static_cast<Index>(vertices_.size());
    vertices_.insert(vertices_.end(), corners.begin(), corners.end());
    close_loop(first);
  }

  [[nodiscard]] SurfacePtr surface() && {
    return std::make_shared<Surface>(2, Surface::Fill::NonZero, std::move(vertices_),
                                     std::move(edges_));
  }
  [[nodiscard]] SurfacePtr hull() && { return convex_hull(2, std::move(vertices_)); }

 private:
  void add_vertex(ExactPoint vertex, Index first_of_loop) {
    make_primitive(vertex);
    if (vertices_.size() == first_of_loop || vertex != vertices_.back()) {
      vertices_.push_back(std::move(vertex));
    }
  }

  void close_loop(Index first) {
    for (Index v = first; v < vertices_.size(); ++v) {
      edges_.push_back({v, v + 1 < vertices_.size() ? v + 1 : first});
    }
  }

  /// The curve's vertices at a corner between edges with these normals, for a distance of 1.
  [[nodiscard]] std::vector<ExactPoint> corner_shifts(const ExactPoint& from,
                                                      const ExactPoint& to) const {
    const Rational sine = cross(from, to);
    const Rational cosine = dot(from, to);
    if (sgn(sine) * sense_ < 0) return {from, {0, 0, 0, 1}, to};
    if (sgn(cosine) > 0 && abs(sine) < least_sine) return {from, to};
    if (join_ == Join::Round) return arc(from, to);
    if (join_ == Join::Mitre && 1 + cosine > 2 / (mitre_limit * mitre_limit)) {
      return {beside(from, (dot(to, to) - cosine) / sine)};
    }
    // The tangent of a quarter of the angle, from the sine and cosine of half of it.
    const ExactPoint chord = difference(from, to);
    const ExactPoint middle = sum(from, to);
    const Rational tangent =
        sense_ * square_root(dot(chord, chord)) / (2 + square_root(dot(middle, middle)));
    return {beside(from, tangent), beside(to, -tangent)};
  }

  [[nodiscard]] std::vector<ExactPoint> arc(const ExactPoint& from, const ExactPoint& to) const {
    const auto after = [&](std::size_t half_steps) {
      const Direction& angle = (*half_steps_)[half_steps];
      return turned(from, angle.cos, sense_ * angle.sin, trig_unit());
    };
    std::vector<ExactPoint> shifts{from};
    const std::size_t spare = steps_ == ArcSteps::Nearest ? 1 : 0;
    for (std::size_t i = 2; 2 * (i + spare) < half_steps_->size(); i += 2) {
      const ExactPoint reached = after(i + spare);
      const Rational sine = sense_ * cross(reached, to);
      if (sine < (sgn(dot(reached, to)) > 0 ? least_step : 0)) break;
      shifts.push_back(after(i));
    }
    shifts.push_back(to);
    return shifts;
  }

  Rational distance_;
  int sense_;  // The sense of the turns at which a gap opens.
  Join join_;
  ArcSteps steps_;
  std::shared_ptr<const Ring> half_steps_;
  std::vector<ExactPoint> vertices_;
  Lists<Index> edges_;
};

/// A square around the profile, counter-clockwise.
std::vector<ExactPoint> frame_around(const Profile& profile) {
  double reach = 0;
  for (const Ball& ball : profile.points.balls()) {
    reach = std::max(reach, max_norm(ball.centre) + ball.error);
  }
  const double r = std::ldexp(1, std::ilogb(reach * slack) + 1);
  return {to_exact(Vec3{-r, -r, 0}), to_exact(Vec3{r, -r, 0}), to_exact(Vec3{r, r, 0}),
          to_exact(Vec3{-r, r, 0})};
}

Solid offset_3d(const Solid& solid, const Number& distance, const OffsetOptions& options) {
  if (options.join != Join::Round) throw InputError("a 3D offset has round joins only");
  return offset(solid, sphere(1, {.fragments = options.fragments}, solid.space()), distance);
}

}  // namespace

Solid offset(const Profile& profile, const Number& distance, const OffsetOptions& options,
             ArcSteps steps, const Space& space) {
  if (profile.is_empty()) return Solid::empty(2, space);
  CurveBuilder curve(distance, options, steps);
  for (std::size_t i = 0; i < profile.loops.size(); ++i) {
    curve.add_loop(profile.points, profile.loops[i]);
  }
  if (distance > 0) {
    return solid_from(profile.is_convex() ? std::move(curve).hull() : std::move(curve).surface(),
                      space);
  }
  // Inward, the rectangles and wedges count negatively, and what remains has the winding number 1.
  // Within a clockwise frame, that becomes the one place where it is 0.
  std::vector<ExactPoint> frame = frame_around(profile);
  const Solid framed = solid_from(convex_polygon(frame), space);
  std::ranges::reverse(frame);
  curve.add_frame(frame);
  return framed - solid_from(std::move(curve).surface(), space);
}

Solid offset(const Solid& solid, const Number& distance, const OffsetOptions& options) {
  require_dimension(solid, 2, 3, "offset");
  require_fragments(options.fragments);
  if (solid.dimension() == 3) return offset_3d(solid, distance, options);
  if (distance == 0) return solid;
  return offset(profile_of(solid), distance, options, ArcSteps::RoundedUp, solid.space());
}

Solid offset(const Solid& solid, const Solid& shape, const Number& distance) {
  require_dimension(solid, 2, 3, "offset");
  require_compatible(solid, shape);
  if (distance == 0) return solid;
  const Solid tool = shape.scaled(Point(shape.dimension(), std::max(distance, -distance)));
  return distance > 0 ? minkowski_sum(solid, tool) : erosion(solid, tool);
}

Solid fill(const Solid& solid) {
  require_dimension(solid, 2, 2, "fill");
  Profile profile = profile_of(solid);
  if (std::ranges::count(profile.is_hole, true) == 0) return solid;
  Lists<Index> edges;
  for (std::size_t i = 0; i < profile.loops.size(); ++i) {
    if (!profile.is_hole[i]) add_edges(edges, profile.loops[i]);
  }
  std::vector<ExactPoint> vertices = std::move(profile.points).extract(edges.items);
  return solid_from(
      std::make_shared<Surface>(2, Surface::Fill::NonZero, std::move(vertices), std::move(edges)),
      solid.space());
}

}  // namespace polychain
