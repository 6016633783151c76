// Offsets of 2D solids, after Chen and McMains, "Polygon Offsetting by Computing Winding Numbers",
// 2005. Each edge sweeps a rectangle along its normal, and a join closes each gap between two
// rectangles. One self-crossing curve is the sum of the outline, the rectangles and the joins, so
// the points that it winds around are their union.
//
// Normals are exactly perpendicular to their edges, so offset edges stay exactly parallel. The
// lengths of normals and the directions of arcs are rounded, and angles in doubles choose the kind
// of each join. An operand with long numbers is rounded first (long_numbers.h). A 3D offset is a
// Minkowski sum or an erosion.
#include "shapes/operators/offset.h"

#include <cassert>
#include <numbers>
#include <utility>

#include <polychain/error.h>
#include <polychain/labels.h>

#include "kernel/geometry/coordinates.h"
#include "kernel/parallel/parallel.h"
#include "kernel/surface/convex_hull.h"
#include "ops/expression/access.h"
#include "shapes/checks.h"
#include "shapes/operators/long_numbers.h"
#include "shapes/parts.h"
#include "shapes/primitives/ring.h"

namespace polychain {
namespace {

using Index = std::uint32_t;

/// A mitre is at most this many times as long as the distance, or else it is a chamfer.
constexpr double mitre_limit = 1e6;
/// Below this angle, rounded lines meet too far from their corner, and a join is a point on one.
constexpr double least_angle = 0x1p-24;
/// Below this angle, or half a step of an arc, every join is a mitre. Any other join makes two
/// vertices of one, so nested offsets would double their number without end.
constexpr double least_blunted = 0x1p-6;
/// An arc leaves out a step that would end within this angle of its end.
constexpr double least_step = 0x1p-30;

/// A vector, held as a homogeneous point, that is exactly perpendicular to the edge and has length
/// 1 up to rounding.
ExactPoint outward_normal(const ExactPoint& from, const ExactPoint& to) {
  ExactPoint edge = difference(to, from);
  make_primitive(std::span(edge).first(2));
  const Rational length = square_root(Integer(edge[0] * edge[0] + edge[1] * edge[1]));
  return {edge[1] * length.get_den(), -edge[0] * length.get_den(), 0, length.get_num()};
}

/// The product of `v` and (cos + i sin) / unit, as complex numbers.
ExactPoint turned(const ExactPoint& v, const Integer& cos, const Integer& sin,
                  const Integer& unit) {
  return {v[0] * cos - v[1] * sin, v[0] * sin + v[1] * cos, 0, v[3] * unit};
}

// The dot and cross products in the plane, without their positive denominator u[3] * v[3].
Integer inner_product(const ExactPoint& u, const ExactPoint& v) {
  return u[0] * v[0] + u[1] * v[1];
}
Integer planar_cross(const ExactPoint& u, const ExactPoint& v) { return u[0] * v[1] - u[1] * v[0]; }

Rational length_of(const ExactPoint& v) {
  return square_root(ratio(inner_product(v, v), v[3] * v[3]));
}

/// Where the two lines meet that pass through the tips of `u` and `v`, perpendicular to them.
ExactPoint mitre(const ExactPoint& u, const ExactPoint& v) {
  const Integer a = inner_product(u, u) * v[3];
  const Integer b = inner_product(v, v) * u[3];
  ExactPoint tip{a * v[1] - b * u[1], b * u[0] - a * v[0], 0, planar_cross(u, v) * u[3] * v[3]};
  if (sgn(tip[3]) < 0) negate(tip);
  return tip;
}

/// A gap of a smaller angle is closed by a mitre.
double widest_mitre(const OffsetOptions& options, const JoinRules& rules) {
  if (options.join == Join::Mitre) return std::numbers::pi - 2 / mitre_limit;
  if (options.join == Join::Chamfer) return std::max(least_blunted, rules.least_chamfer);
  // The corners at the ends of an earlier arc turn by just half a step. The margin keeps the last
  // bit of atan2 from choosing their joins.
  return std::min(least_blunted, std::numbers::pi / options.fragments - least_step);
}

/// How the rectangles of two edges meet.
struct Bend {
  enum class Kind {
    Gap,
    Crossing,  ///< Their far sides cross, and the curve may skip the part that both cover.
    Overlap,   ///< The curve goes back through the corner.
  };
  Kind kind = Kind::Gap;
  double angle = 0;
};

class CurveBuilder {
 public:
  CurveBuilder(const FilteredPoints& points, const Number& distance, const OffsetOptions& options,
               const JoinRules& rules)
      : points_(points),
        distance_(distance.rational()),
        reach_(std::abs(distance.to_double())),
        sense_(sgn(distance_)),
        options_(options),
        rules_(rules),
        widest_mitre_(widest_mitre(options, rules)),
        directions_(options.join == Join::Round ? ring(options.fragments) : nullptr) {}

