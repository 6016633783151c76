// A program of release 0.1: numbers, solids, modelling and queries. Add to it, but change nothing.
#include <algorithm>
#include <chrono>
#include <cmath>
#include <sstream>
#include <string>
#include <type_traits>
#include <vector>

#include <gtest/gtest.h>

#include <polychain/control.h>
#include <polychain/error.h>
#include <polychain/mesh.h>
#include <polychain/modelling.h>
#include <polychain/number.h>
#include <polychain/polyhedra.h>
#include <polychain/queries.h>
#include <polychain/shapes.h>
#include <polychain/solid.h>
#include <polychain/space.h>

namespace pc = polychain;

namespace {

using pc::Number;
using pc::Point;
using pc::Solid;

Solid lower() { return pc::cube(2); }
Solid upper() { return pc::cube(2).translated({1, 1, 1}); }
Solid ring() { return pc::square(3) - pc::square(1).translated({1, 1}); }

template <class Base, class... Kinds>
constexpr bool all_derive_from = (std::is_base_of_v<Base, Kinds> && ...);

static_assert(all_derive_from<std::runtime_error, pc::Error>);
static_assert(
    all_derive_from<pc::Error, pc::InputError, pc::DimensionError, pc::SpaceError,
                    pc::UnboundedError, pc::LimitError, pc::CancelledError, pc::FileError>);
static_assert(all_derive_from<pc::LimitError, pc::MemoryLimitError>);
static_assert(all_derive_from<pc::FileError, pc::ConflictError>);

TEST(Geometry, Numbers) {
  const Number third = Number::parse("1/3");
  EXPECT_EQ(Number(0.1) + Number(0.2F), Number::parse("3e-1"));
  EXPECT_EQ(-third * 3 - Number(1U) / 2, Number(mpq_class(-3, 2)));
  EXPECT_LT(Number(), third);
  EXPECT_EQ(third.rational(), mpq_class(1, 3));
  EXPECT_EQ(third.to_double(), 1.0 / 3);
  EXPECT_EQ(third.to_string(), "1/3");
  std::ostringstream text;
  text << third;
  EXPECT_EQ(text.str(), "1/3");
}

TEST(Geometry, Booleans) {
  const Solid a = lower();
  const Solid b = upper();
  EXPECT_EQ((a | b).exact_volume(), 15);
  EXPECT_EQ((a & b).exact_volume(), 1);
  EXPECT_EQ((a - b).exact_volume(), 7);
  EXPECT_EQ((a ^ b).exact_volume(), 14);
  EXPECT_EQ((~a & b).exact_volume(), 7);
  Solid sum = Solid::empty(3);
  EXPECT_EQ((sum |= a).exact_volume(), 8);
  EXPECT_EQ((sum ^= b).exact_volume(), 14);
  EXPECT_EQ((sum -= a).exact_volume(), 7);
  EXPECT_EQ((sum &= Solid::everything(3)).exact_volume(), 7);
  const std::vector<Solid> both{a, b};
  EXPECT_TRUE(pc::is_equal(pc::union_of(both), pc::union_of({a, b})));
  EXPECT_TRUE(pc::is_equal(pc::intersection_of(both), pc::intersection_of({a, b})));
}

TEST(Geometry, TransformsAndMeasures) {
  const Solid a = lower();
  const pc::Matrix mirror{{-1, 0, 0, 5}, {0, 1, 0, 0}, {0, 0, 1, 0}};
  EXPECT_EQ(pc::bounding_box(a.transformed(mirror)), (pc::Box{{3, 0, 0}, {5, 2, 2}}));
  EXPECT_EQ(pc::bounding_box(a.rotated(90)), (pc::Box{{-2, 0, 0}, {0, 2, 2}}));
  EXPECT_EQ(pc::bounding_box(a.rotated(90, 1, 2)), (pc::Box{{0, -2, 0}, {2, 0, 2}}));
  const Solid flat = a.scaled({1, 1, 0.05}).evaluated();
  EXPECT_EQ(flat.dimension(), 3);
  EXPECT_EQ(flat.cell_count(), 1);
  EXPECT_NEAR(flat.volume(), 0.4, 1e-9);
  EXPECT_NEAR(flat.area(), 8.8, 1e-8);
  const auto [vertices, triangles] = flat.mesh();
  EXPECT_EQ(vertices.size(), 8);
  EXPECT_EQ(triangles.size(), 12);
  const auto top = [&](pc::Precision precision) {
    const pc::Mesh mesh = flat.mesh(precision);
    return std::ranges::max(mesh.vertices)[2];
  };
  EXPECT_EQ(top(pc::Precision::Double), 0.1);
  EXPECT_EQ(top(pc::Precision::Single), 0.1F);
}

TEST(Geometry, Shapes) {
  const pc::Space space;
  const pc::BoxOptions centred{.center = true};
  const pc::RoundOptions coarse{.fragments = 4};
  const pc::CylinderOptions prism{.center = true, .fragments = 4};
  EXPECT_EQ(pc::bounding_box(pc::square({2, 4}, centred, space)), (pc::Box{{-1, -2}, {1, 2}}));
  EXPECT_EQ(pc::square(2, centred, space).exact_volume(), 4);
  EXPECT_EQ(pc::cube({1, 2, 3}, {}, space).exact_volume(), 6);
  EXPECT_EQ(pc::centroid(pc::cube(2, centred, space)), (Point{0, 0, 0}));
  EXPECT_EQ(pc::circle(1, coarse, space).exact_volume(), 2);
  EXPECT_EQ(pc::corners(pc::circle(1)).size(), 32);
  EXPECT_NEAR(pc::sphere(1, coarse, space).volume(), std::sqrt(2), 1e-9);
  EXPECT_EQ(pc::bounding_box(pc::cylinder(4, 1, prism, space)), (pc::Box{{-1, -1, -2}, {1, 1, 2}}));
  EXPECT_EQ(pc::centroid(pc::cone(4, 1, 0, prism, space)), (Point{0, 0, -1}));

  const std::vector<Point> corners{{0, 0}, {4, 0}, {0, 4}, {1, 1}, {2, 1}, {1, 2}};
  EXPECT_EQ(pc::polygon({{0, 0}, {4, 0}, {0, 4}}, space).exact_volume(), 8);
  EXPECT_EQ(pc::polygon(corners, {{0, 1, 2}, {3, 4, 5}}, space).exact_volume(), 7.5);

  int repairs = 0;
  const pc::WarningHandler count = [&](const std::string&) { ++repairs; };
  const std::vector<Point> points{{0, 0, 0}, {6, 0, 0}, {0, 1, 0}, {0, 0, 1}};
  const pc::IndexLists inside_out{{0, 1, 2}, {0, 3, 1}, {0, 2, 3}, {1, 3, 2}};
  const pc::PolyhedronOptions options{.on_warning = count};
  EXPECT_EQ(pc::polyhedron(points, inside_out, options, space).exact_volume(), 1);
  EXPECT_EQ(repairs, 1);
}

TEST(Geometry, Extrusions) {
  const pc::LinearExtrudeOptions pyramid{
      .center = true, .twist = 0, .scale = {0, 0}, .shift = {5, 0}, .slices = 2, .edge_parts = 2};
  EXPECT_EQ(pc::linear_extrude(ring(), 2).exact_volume(), 16);
  EXPECT_EQ(pc::bounding_box(pc::linear_extrude(pc::square(1), 4, pyramid)),
            (pc::Box{{-2.5, 0, -2}, {2.5, 1, 2}}));
  EXPECT_TRUE(pc::contains(pc::linear_extrude(pc::square(1), 1, {.twist = 90}), {1, -1, 1}));
  const pc::RotateExtrudeOptions half{.angle = 180, .start = 90, .fragments = 4};
  EXPECT_EQ(pc::bounding_box(pc::rotate_extrude(pc::square(1), half)),
            (pc::Box{{-1, -1, 0}, {0, 1, 1}}));
  EXPECT_EQ(pc::corners(pc::rotate_extrude(pc::square(1))).size(), 64);
}

TEST(Geometry, Modelling) {
  const std::vector<Solid> both{lower(), upper()};
  EXPECT_EQ(pc::hull(ring()).exact_volume(), 9);
  EXPECT_EQ(pc::hull(both).exact_volume(), 20);
  EXPECT_EQ(pc::hull({lower(), upper()}).exact_volume(), 20);
  EXPECT_EQ(pc::minkowski_sum(lower(), upper()).exact_volume(), 64);
  EXPECT_EQ(pc::erosion(lower(), pc::cube(1)).exact_volume(), 1);
  const pc::OffsetOptions round{.join = pc::Join::Round, .fragments = 4};
  EXPECT_EQ(pc::offset(ring(), 1, round).exact_volume(), 23);
  EXPECT_EQ(pc::offset(ring(), 1, {.join = pc::Join::Mitre}).exact_volume(), 25);
  EXPECT_EQ(pc::corners(pc::offset(ring(), 1, {.join = pc::Join::Chamfer})).size(), 8);
  EXPECT_EQ(pc::offset(pc::cube(4), -1).exact_volume(), 8);
  EXPECT_EQ(pc::offset(lower(), 2, pc::cube(1)).exact_volume(), 64);
  EXPECT_EQ(pc::fill(ring()).exact_volume(), 9);
  EXPECT_EQ(pc::shadow(lower() | upper()).exact_volume(), 7);
  EXPECT_EQ(pc::section(lower() - upper()).exact_volume(), 4);
  EXPECT_EQ(pc::section(lower() - upper(), 1.5).exact_volume(), 3);
  EXPECT_EQ(pc::resize(lower(), {4, 0, 0}).exact_volume(), 16);
  EXPECT_EQ(pc::resize(lower(), {4, 0, 0}, {false, true, false}).exact_volume(), 32);
  EXPECT_EQ(pc::trim(lower(), {0, 0, 1}, 0.5).exact_volume(), 2);
  const pc::Halves halves = pc::split(lower(), {0, 0, 1}, 0.5);
  EXPECT_EQ(halves.below.exact_volume(), 2);
  EXPECT_EQ(halves.above.exact_volume(), 6);
}

TEST(Geometry, Polyhedra) {
  const pc::Space& space = pc::Space::standard();
  const pc::Inequalities rows{.a = {{-1, 0}, {0, -1}, {1, 1}}, .b = {0, 0, 1}};
  const Solid triangle = pc::from_inequalities(rows.a, rows.b, space);
  EXPECT_EQ(pc::inequalities(triangle), std::vector{rows});
  EXPECT_EQ(pc::corners(triangle), (std::vector<Point>{{0, 0}, {0, 1}, {1, 0}}));
  EXPECT_TRUE(pc::is_equal(pc::polytope({{0, 0}, {1, 0}, {0, 1}}, space), triangle));
  const Solid box = pc::from_box({.min = {0, 0, 0, 0}, .max = {1, 1, 1, 1}}, space);
  const Solid simplex = box & pc::half_space({1, 1, 1, 1}, 1, space);
  EXPECT_EQ(simplex.exact_volume(), Number(1) / 24);
  EXPECT_EQ(pc::slice(simplex, {0, 0, 0, 1}, 0).exact_volume(), Number(1) / 6);
  EXPECT_TRUE(pc::is_equal(pc::project(simplex, {3, 0}), triangle));

  const Solid both = lower() | upper();
  EXPECT_TRUE(pc::is_equal(pc::union_of(pc::cells(both)), both));
  EXPECT_TRUE(pc::is_equal(pc::make_disjoint(both), both));
  Number volume;
  for (const Solid& cell : pc::convex_cells(both)) volume = volume + cell.exact_volume();
  EXPECT_EQ(volume, 15);
  EXPECT_EQ(pc::merge_cells(lower() | lower().translated({1, 0, 0})).cell_count(), 1);
}

TEST(Geometry, Queries) {
  const Solid a = lower();
  const Solid b = upper();
  EXPECT_TRUE(pc::is_empty(a - a));
  EXPECT_FALSE(pc::is_bounded(~a));
  EXPECT_TRUE(pc::intersects(a, b));
  EXPECT_TRUE(pc::is_subset(a & b, b));
  EXPECT_EQ(pc::bounding_box(a - a), std::nullopt);
  EXPECT_EQ(pc::components(a ^ b).size(), 2);
  const pc::Maximum maximum = pc::maximize(a, {1, 2, -1}).value();
  EXPECT_EQ(maximum.value, 6);
  EXPECT_EQ(maximum.point, (Point{2, 2, 0}));

  using enum pc::Location;
  const std::vector<Point> points{{1, 1, 1}, {2, 1, 1}, {3, 1, 1}};
  EXPECT_EQ(pc::locate(a, {2, 1, 1}), Boundary);
  EXPECT_EQ(pc::locate(a, points), (std::vector{Inside, Boundary, Outside}));

  using Positions = std::vector<std::size_t>;
  const pc::SolidIndex index({a, b});
  EXPECT_EQ(index.containing({3, 3, 3}), Positions{1});
  EXPECT_EQ(index.intersecting(pc::Box{{0, 0, 0}, {1, 1, 1}}), Positions{0});
  EXPECT_EQ(index.intersecting(a & b), (Positions{0, 1}));
}

TEST(Geometry, Spaces) {
  EXPECT_EQ(pc::SpaceOptions().strategy, pc::Strategy::Auto);
  const pc::Space space(pc::SpaceOptions{
      .strategy = pc::Strategy::Direct, .cheap_proofs = false, .learned_per_cell = 8});
  EXPECT_EQ(space.statistics(), pc::Statistics());
  {
    const Solid part = pc::polytope({{0, 0}, {4, 0}, {0, 4}}, space) -
                       pc::polytope({{1, 1}, {2, 1}, {1, 2}}, space);
    EXPECT_TRUE(part.space() == space && space != pc::Space::standard());
    space.pause_collector();
    EXPECT_EQ(part.exact_volume(), 7.5);
    space.cancel_collector();
    space.resume_collector();
    EXPECT_GE(space.hyperplane_count(2), 6);
    EXPECT_TRUE(pc::is_equal(Solid::everything(2, space) & part, Solid::empty(2, space) | part));
    space.wait_for_collector();
  }
  const pc::Statistics work = space.statistics();
  EXPECT_GT(work.settled_by_flags + work.settled_by_proofs + work.settled_by_lp, 0);
  EXPECT_GT(work.tagged + work.float_lp_calls + work.exact_lp_calls + work.learned_flags +
                work.separating_hyperplanes,
            0);
  EXPECT_EQ(work.queued, 0);
  EXPECT_GE(space.compact(), 6);
}

TEST(Geometry, Control) {
  const auto work = [] { EXPECT_GT((pc::sphere(2) - pc::cube(3)).volume(), 0); };
  const pc::Control control(
      pc::ControlOptions{.timeout = std::chrono::hours(1), .max_memory = 1 << 30});
  control.run([&] { pc::with_threads(2, work); });
  const pc::Progress progress = control.progress();
  EXPECT_EQ(progress.done, progress.total);
  EXPECT_LE(control.memory(), 1 << 30);
  control.cancel();
  EXPECT_THROW(control.run(work), pc::CancelledError);
  EXPECT_THROW(pc::Control({.max_memory = 1}).run(work), pc::MemoryLimitError);
  EXPECT_THROW(pc::Control({.timeout = std::chrono::nanoseconds(1)}).run(work), pc::LimitError);
}

TEST(Geometry, Errors) {
  EXPECT_THROW((void)pc::cube(-1), pc::InputError);
  EXPECT_THROW((void)(lower() | ring()), pc::DimensionError);
  EXPECT_THROW((void)(lower() | pc::cube(1, {}, pc::Space())), pc::SpaceError);
  EXPECT_THROW((void)(~lower()).volume(), pc::UnboundedError);
}

}  // namespace
