#include <map>
#include <set>

#include <gtest/gtest.h>

#include <polychain/cell_complex.h>
#include <polychain/error.h>
#include <polychain/shapes.h>

#include "io/file.h"
#include "tests/io/scratch.h"
#include "tests/models/random_model.h"
#include "tests/models/trials.h"
#include "tests/topology/helpers.h"

namespace polychain::testing {
namespace {

using Volume = CellComplex::Volume;
using HalfEdge = CellComplex::HalfEdge;
using Solids = std::vector<NamedSolid>;

/// The primal half-edges on both sides of every face.
std::vector<HalfEdge> half_edges(const CellComplex& c) {
  std::vector<HalfEdge> all;
  for (const CellComplex::Face face : c.faces()) {
    for (const HalfEdge first : c.rings(face)) {
      HalfEdge h = first;
      do {
        EXPECT_EQ(c.face(h), face);
        EXPECT_EQ((std::array{c.volume(h), c.volume(c.adjacent(h))}), c.volumes(face));
        all.insert(all.end(), {h, c.adjacent(h)});
        h = c.next_f(h);
      } while (h != first);
    }
  }
  return all;
}

/// What holds in the primal and in the dual alike.
void expect_algebra(const CellComplex& c, HalfEdge h) {
  ASSERT_NE(c.sym(h), h);
  ASSERT_EQ(c.sym(c.sym(h)), h);
  ASSERT_EQ(c.dual(c.dual(h)), h);
  ASSERT_EQ(c.adjacent(c.adjacent(h)), h);
  ASSERT_EQ(c.next_f(c.sym(c.next_v(h))), h);
  ASSERT_EQ(c.next_v(c.dual(c.next_v(c.dual(h)))), h);
  ASSERT_EQ(c.next_f(c.adjacent(c.next_f(c.adjacent(h)))), h);
  ASSERT_NE(c.is_dual(c.dual(h)), c.is_dual(h));
  for (const HalfEdge linked : {c.sym(h), c.next_v(h), c.next_f(h)})
    ASSERT_EQ(c.is_dual(linked), c.is_dual(h));
}

void expect_incidences(const CellComplex& c, HalfEdge h) {
  const CellComplex::Vertex end = c.vertex(c.sym(h));
  ASSERT_NE(c.vertex(h), end);
  ASSERT_EQ(c.vertex(c.next_f(h)), end);
  ASSERT_EQ(c.vertex(c.adjacent(h)), end);
  ASSERT_EQ(c.vertex(c.next_v(h)), c.vertex(h));
  ASSERT_EQ(c.vertex(c.next_e(h)), c.vertex(h));
  for (const HalfEdge linked : {c.sym(h), c.next_v(h), c.next_f(h)})
    ASSERT_EQ(c.volume(linked), c.volume(h));
  for (const HalfEdge linked : {c.sym(h), c.next_e(h), c.adjacent(h)})
    ASSERT_EQ(c.edge(linked), c.edge(h));
  const auto [a, b] = c.vertices(c.edge(h));
  ASSERT_EQ((std::set{a, b}), (std::set{c.vertex(h), end}));
  // The dual edge leads through the face, and the dual cell is the vertex.
  const HalfEdge d = c.dual(h);
  ASSERT_NE(c.volume(c.sym(d)), c.volume(d));
  ASSERT_EQ(c.volume(c.sym(d)), c.volume(c.adjacent(h)));
  ASSERT_EQ(c.face(c.sym(d)), c.face(h));
  for (const HalfEdge linked : {c.sym(d), c.next_v(d), c.next_f(d)})
    ASSERT_EQ(c.vertex(linked), c.vertex(h));
}

void expect_invariants(const CellComplex& c) {
  const std::vector<HalfEdge> all = half_edges(c);
  ASSERT_EQ(std::set(all.begin(), all.end()).size(), all.size());
  std::map<Volume, std::set<CellComplex::Edge>> edges_of;
  std::map<CellComplex::Edge, std::set<Point>> ends;
  std::map<Point, CellComplex::Vertex> vertices;
  for (const HalfEdge h : all) {
    expect_algebra(c, h);
    expect_algebra(c, c.dual(h));
    expect_incidences(c, h);
    if (::testing::Test::HasFailure()) return;
    edges_of[c.volume(h)].insert(c.edge(h));
    ends[c.edge(h)].insert(c.point(c.vertex(h)));
    vertices[c.point(c.vertex(h))] = c.vertex(h);
  }
  for (const auto& [volume, edges] : edges_of)
    EXPECT_EQ(c.edges(volume), std::vector(edges.begin(), edges.end()));
  std::set<std::set<Point>> segments;
  for (const CellComplex::Edge edge : c.edges()) segments.insert(ends.at(edge));
  EXPECT_EQ(segments.size(), ends.size());
  EXPECT_EQ(c.edges().size(), ends.size());
  EXPECT_EQ(c.vertices().size(), vertices.size());
}

std::map<std::string, double> shared_areas(const CellComplex& complex, const std::string& name) {
  std::map<std::string, double> areas;
  for (const auto& neighbour : complex.neighbours(complex.find(name).value()))
    areas[complex.name(neighbour.volume)] = neighbour.area;
  return areas;
}

/// Two solids share half the area that their union loses.
void expect_faithful(const CellComplex& complex, const Solids& solids) {
  expect_invariants(complex);
  for (const NamedSolid& a : solids) {
    const Solid back = complex.solid(complex.find(a.name).value(), a.solid.space());
    EXPECT_EQ((back ^ a.solid).cell_count(), 0) << a.name;
    auto areas = shared_areas(complex, a.name);
    double exposed = a.solid.area();
    for (const NamedSolid& b : solids) {
      if (&a == &b) continue;
      const double shared = (a.solid.area() + b.solid.area() - (a.solid | b.solid).area()) / 2;
      EXPECT_NEAR(areas[b.name], shared, 1e-6) << a.name << " and " << b.name;
      exposed -= shared;
    }
    EXPECT_NEAR(areas["outside"], exposed, 1e-6) << a.name;
  }
}

/// The corridor's wall is longer and higher than those of its rooms.
Solids storey() {
  return {{"corridor", block({0, 0, 0}, {10, 2, 4}), R"({"escape": true})"},
          {"a", block({0, 2, 0}, {3, 6, 3})},
          {"b", block({3, 2, 0}, {7, 5, 3})},
          {"c", block({8, 2, 1}, {12, 6, 2})},
          {"shed", block({10, -1, 4}, {11, 0, 5})}};
}

std::vector<std::string> names(const CellComplex& complex, const CellComplex::Route& route) {
  std::vector<std::string> names;
  for (std::size_t i = 0; i < route.volumes.size(); ++i) {
    names.push_back(complex.name(route.volumes[i]));
    if (i == 0) continue;
    const auto [a, b] = complex.volumes(route.faces.at(i - 1));
    EXPECT_EQ((std::set{a, b}), (std::set{route.volumes[i - 1], route.volumes[i]}));
  }
  return names;
}

using Areas = std::map<std::string, double>;
using Names = std::vector<std::string>;

class Complex : public ScratchTest {
 protected:
  template <class Kind = InputError>
  std::string refusal(const Solids& solids) {
    return error_of<Kind>([&] { CellComplex{solids}; });
  }
};

TEST_F(Complex, SharesOneFaceBetweenTwoCubes) {
  const CellComplex c(Solids{{"a", cube(1)}, {"b", cube(1).translated({1, 0, 0})}});
  expect_invariants(c);
  EXPECT_EQ(c.vertices().size(), 12);
  EXPECT_EQ(c.edges().size(), 20);
  EXPECT_EQ(c.faces().size(), 11);
  EXPECT_EQ(c.edges(c.volumes()[0]).size(), 12);
  EXPECT_EQ(c.faces(CellComplex::outside).size(), 10);
  const CellComplex::Face wall = c.neighbours(c.volumes()[0]).back().faces.at(0);
  EXPECT_EQ(c.center(wall), (Vec3{1, 0.5, 0.5}));
  const HalfEdge h = c.rings(wall).at(0);
  EXPECT_EQ(c.volume(c.next_e(h)), c.volumes()[1]);
  EXPECT_EQ(c.volume(c.next_e(c.next_e(h))), CellComplex::outside);
  EXPECT_EQ(c.next_e(c.next_e(c.next_e(h))), h);
  EXPECT_TRUE(CellComplex(Solids{}).faces().empty());
}

TEST_F(Complex, LetsACorridorFindEachOfItsRooms) {
  const Solids solids = storey();
  const CellComplex complex(solids);
  expect_faithful(complex, solids);
  EXPECT_EQ(shared_areas(complex, "corridor"),
            (Areas{{"a", 9}, {"b", 12}, {"c", 2}, {"outside", 113}}));
  EXPECT_EQ(shared_areas(complex, "shed"), (Areas{{"outside", 6}}));
}

TEST_F(Complex, TellsAHairlineContactFromAHairlineGap) {
  const Number hair = 1e-30;
  const CellComplex complex(Solids{{"a", cube(1)},
                                   {"touches", block({1, 1 - hair, 0}, {2, 2, 1})},
                                   {"misses", block({-1, 0, 0}, {-hair, 1, 1})}});
  EXPECT_EQ(shared_areas(complex, "a"), (Areas{{"outside", 6}, {"touches", 1e-30}}));
}

TEST_F(Complex, HasFacesWithHolesAndVolumesInCavities) {
  const Solid core = block({1, 1, 1}, {2, 2, 2});
  const Solids solids{{"shell", cube(3) - core},
                      {"core", core},
                      {"lid", block({1, 1, 3}, {2, 2, 4})},
                      {"diamond", hull_of({{0, 1, 0}, {1, 2, 0}, {1, 1, 0}, {1, 1, -1}})}};
  const CellComplex complex(solids);
  expect_faithful(complex, solids);
  EXPECT_EQ(shared_areas(complex, "core"), (Areas{{"shell", 6}}));
  const auto has_hole = [&](auto face) { return complex.rings(face).size() == 2; };
  EXPECT_EQ(std::ranges::count_if(complex.faces(), has_hole), 1);
}

TEST_F(Complex, IsMadeFromTheCellsOfOneSolid) {
  const Solid solid = cube(3) - cylinder(3, 1, {.fragments = 5}).translated({1.5, 1.5, 0});
  const CellComplex complex = CellComplex::of_cells(solid);
  expect_invariants(complex);
  Number volume;
  for (const Volume cell : complex.volumes()) volume = volume + complex.solid(cell).exact_volume();
  EXPECT_EQ(volume, solid.exact_volume());
  double area = 0;
  for (const auto& neighbour : complex.neighbours(CellComplex::outside)) area += neighbour.area;
  EXPECT_NEAR(area, solid.area(), 1e-7);
  EXPECT_EQ(complex.name(complex.volumes().at(1)), "cell 1");
}

TEST_F(Complex, FindsShortestRoutes) {
  const CellComplex c(storey());
  const auto at = [&](const char* name) { return c.find(name).value(); };
  EXPECT_EQ(names(c, c.route(at("a"), at("b")).value()), (Names{"a", "b"}));
  EXPECT_DOUBLE_EQ(c.route(at("a"), at("b"))->length, std::hypot(1.5, 0.5) + 2);
  EXPECT_EQ(names(c, c.route(at("c"), at("b")).value()), (Names{"c", "corridor", "b"}));
  EXPECT_EQ(names(c, c.route(at("a"), at("a")).value()), (Names{"a"}));
  EXPECT_FALSE(c.route(at("a"), at("shed")));
  const auto is_open = [&](auto face) { return c.volumes(face)[0] == at("corridor"); };
  EXPECT_EQ(names(c, c.route(at("a"), at("b"), is_open).value()), (Names{"a", "corridor", "b"}));
  EXPECT_EQ(names(c, c.route(CellComplex::outside, at("a"), is_open).value()),
            (Names{"outside", "corridor", "a"}));
}

TEST_F(Complex, KeepsAttributesOnEveryKindOfEntity) {
  CellComplex c(storey());
  EXPECT_EQ(c.attributes(c.volumes()[0]), R"({"escape": true})");
  const std::vector<CellComplex::Entity> entities{CellComplex::outside, c.volumes()[1],
                                                  c.faces()[0], c.edges()[0], c.vertices()[0]};
  const auto text = [](std::size_t i) { return "{\"n\": " + std::to_string(i) + ".10}"; };
  for (std::size_t i = 0; i < entities.size(); ++i) {
    EXPECT_EQ(c.attributes(entities[i]), "{}");
    c.set_attributes(entities[i], text(i));
  }
  for (const std::string& bad : Names{"", "[]", "{", "{} x", "{\"a\": \"\xff\"}", {"{}\0x", 4}})
    EXPECT_THROW(c.set_attributes(entities[0], bad), InputError) << bad;
  for (std::size_t i = 0; i < entities.size(); ++i) EXPECT_EQ(c.attributes(entities[i]), text(i));
}

TEST_F(Complex, RefusesUnknownIds) {
  CellComplex c(storey());
  EXPECT_FALSE(c.find("attic"));
  EXPECT_THROW((void)c.neighbours(Volume{6}), InputError);
  EXPECT_THROW((void)c.route(Volume{6}, Volume{6}), InputError);
  EXPECT_THROW((void)c.center(CellComplex::outside), InputError);
  EXPECT_THROW((void)c.sym(HalfEdge{}), InputError);
  EXPECT_THROW((void)c.area(CellComplex::Face{(1ULL << 32) + 999}), InputError);
  EXPECT_THROW(c.set_attributes(CellComplex::Edge{(1ULL << 32) + 1}, "{}"), InputError);
}

TEST_F(Complex, NamesTheSolidsThatItRefuses) {
  Solids solids = storey();
  solids.push_back({"pipe", block({7 - Number(1e-30), 3, 1}, {8, 4, 2})});
  EXPECT_EQ(refusal(solids), "'b' and 'pipe' overlap");
  EXPECT_EQ(refusal({{"a", cube(1)}, {"b", cube(1)}}), "'a' and 'b' overlap");
  EXPECT_EQ(refusal({{"a", sphere(9)}, {"b", cube(1)}}), "'a' and 'b' overlap");
  EXPECT_EQ(refusal({{"a", cube(0)}}), "'a': the solid is empty");
  EXPECT_EQ(refusal({{"a", cube(1)}, {"a", cube(1)}}), "'a': two solids have this name");
  EXPECT_EQ(refusal({{"outside", cube(1)}}), "'outside': this name is kept for the outside");
  EXPECT_EQ(refusal({{"a", cube(1), "7"}}), "'a': attributes must be a JSON object, found '7'");
  EXPECT_EQ(refusal<DimensionError>({{"a", square(1)}}), "'a': a volume needs 3 dimensions, not 2");
  EXPECT_TRUE(refusal<UnboundedError>({{"a", ~cube(1)}}).starts_with("'a': "));
}

TEST_F(Complex, IsTheSameAtAnyThreadCount) {
  const Solid solid = sphere(2, {.fragments = 12}) - cube(3) - cylinder(5, 1, {.center = true});
  const auto graph = [&](int threads) {
    with_threads(threads, [&] { write_graph(CellComplex::of_cells(solid), folder / "g.json"); });
    return read_file(folder / "g.json");
  };
  EXPECT_EQ(graph(1), graph(4));
}

class RandomComplex : public ::testing::TestWithParam<ModelKind> {};

TEST_P(RandomComplex, HoldsItsInvariantsAndItsSolids) {
  for (unsigned seed = 0; seed < trials(12U) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    RandomModels models(seed, GetParam());
    // Each takes what the earlier ones have left, so they touch in every way and never overlap.
    Solids solids;
    for (int i = 0; i < 4; ++i) {
      Solid solid = models.expression(1 + static_cast<int>((seed + i) % 2)).solid;
      for (const NamedSolid& earlier : solids) solid -= earlier.solid;
      if (solid.cell_count() > 0) solids.push_back({std::to_string(i), solid});
    }
    expect_faithful(CellComplex(solids), solids);
  }
}

INSTANTIATE_TEST_SUITE_P(Kinds, RandomComplex,
                         ::testing::ValuesIn(model_kinds.begin() + 4, model_kinds.end()),
                         kind_name);

}  // namespace
}  // namespace polychain::testing