  void add_loop(std::span<const Index> loop) {
    const std::size_t size = loop.size();
    const auto before = [&](std::size_t i) { return (i + size - 1) % size; };
    const auto after = [&](std::size_t i) { return (i + 1) % size; };
    std::vector<ExactPoint> normals(size);
    for_each_index(size, 32, [&](std::size_t i) {
      normals[i] = outward_normal(points_.exact(loop[i]), points_.exact(loop[after(i)]));
    });
    std::vector<Bend> bends(size);
    for_each_index(size, 32, [&](std::size_t i) {
      const double room =
          std::min(least_length(loop[before(i)], loop[i]), least_length(loop[i], loop[after(i)]));
      bends[i] = bend_between(normals[before(i)], normals[i], room);
    });
    // Each Crossing lowers the winding number by one where its two rectangles overlap. If all
    // corners did so, a point that lies in every rectangle would be lost.
    if (std::ranges::all_of(bends, [](const Bend& b) { return b.kind == Bend::Kind::Crossing; })) {
      bends.front().kind = Bend::Kind::Overlap;
    }
    for (const Bend& bend : bends) facet_count_ += 3 + arc_steps(bend);
    require_facet_count(facet_count_, "the offset");

    const auto stands_apart = [&](std::size_t edge) {
      return bends[edge].kind == Bend::Kind::Overlap && bends[after(edge)].kind == bends[edge].kind;
    };
    std::vector<std::vector<ExactPoint>> paths(size);
    for_each_index(size, 32, [&](std::size_t i) {
      paths[i] = shifts_at(bends[i], normals[before(i)], normals[i]);
      if (stands_apart(i)) paths[i].pop_back();
      if (stands_apart(before(i))) paths[i].erase(paths[i].begin());
      for (ExactPoint& shift : paths[i]) shift = moved(loop[i], shift);
    });
    std::vector<ExactPoint> curve;
    for (std::size_t i = 0; i < size; ++i) {
      std::ranges::move(paths[i], std::back_inserter(curve));
      if (stands_apart(i)) add_rectangle(loop[i], loop[after(i)], normals[i]);
    }
    add_curve(std::move(curve));
  }

  void add_curve(std::vector<ExactPoint> corners) {
    drop_repeats(corners, [](const auto& a, const auto& b) { return compare_points(a, b) == 0; });
    const auto first = static_cast<Index>(vertices_.size());
    std::ranges::move(corners, std::back_inserter(vertices_));
    for (Index v = first; v < vertices_.size(); ++v) {
      edges_.push_back({v, v + 1 < vertices_.size() ? v + 1 : first});
    }
  }

  [[nodiscard]] Solid solid(const Space& space) && {
    std::vector<Solid> parts{
        solid_or_empty(std::make_shared<Surface>(2, Surface::Fill::NonZero, std::move(vertices_),
                                                 std::move(edges_)),
                       2, space)};
    for (SurfacePtr& rectangle : rectangles_) parts.push_back(solid_from(rectangle, space));
    return union_of(parts);
  }

