#include <algorithm>
#include <random>
#include <set>
#include <sstream>
#include <thread>

#include <polychain/queries.h>

#include "tests/store/store_fixture.h"

namespace polychain {
namespace {

using Volume = CellComplex::Volume;
using HalfEdge = CellComplex::HalfEdge;
using Solids = std::vector<NamedSolid>;
using StoredComplexes = StoreTest;

/// Each half-edge with its attributes and all its links, in words that hold no id.
std::multiset<std::string> description(const CellComplex& c) {
  std::map<HalfEdge, std::string> labels;
  for (const CellComplex::Face face : c.faces()) {
    for (const HalfEdge first : c.rings(face)) {
      for (HalfEdge h = first; !labels.contains(h); h = c.next_f(h)) {
        for (const HalfEdge side : {h, c.adjacent(h)}) {
          std::ostringstream label;
          label << c.name(c.volume(side)) << '/' << c.name(c.volume(c.adjacent(side)));
          for (const HalfEdge end : {side, c.next_f(side)}) {
            for (const Number& x : c.point(c.vertex(end))) label << ' ' << x;
          }
          label << " area " << c.area(c.face(side)) << c.attributes(c.volume(side))
                << c.attributes(c.face(side)) << c.attributes(c.edge(side))
                << c.attributes(c.vertex(side));
          labels[side] = label.str();
        }
      }
    }
  }
  std::multiset<std::string> lines{std::to_string(c.edges().size()) + " edges, " +
                                   std::to_string(c.vertices().size()) + " vertices"};
  for (const auto& [h, label] : labels) {
    std::string line = label;
    for (const HalfEdge link : {c.sym(h), c.next_v(h), c.next_f(h)}) line += ", " + labels.at(link);
    const HalfEdge d = c.dual(h);
    for (const HalfEdge link : {c.sym(d), c.next_v(d), c.next_f(d)}) {
      line += ", " + labels.at(c.dual(link));
      EXPECT_EQ(c.vertex(link), c.vertex(h));
    }
    EXPECT_EQ(c.edge(c.sym(h)), c.edge(h));
    EXPECT_EQ(c.edge(c.adjacent(h)), c.edge(h));
    EXPECT_EQ(c.edge(c.half_edge(c.edge(h))), c.edge(h));
    EXPECT_EQ(c.face(c.adjacent(h)), c.face(h));
    lines.insert(line);
  }
  return lines;
}

Solids row_of_rooms(int count) {
  Solids rooms;
  for (int i = 0; i < count; ++i)
    rooms.push_back({"room " + std::to_string(i), box_between({i, 0, 0}, {i + 1, 1, 1})});
  return rooms;
}

CellComplex::Face face_at(const CellComplex& complex, const std::array<double, 3>& centre) {
  for (const CellComplex::Face face : complex.faces()) {
    if (complex.center(face) == centre) return face;
  }
  throw std::logic_error("there is no such face");
}

TEST_P(StoredComplexes, ComeBackWithTheirIdsAndAttributes) {
  const Solid core = box_between({1, 1, 1}, {2, 2, 2});
  CellComplex original(Solids{{"shell", box_between({0, 0, 0}, {3, 3, 3}) - core, R"({"a": 1})"},
                              {"core", core},
                              {"tower", box_between({1, 1, 3}, {2, Number(7) / 3, 9})}});
  original.set_attributes(CellComplex::outside, R"({"b": 2})");
  original.set_attributes(original.faces().back(), R"({"c": 3})");
  original.set_attributes(original.edges().back(), R"({"d": 4})");
  original.set_attributes(original.vertices().back(), R"({"e": 5})");
  Store store(location);
  store.put_complex("house", original);
  store.put_complex("copy", store.open_complex("house").complex());
  store.remove_complex("house");
  EXPECT_EQ(store.complex_names(), Names{"copy"});
  const CellComplex stored = store.open_complex("copy", {.memory_budget = 1}).complex();
  EXPECT_EQ(stored.edges(), original.edges());
  EXPECT_EQ(stored.find("tower"), Volume{3});
  EXPECT_EQ(stored.center(Volume{3}), original.center(Volume{3}));
  EXPECT_TRUE(is_equal(stored.solid(Volume{2}), core));
  EXPECT_EQ(description(store.open_complex("copy").complex()), description(original));
  expect_error<InputError>("no volume 4", [&] { static_cast<void>(stored.name(Volume{4})); });
  expect_error<InputError>("no complex is named 'house'", [&] { store.remove_complex("house"); });
}

TEST_P(StoredComplexes, LoadOnDemandWithinTheirBudget) {
  Store store(location);
  const CellComplex original(row_of_rooms(200));
  store.put_complex("row", original);
  StoredComplex whole = store.open_complex("row", {.memory_budget = 1});
  EXPECT_EQ(whole.statistics().blocks_loaded, 0);
  whole.load_all();
  EXPECT_EQ(whole.complex().vertices(), original.vertices());
  EXPECT_EQ(whole.statistics().fetches, 1);

  const std::size_t budget = whole.statistics().bytes / 5;
  const StoredComplex part = store.open_complex("row", {budget});
  const CellComplex complex = part.complex();
  EXPECT_EQ(complex.name(Volume{100}), "room 99");
  EXPECT_EQ(part.statistics().blocks_loaded, 1);
  // What is used again and again stays, so no block is loaded twice.
  for (const Volume volume : complex.volumes()) {
    EXPECT_EQ(complex.faces(volume), original.faces(volume));
    EXPECT_EQ(complex.name(Volume{100}), "room 99");
  }
  EXPECT_EQ(part.statistics().blocks_loaded, 200);
  EXPECT_LT(part.statistics().fetches, 70);
  std::thread other([&] { EXPECT_EQ(complex.edges(), original.edges()); });
  EXPECT_EQ(complex.route(Volume{1}, Volume{200})->length, 199);
  other.join();
  EXPECT_LE(part.statistics().peak_bytes, budget);
}

TEST_P(StoredComplexes, WriteChangesBackOnCommit) {
  Store store(location);
  const Solids rooms = row_of_rooms(4);
  store.put_complex("row", CellComplex(std::span(rooms).first(3)));
  const auto committed = [&] { return description(store.open_complex("row").complex()); };
  const auto before = committed();
  StoredComplex stored = store.open_complex("row", {.memory_budget = 1});
  const auto change = [&] {
    stored.complex().set_attributes(Volume{2}, R"({"use": "office"})");
    EXPECT_EQ(stored.add(std::span(rooms).last(1)), std::vector{Volume{4}});
    stored.remove(std::vector{Volume{1}});
  };
  change();
  EXPECT_EQ(committed(), before);
  stored.rollback();
  EXPECT_EQ(description(stored.complex()), before);
  change();
  stored.commit();
  Solids expected(rooms.begin() + 1, rooms.end());
  expected[0].attributes = R"({"use": "office"})";
  EXPECT_EQ(committed(), description(CellComplex(expected)));
}

TEST_P(StoredComplexes, RefuseBadChangesAndKeepTheGoodOnes) {
  Store store(location);
  store.put_complex("row", CellComplex(row_of_rooms(2)));
  StoredComplex stored = store.open_complex("row");
  stored.complex().set_attributes(Volume{1}, R"({"kept": true})");
  const Solid apart = box_between({5, 5, 5}, {6, 6, 6});
  const auto adding = [&](const Solids& solids) {
    return [&stored, solids] { stored.add(solids); };
  };
  expect_error<InputError>("'room 1' and 'x' overlap",
                           adding({{"x", box_between({1.5, 0, 0}, {3, 1, 1})}}));
  expect_error<InputError>("have this name", adding({{"room 0", apart}}));
  expect_error<InputError>("is empty", adding({{"x", Solid::empty(3)}}));
  expect_error<UnboundedError>("'x'", adding({{"x", ~apart}}));
  expect_error<InputError>("no volume 7", [&] { stored.remove(std::vector{Volume{7}}); });
  stored.commit();
  const CellComplex complex = store.open_complex("row").complex();
  EXPECT_EQ(complex.volumes().size(), 2);
  EXPECT_EQ(complex.attributes(Volume{1}), R"({"kept": true})");
}

TEST_P(StoredComplexes, LetAttributesFollowTheirEntities) {
  const auto decorate = [](CellComplex complex,
                           std::initializer_list<std::array<double, 3>> faces) {
    for (const auto& centre : faces)
      complex.set_attributes(face_at(complex, centre), R"({"paint": "red"})");
    for (const CellComplex::Edge edge : complex.edges()) {
      const auto [a, b] = complex.vertices(edge);
      if (std::set{complex.point(a), complex.point(b)} != std::set<Point>{{1, 0, 0}, {1, 0, 1}})
        continue;
      complex.set_attributes(edge, R"({"pipe": 1})");
      complex.set_attributes(complex.point(a)[2] == 0 ? a : b, R"({"socket": 1})");
    }
    return complex;
  };
  Store store(location);
  Solids rooms = row_of_rooms(2);
  store.put_complex("row", decorate(CellComplex(rooms), {{1, 0.5, 0.5}, {1.5, 0.5, 1}}));
  StoredComplex stored = store.open_complex("row");
  stored.remove(std::vector{Volume{1}});
  rooms = {rooms[1], {"attic", box_between({1.5, 0, 1}, {2, 1, 2})}};
  stored.add(std::span(rooms).last(1));
  EXPECT_EQ(description(stored.complex()),
            description(decorate(CellComplex(rooms), {{1.25, 0.5, 1}, {1.75, 0.5, 1}})));
}

TEST_P(StoredComplexes, AfterAnyChangesAreAsIfBuiltAfresh) {
  std::mt19937 random(is_postgresql() ? 1 : 2);
  const auto random_solid = [&] {
    Box box;
    for (const int side : {14, 3, 2}) {
      box.min.emplace_back(random() % side);
      box.max.push_back(box.min.back() + 1 + random() % 2);
    }
    const Solid solid = from_box(box);
    return random() % 4 > 0 ? solid
                            : solid & half_space({1, 1, 1}, box.max[0] + box.max[1] + box.min[2]);
  };
  Store store(location);
  store.put_complex("heap", CellComplex(Solids{}));
  StoredComplex stored = store.open_complex("heap", {.memory_budget = 100'000});
  Solids present;
  for (int step = 1; step <= 48; ++step) {
    if (step > 20 && step % 3 == 0) {
      const auto victim = present.begin() + random() % present.size();
      stored.remove(std::vector{*stored.complex().find(victim->name)});
      present.erase(victim);
    } else {
      Solid solid = random_solid();
      for (const NamedSolid& other : present) solid -= other.solid;
      if (is_empty(solid)) continue;
      present.push_back({std::to_string(step), solid.evaluated()});
      stored.add({&present.back(), 1});
    }
    if (step % 12 > 0) continue;
    stored.commit();
    ASSERT_EQ(description(store.open_complex("heap").complex()), description(CellComplex(present)));
  }
  EXPECT_GT(present.size(), 15);
}

POLYCHAIN_ON_BOTH_DATABASES(StoredComplexes);

}  // namespace
}  // namespace polychain
