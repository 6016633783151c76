#include <array>
#include <map>
#include <numeric>
#include <optional>
#include <random>

#include <polychain/bodies.h>
#include <polychain/polyhedra.h>
#include <polychain/queries.h>

#include "brep/crossings/faults.h"
#include "brep/crossings/mesh_check.h"
#include "ops/expression/access.h"
#include "ops/expression/cull.h"
#include "ops/walls/body_meshes.h"
#include "tests/models/random_model.h"
#include "tests/models/trials.h"
#include "tests/shapes/helpers.h"

namespace polychain {
namespace {

Solid named(const Solid& solid, const std::string& name) { return labelled(solid, {name}); }

using NamedVolumes = std::vector<std::pair<std::string, Number>>;

NamedVolumes volumes_of(const Solid& solid, const BodyOptions& options = {}) {
  NamedVolumes volumes;
  for (const Body& body : split_bodies(solid, options))
    volumes.emplace_back(body.name, body.solid.exact_volume());
  return volumes;
}

Solid bar(int from, int to) { return block({from, 0, 0}, {to, 1, 1}); }
Solid centred(int side) { return cube(side, {.center = true}); }
constexpr BodyOptions loose{.bodies = Bodies::One, .components = true};

TEST(BodiesByLabel, TheLastLabelledOperandHasAnOverlap) {
  const Solid a = named(bar(0, 4), "a");
  const Solid b = named(bar(3, 6), "b");
  EXPECT_EQ(volumes_of(a | b), (NamedVolumes{{"a", 3}, {"b", 3}}));
  EXPECT_EQ(volumes_of(b | a), (NamedVolumes{{"b", 2}, {"a", 4}}));
  EXPECT_EQ(volumes_of(a | bar(2, 9)), (NamedVolumes{{"unlabelled", 5}, {"a", 4}}));
  EXPECT_EQ(volumes_of(a | b | named(bar(5, 7), "a")), (NamedVolumes{{"a", 5}, {"b", 2}}));
  EXPECT_EQ(volumes_of(a & b), (NamedVolumes{{"b", 1}}));
  EXPECT_EQ(volumes_of(a - b), (NamedVolumes{{"a", 3}}));
  EXPECT_EQ(volumes_of(a ^ b), (NamedVolumes{{"a", 3}, {"b", 2}}));
  EXPECT_EQ(volumes_of(named(a | b, "c")), (NamedVolumes{{"c", 6}}));
  EXPECT_EQ(volumes_of((a | b).evaluated().scaled({2, 1, 1})), (NamedVolumes{{"a", 6}, {"b", 6}}));
  EXPECT_EQ(volumes_of(a - a), NamedVolumes());
}

TEST(BodiesByLabel, AColourNamesItsBody) {
  const auto bodies = split_bodies(labelled(square(2), {.color = Color::parse("red")}) | square(3));
  ASSERT_EQ(bodies.size(), 2);
  EXPECT_TRUE(bodies[0].label.empty());
  EXPECT_EQ(bodies[1].name, "#ff0000");
  EXPECT_EQ(bodies[1].label.color, Color::parse("red"));
  EXPECT_EQ(bodies[1].solid.exact_volume(), 4);
}

TEST(BodiesByLabel, TakesALongChainOfUnions) {
  Solid row = bar(0, 1);
  for (int i = 0; i < 300; ++i) row |= named(bar(i, i + 2), i % 2 == 0 ? "even" : "odd");
  EXPECT_EQ(volumes_of(row), (NamedVolumes{{"even", 150}, {"odd", 151}}));
}

TEST(BodiesByPart, AreTheOperandsOfTheOutermostUnion) {
  const Solid all =
      union_of({bar(0, 2) | bar(2, 4), named(bar(3, 6), "lid"), bar(7, 8), bar(7, 9)});
  const BodyOptions parts{.bodies = Bodies::Parts};
  EXPECT_EQ(volumes_of(all, parts), (NamedVolumes{{"part_1", 3}, {"lid", 3}, {"part_4", 2}}));
  EXPECT_EQ(volumes_of(named(all.scaled({1, 1, -2}), "x"), parts),
            (NamedVolumes{{"x", 6}, {"x", 6}, {"x", 4}}));
  EXPECT_EQ(volumes_of(all - bar(0, 1), parts), (NamedVolumes{{"lid", 7}}));
  const Solid pair = bar(0, 2) | bar(2, 4);
  EXPECT_EQ(volumes_of(pair | bar(3, 6), parts),
            (NamedVolumes{{"part_1", 2}, {"part_2", 1}, {"part_3", 3}}));
  EXPECT_EQ(volumes_of(union_of({pair, bar(3, 6)}), parts),
            (NamedVolumes{{"part_1", 3}, {"part_2", 3}}));
  EXPECT_EQ(volumes_of(Solid::empty(3), parts), NamedVolumes());
}

TEST(BodiesByPart, AListOfTwoHasTwoAlsoIfItsFirstIsEvaluated) {
  const Solid pair = (named(bar(0, 2), "a") | named(bar(2, 4), "b")).evaluated();
  EXPECT_EQ(volumes_of(union_of({pair, bar(3, 6)}), {.bodies = Bodies::Parts}),
            (NamedVolumes{{"part_1", 3}, {"part_2", 3}}));
}

// What culling rebuilds is no longer shared by its copies, and so is not instanced.
TEST(BodiesByPart, AListOfTwoGivesCullingNothingToDrop) {
  const Solid list = union_of({bar(0, 2) | bar(2, 4), bar(3, 6)});
  EXPECT_EQ(culled(*Access::node(list), Access::node(bar(1, 5))->box()), nullptr);
}

TEST(LooseBodies, KeepTheirVoids) {
  const Solid nest = (centred(10) - centred(8)) | (centred(6) - centred(4)) | centred(2);
  EXPECT_EQ(volumes_of(nest, loose),
            (NamedVolumes{{"component_1", 488}, {"component_2", 152}, {"component_3", 8}}));
  // The box of the frame holds the hollow cube, but the frame does not.
  const Solid frame = centred(10) - cube({8, 8, 20}, {.center = true});
  EXPECT_EQ(volumes_of(frame | (centred(6) - centred(4)), loose),
            (NamedVolumes{{"component_1", 360}, {"component_2", 152}}));
}

TEST(LooseBodies, ComeApartAtEdgesAndPoints) {
  const Solid steps = cube(1) | cube(1).translated({1, 1, 0}) | cube(1).translated({2, 2, 1});
  EXPECT_EQ(split_bodies(steps, loose).size(), 3);
  EXPECT_THROW(static_cast<void>(split_bodies(~cube(1), loose)), UnboundedError);
}

TEST(LooseBodies, KeepTheirLabels) {
  const Solid solid = named(bar(0, 1) | bar(4, 6), "a") | named(bar(1, 2), "b");
  EXPECT_EQ(volumes_of(solid, {.components = true}),
            (NamedVolumes{{"a_1", 1}, {"a_2", 2}, {"b", 1}}));
  const auto pieces = split_bodies(solid, loose);
  ASSERT_EQ(pieces.size(), 2);
  EXPECT_EQ(volumes_of(pieces[0].solid), (NamedVolumes{{"a", 1}, {"b", 1}}));
  EXPECT_EQ(areas_by_label(pieces[0].solid).size(), 2);
}

TEST(LooseBodies, AreTheComponentsThatCellsGive) {
  for (unsigned seed = 0; seed < trials(30U); ++seed) {
    RandomSolids random(3, seed);
    const Solid inner = random.boolean(seed % 2 == 0 ? &RandomSolids::box : &RandomSolids::convex);
    const Solid solid = seed % 3 == 0 ? inner : block({0, 0, -1}, {7, 7, 7}) - inner;
    std::vector<Number> ours;
    std::vector<Number> theirs;
    for (const Body& body : split_bodies(solid, loose)) ours.push_back(body.solid.exact_volume());
    for (const Solid& part : components(solid)) theirs.push_back(part.exact_volume());
    std::ranges::sort(ours);
    std::ranges::sort(theirs);
    EXPECT_EQ(ours, theirs) << seed;
  }
}

/// A solid, and the name of the body at a point, which is found without the engine.
struct PaintedModel {
  Solid solid;
  std::function<std::optional<std::string>(const ExactPoint&)> body_at;
};

PaintedModel painted_model(testing::RandomModels& models, std::mt19937& random, int leaves) {
  using Name = std::optional<std::string>;
  if (leaves == 1) {
    const testing::Model model = models.expression(1);
    const std::string name = std::array{"", "a", "b", "c"}[random() % 4];
    return {named(model.solid, name), [model, name](const ExactPoint& point) {
              return model.holds(point) ? Name(name) : std::nullopt;
            }};
  }
  const int split = 1 + static_cast<int>(random() % (leaves - 1));
  const PaintedModel a = painted_model(models, random, split);
  const PaintedModel b = painted_model(models, random, leaves - split);
  const char op = "||||-^&"[random() % 7];
  const Solid solid = op == '|'   ? a.solid | b.solid
                      : op == '-' ? a.solid - b.solid
                      : op == '^' ? a.solid ^ b.solid
                                  : a.solid & b.solid;
  return {solid, [a, b, op](const ExactPoint& point) -> Name {
            Name first = a.body_at(point);
            Name second = b.body_at(point);
            if (op == '-') return second ? std::nullopt : first;
            if (first && second) return op == '^' ? std::nullopt : second->empty() ? first : second;
            return op == '&' ? std::nullopt : first ? first : second;
          }};
}

/// Each mesh is closed and has its body's volume. Together, with a shared triangle taken once, they
/// have no fault, so a wall that two of them triangulate differently is found as a crossing.
void expect_shared_walls(const std::vector<Solid>& bodies, const RoundingOptions& options) {
  const BodyMeshes result = body_meshes(bodies, options);
  EXPECT_FALSE(result.unsoundness);
  std::map<Vec3, std::uint32_t> numbers;
  std::map<Triangle, int> uses;
  Mesh all;
  for (std::size_t i = 0; i < bodies.size(); ++i) {
    const Mesh& mesh = result.meshes[i];
    EXPECT_TRUE(check_mesh(mesh).is_sound());
    double volume = 0;
    for (Triangle triangle : mesh.triangles) {
      const TrianglePoints p = points_of(mesh.vertices, triangle);
      volume += dot(area_normal(p), p[0]) / 6;
      for (std::uint32_t& v : triangle) {
        const auto [entry, is_new] = numbers.try_emplace(mesh.vertices[v], numbers.size());
        if (is_new) all.vertices.push_back(entry->first);
        v = entry->second;
      }
      std::ranges::rotate(triangle, std::ranges::min_element(triangle));
      EXPECT_EQ(++uses[triangle], 1);
      if (!uses.contains({triangle[0], triangle[2], triangle[1]}))
        all.triangles.push_back(triangle);
    }
    const double error = options.precision == Precision::Single ? 1e-3 : 1e-10;
    EXPECT_NEAR(volume, bodies[i].volume(), error + 2 * options.tolerance * bodies[i].area());
  }
  std::vector<std::uint32_t> every(all.triangles.size());
  std::iota(every.begin(), every.end(), 0);
  EXPECT_EQ(find_faults(all, every, options.precision).size(), 0);
}

class RandomBodies : public ::testing::TestWithParam<testing::ModelKind> {};

TEST_P(RandomBodies, FollowTheRuleAndAddUpExactly) {
  for (unsigned seed = 0; seed < trials(12U); ++seed) {
    SCOPED_TRACE(seed);
    testing::RandomModels models(seed, GetParam());
    std::mt19937 random(seed);
    const PaintedModel model = painted_model(models, random, 5);
    for (const Bodies rule : {Bodies::Labels, Bodies::Parts}) {
      Number sum;
      for (const Body& body : split_bodies(model.solid, {rule, seed % 3 == 0}))
        sum = sum + body.solid.exact_volume();
      EXPECT_EQ(sum, model.solid.exact_volume());
    }
    const std::vector<Body> bodies = split_bodies(model.solid);
    for (int i = 0; i < 20; ++i) {
      const Point point = models.point();
      const std::optional<std::string> name = model.body_at(to_exact(point));
      for (const Body& body : bodies)
        EXPECT_EQ(contains(body.solid, point),
                  name == (body.name == "unlabelled" ? "" : body.name));
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Kinds, RandomBodies, ::testing::ValuesIn(testing::model_kinds),
                         testing::kind_name);

TEST(SharedWalls, StayIdenticalThroughRounding) {
  for (unsigned seed = 0; seed < trials(32U); ++seed) {
    SCOPED_TRACE(seed);
    testing::RandomModels models(seed, {.nudges = seed % 4 != 0});
    std::mt19937 random(seed);
    std::vector<Solid> bodies;
    for (const Body& body : split_bodies(painted_model(models, random, 5).solid))
      bodies.push_back(body.solid);
    expect_shared_walls(bodies, {seed % 8 < 6 ? Precision::Double : Precision::Single});
  }
}

TEST(SharedWalls, TakeThePlaceOfAGapOrASkinThatVanishes) {
  const Number thin = Number::parse("1e-18");
  const Solid base = block({0, 0, 0}, {4, 4, 1});
  const Solid hovering = block({1, 1, 1 + thin}, {3, 5, 2});
  const Solid skinned = block({1, 1, 0}, {3, 5, 1 + thin}) - base;
  for (const int degrees : {0, 33}) {
    for (const Solid& other : {hovering, skinned}) {
      const std::vector bodies{base.rotated(degrees, 1, 2), other.rotated(degrees, 1, 2)};
      expect_shared_walls(bodies, {});
      EXPECT_EQ(body_meshes(bodies, {}).groups, (std::vector<std::uint32_t>{0, 0}));
    }
  }
  const std::vector apart{base, block({1, 1, 1.001}, {3, 5, 2})};
  EXPECT_EQ(body_meshes(apart, {}).groups, (std::vector<std::uint32_t>{0, 1}));
  EXPECT_EQ(body_meshes(apart, {.tolerance = 0.01}).groups, (std::vector<std::uint32_t>{0, 0}));
  expect_shared_walls(apart, {.tolerance = 0.01});
}

// A pyramid has no upright sides, so rounding leaves the triangles around it beyond doubt.
TEST(SharedWalls, LeaveNoHoleWhereABumpVanishes) {
  const Solid base = block({0, 0, 0}, {4, 4, 1});
  const Solid bump = cone(Number::parse("1e-18"), 1, 0, {.fragments = 4}).translated({2, 2, 1});
  for (const Precision precision : {Precision::Single, Precision::Double}) {
    expect_shared_walls({base, bump}, {precision});
    expect_shared_walls({bump, base}, {precision});
  }
}

}  // namespace
}  // namespace polychain