  [[nodiscard]] SurfacePtr hull() && { return convex_hull(2, std::move(vertices_)); }

 private:
  [[nodiscard]] ExactPoint moved(Index point, const ExactPoint& shift) const {
    return sum(points_.exact(point), scaled(shift, distance_));
  }

  [[nodiscard]] double least_length(Index from, Index to) const {
    const Vec3 edge = points_.centre(to) - points_.centre(from);
    return std::sqrt(dot(edge, edge)) -
           4 * (points_.approximations()[from].error + points_.approximations()[to].error);
  }

  /// Neither edge is shorter than `room`.
  [[nodiscard]] Bend bend_between(const ExactPoint& from, const ExactPoint& to, double room) const {
    const Integer unit = from[3] * to[3];
    const Integer across = planar_cross(from, to);
    const Integer along = inner_product(from, to);
    const double sine = std::abs(approximate(across, unit));
    const double angle = std::atan2(sine, approximate(along, unit));
    if (sgn(across) != -sense_) return {Bend::Kind::Gap, angle};
    const bool crosses = sgn(along) >= 0 && reach_ * sine * slack < room;
    return {crosses ? Bend::Kind::Crossing : Bend::Kind::Overlap, angle};
  }

  /// The number of whole steps before the last one.
  [[nodiscard]] int arc_steps(const Bend& bend) const {
    if (bend.kind != Bend::Kind::Gap || options_.join != Join::Round) return 0;
    const double steps = (bend.angle - least_step) * options_.fragments / (2 * std::numbers::pi);
    return std::max(0, static_cast<int>(rules_.rounds_to_nearest ? steps - 0.5 : steps));
  }

  /// The curve's vertices at a corner between edges with these normals, for a distance of 1.
  [[nodiscard]] std::vector<ExactPoint> shifts_at(const Bend& bend, const ExactPoint& from,
                                                  const ExactPoint& to) const {
    if (bend.kind == Bend::Kind::Overlap) return {from, {0, 0, 0, 1}, to};
    if (bend.angle < least_angle) return {length_in_bits(from) < length_in_bits(to) ? from : to};
    if (bend.kind == Bend::Kind::Crossing || bend.angle < widest_mitre_) return {mitre(from, to)};
    return options_.join == Join::Round ? arc(from, arc_steps(bend), to) : chamfer(from, to);
  }

  [[nodiscard]] std::vector<ExactPoint> arc(const ExactPoint& from, int steps,
                                            const ExactPoint& to) const {
    std::vector<ExactPoint> shifts{from};
    for (const auto& [cos, sin] : std::span(*directions_).subspan(1, steps)) {
      shifts.push_back(turned(from, cos, sense_ * sin, trig_unit()));
    }
    shifts.push_back(to);
    return shifts;
  }

  [[nodiscard]] std::vector<ExactPoint> chamfer(const ExactPoint& from,
                                                const ExactPoint& to) const {
    // The tangent of a quarter of the angle, from the sine and cosine of half of it.
    const Rational slope =
        sense_ * length_of(difference(from, to)) / (2 + length_of(sum(from, to)));
    const Integer& one = slope.get_den();
    return {turned(from, one, slope.get_num(), one), turned(to, one, -slope.get_num(), one)};
  }

  void add_rectangle(Index from, Index to, const ExactPoint& normal) {
    std::vector corners{points_.exact(from), moved(from, normal), moved(to, normal),
                        points_.exact(to)};
    if (sense_ < 0) std::ranges::reverse(corners);
    rectangles_.push_back(convex_polygon(std::move(corners)));
  }

  const FilteredPoints& points_;
  Rational distance_;
  double reach_;
  int sense_;  // The sense of the turns at which a gap opens.
  OffsetOptions options_;
  JoinRules rules_;
  double widest_mitre_;
  std::shared_ptr<const Ring> directions_;
  double facet_count_ = 0;
  std::vector<ExactPoint> vertices_;
  JaggedArray<Index> edges_;
  // The rectangles that overlap both neighbours. Within the curve, each of their many crossings
  // would have to be found. As a convex operand of its own, a rectangle decides all that it covers.
  std::vector<SurfacePtr> rectangles_;
};

/// Unlike sphere(), this has a vertex on each axis, so it moves the sides of a box by its radius.
Solid unit_ball(int fragments, const Space& space) {
  fragments = (fragments + 3) / 4 * 4;
  const Solid half_disc = circle(1, {fragments}, space) & square(2, {}, space).translated({0, -1});
  return rotate_extrude(half_disc, {.fragments = fragments});
}

}  // namespace

Solid offset(const Profile& profile, const Number& distance, const OffsetOptions& options,
             const JoinRules& rules, const Space& space) {
  assert(distance != 0);
  if (profile.is_empty()) return Solid::empty(2, space);
  // A round offset may drop what is lower than a quarter of the height of its mitres over the arc.
  const double angle = options.join == Join::Round ? widest_mitre(options, rules) : 0;
  const std::optional<ShortLoops> rounded =
      with_short_numbers(profile, std::abs(distance.to_double()) * angle * angle / 32);
  const JaggedArray<Index>& loops = rounded ? rounded->loops : profile.loops;
  CurveBuilder curve(rounded ? rounded->points : profile.points, distance, options, rules);
  for (std::size_t i = 0; i < loops.size(); ++i) curve.add_loop(loops[i]);
  if (distance > 0) {
    return profile.is_convex() ? solid_or_empty(std::move(curve).hull(), 2, space)
                               : std::move(curve).solid(space);
  }
  // Inward, the rectangles and joins count negatively, and what remains has the winding number 1.
  // Within a clockwise frame, that becomes the one place where it is 0.
  const auto points = profile.points.approximations();
  std::vector<ExactPoint> frame =
      frame_around(FloatBox::around(points.size(), [&](std::size_t i) { return points[i]; }));
  const Solid framed = solid_from(convex_polygon(frame), space);
  std::ranges::reverse(frame);
  curve.add_curve(std::move(frame));
  return framed - std::move(curve).solid(space);
}

Solid offset(const Solid& solid, const Number& distance, const OffsetOptions& options) {
  require_dimension(solid, 2, 3, "offset");
  require_fragments(options.fragments);
  if (solid.dimension() == 3) {
    if (options.join != Join::Round) throw InputError("a 3D offset has round joins only");
    return offset(solid, distance, unit_ball(options.fragments, solid.space()));
  }
  if (distance == 0) return solid;
  return offset(profile_of(solid), distance, options, {}, solid.space());
}

Solid offset(const Solid& solid, const Number& distance, const Solid& shape) {
  require_dimension(solid, 2, 3, "offset");
  require_compatible(solid, shape);
  if (distance == 0) return solid;
  const Solid tool = shape.scaled(Point(shape.dimension(), std::max(distance, -distance)));
  return distance > 0 ? minkowski_sum(solid, tool) : erosion(solid, tool);
}

Solid fill(const Solid& solid) {
  require_dimension(solid, 2, 2, "fill");
  Profile profile = profile_of(solid);
  if (std::ranges::count(profile.is_hole, true) == 0) return labelled(solid, {});
  JaggedArray<Index> edges;
  for (std::size_t i = 0; i < profile.loops.size(); ++i) {
    if (!profile.is_hole[i]) add_edges(edges, profile.loops[i]);
  }
  std::vector<ExactPoint> vertices = std::move(profile.points).extract(edges.items);
  return solid_from(
      std::make_shared<Surface>(2, Surface::Fill::NonZero, std::move(vertices), std::move(edges)),
      solid.space());
}

}  // namespace polychain
