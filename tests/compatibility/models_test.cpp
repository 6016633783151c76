// A program of release 0.1: files, topology and stores. Add to it, but change nothing.
#include <algorithm>
#include <array>
#include <chrono>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <map>
#include <string>
#include <vector>

#include <gtest/gtest.h>

#include <polychain/batch.h>
#include <polychain/cell_complex.h>
#include <polychain/io.h>
#include <polychain/shapes.h>
#include <polychain/store.h>
#include <polychain/topology.h>

namespace fs = std::filesystem;
namespace pc = polychain;

namespace {

using pc::CellComplex;
using pc::Solid;
using pc::Topology;
using Names = std::vector<std::string>;

class Models : public testing::Test {
 protected:
  Models() {
    std::string name = fs::temp_directory_path() / "polychain-XXXXXX";
    if (::mkdtemp(name.data()) == nullptr) std::abort();
    folder_ = name;
  }
  ~Models() override {
    std::error_code ignored;
    fs::remove_all(folder_, ignored);
  }

  [[nodiscard]] fs::path at(const char* name) const { return folder_ / name; }
  [[nodiscard]] fs::path put(const char* name, const char* text) const {
    std::ofstream(at(name)) << text;
    return at(name);
  }

 private:
  fs::path folder_;
};

std::vector<pc::NamedSolid> rooms() {
  return {{.name = "hall", .solid = pc::cube(2), .attributes = R"({"floor": 1})"},
          {"study", pc::cube(2).translated({2, 1, 0})}};
}

TEST_F(Models, Files) {
  const pc::WriteResult written = pc::write_solid(pc::cube(2), at("cube.stl"));
  EXPECT_EQ(written.triangles, 12);
  Names warnings;
  std::vector<fs::path> imports;
  const auto note = [&](const std::string& message) { warnings.push_back(message); };
  const pc::Limits limits{
      .nesting = 9, .fragments = 9, .facets = 99, .digits = 9, .exponent = 9, .unpacked_bytes = 9};
  const pc::ReadOptions reading{
      .limits = limits, .on_warning = note, .on_import = [&](const fs::path& path) {
        imports.push_back(path);
      }};
  const fs::path model = put("model.csg", R"(difference() { import("cube.stl"); cube(1); })");
  const Solid solid = pc::read_solid(model, reading, pc::Space());
  EXPECT_EQ(solid.exact_volume(), 7);
  EXPECT_EQ(imports, std::vector{at("cube.stl")});
  EXPECT_THROW((void)pc::read_solid(model, {.limits = {.facets = 5}}), pc::LimitError);
  EXPECT_THROW((void)pc::read_solid(at("missing.stl")), pc::FileError);

  const pc::Camera camera{.width = 16, .height = 12, .azimuth = 10, .elevation = 20};
  const pc::WriteOptions writing{
      .ascii = true, .cells = false, .camera = camera, .on_warning = note};
  pc::write_solid(solid - solid.evaluated(), at("empty.ply"), writing);
  EXPECT_EQ(warnings.size(), 1);
  pc::write_solid(solid, at("cells.obj"), {.cells = true});
  EXPECT_EQ(pc::read_solid(at("cells.obj")).exact_volume(), 7);
}

TEST_F(Models, Batches) {
  using Status = pc::BatchRecord::Status;
  const std::vector inputs{put("good.csg", "cube(2);"), put("bad.csg", "blob();")};
  int heard = 0;
  const pc::BatchOptions options{.format = "obj",
                                 .limits = {},
                                 .space = {},
                                 .writing = {},
                                 .budget = {},
                                 .force = true,
                                 .measure = true,
                                 .on_record = [&](const pc::BatchRecord&) { ++heard; }};
  const std::vector<pc::BatchRecord> records = pc::run_batch(inputs, at("out"), options);
  EXPECT_EQ(heard, 2);
  const pc::BatchRecord& good = records.at(0);
  EXPECT_EQ(good.input, inputs[0]);
  EXPECT_EQ(good.output, at("out/good.obj"));
  EXPECT_EQ(good.status, Status::Written);
  EXPECT_TRUE(good.warnings.empty() && good.seconds > 0);
  EXPECT_EQ(good.triangles, 12);
  EXPECT_EQ(good.volume, 8);
  EXPECT_EQ(good.area, 24);
  EXPECT_EQ(records.at(1).status, Status::Failed);
  EXPECT_TRUE(records.at(1).error.starts_with(inputs[1].string()));
  EXPECT_EQ(pc::run_batch(inputs, at("out"), {.format = "obj"}).at(0).status, Status::UpToDate);
}

TEST_F(Models, Topologies) {
  const Solid frame = pc::cube({3, 3, 1}) - pc::cube(1).translated({1, 1, 0});
  EXPECT_EQ(Topology(frame).layout(), pc::Layout::Symmetric);
  Topology(frame, pc::Layout::Delta).save(at("frame.topo"));
  const Topology topology = Topology::open(at("frame.topo"), pc::MappingOptions{.verify = false});
  EXPECT_EQ(topology.layout(), pc::Layout::Delta);
  EXPECT_EQ(topology.vertex_count(), 16);
  EXPECT_EQ(topology.edge_count(), 24);
  EXPECT_EQ(topology.face_count(), 10);
  EXPECT_EQ(topology.shell_count(), 1);
  EXPECT_EQ(topology.genus(), 1);

  const Topology::Edge edge{0};
  const auto [start, end] = topology.vertices(edge);
  const Topology::Face face = topology.faces(edge)[0];
  const Topology::Shell shell = topology.shell(face);
  EXPECT_EQ(topology.genus(shell), 1);
  const auto has = [](const auto& list, auto id) {
    return !list.empty() && std::count(list.begin(), list.end(), id) == 1;
  };
  EXPECT_TRUE(has(topology.vertices(start), end) && has(topology.edges(start), edge));
  EXPECT_TRUE(has(topology.faces(start), face) && has(topology.vertices(face), start));
  EXPECT_TRUE(has(topology.edges(face), edge) &&
              has(topology.faces(face), topology.faces(edge)[1]));
  EXPECT_EQ(topology.edges(edge).size(), 4);
  const Topology::Vertex corner = topology.rings(face).at(0).at(0);
  const pc::Point point = topology.point(corner);
  const Topology::Plane plane = topology.plane(face);
  pc::Number product;
  for (int i = 0; i < 3; ++i) product = product + plane.normal[i] * point[i];
  EXPECT_EQ(plane, (Topology::Plane{.normal = plane.normal, .offset = product}));
}

TEST_F(Models, Complexes) {
  CellComplex complex(rooms());
  const CellComplex::Volume hall = complex.find("hall").value();
  const CellComplex::Volume study = complex.volumes().at(1);
  EXPECT_EQ(complex.name(CellComplex::outside), "outside");
  EXPECT_EQ(complex.center(hall), (std::array<double, 3>{1, 1, 1}));
  EXPECT_EQ(complex.solid(hall, pc::Space()).exact_volume(), 8);
  EXPECT_EQ(complex.vertices().size(), 16);
  EXPECT_EQ(complex.faces().size(), 13);
  EXPECT_EQ(complex.edges().size(), 26);
  EXPECT_EQ(complex.faces(hall).size(), 7);
  EXPECT_EQ(complex.edges(hall).size(), 15);
  EXPECT_TRUE(CellComplex::of_cells(pc::cube(1)).find("cell 0"));

  const CellComplex::Neighbour neighbour = complex.neighbours(hall).back();
  const CellComplex::Face wall = neighbour.faces.at(0);
  EXPECT_TRUE(neighbour.volume == study && neighbour.area == 2 && complex.area(wall) == 2);
  EXPECT_EQ(complex.volumes(wall), (std::array{hall, study}));
  EXPECT_EQ(complex.center(wall), (std::array<double, 3>{2, 1.5, 1}));
  const CellComplex::Route route = complex.route(hall, study).value();
  EXPECT_EQ(route.volumes, (std::vector{hall, study}));
  EXPECT_EQ(route.faces, std::vector{wall});
  EXPECT_NEAR(route.length * route.length, 5, 1e-9);
  EXPECT_FALSE(complex.route(hall, study, [&](CellComplex::Face face) { return face != wall; }));

  const CellComplex::HalfEdge half = complex.rings(wall).at(0);
  const CellComplex::Vertex vertex = complex.vertex(half);
  const CellComplex::Edge edge = complex.edge(half);
  EXPECT_EQ(complex.point(vertex).at(0), 2);
  EXPECT_EQ(complex.vertex(complex.half_edge(edge)), complex.vertices(edge)[0]);
  EXPECT_EQ(complex.vertex(complex.sym(half)), complex.vertex(complex.next_f(half)));
  EXPECT_EQ(complex.vertex(complex.next_v(half)), vertex);
  EXPECT_EQ(complex.volume(complex.next_e(half)), study);
  EXPECT_EQ(complex.face(complex.adjacent(half)), wall);
  EXPECT_TRUE(complex.is_dual(complex.dual(half)));

  EXPECT_EQ(complex.attributes(hall), R"({"floor": 1})");
  for (const CellComplex::Entity entity :
       std::vector<CellComplex::Entity>{study, wall, edge, vertex}) {
    complex.set_attributes(entity, R"({"seen": true})");
    EXPECT_EQ(complex.attributes(entity), R"({"seen": true})");
  }
  pc::write_graph(complex, at("graph.json"));
  EXPECT_GT(fs::file_size(at("graph.json")), 0);
}

TEST_F(Models, StoredSolids) {
  EXPECT_THROW(pc::Store(at("missing.db"), {.create = false}), pc::FileError);
  pc::Store store(at("model.db"),
                  pc::StoreOptions{.create = true, .wait = std::chrono::seconds(1)});
  store.put(rooms());
  store.put({"core", pc::cube(1)});
  store.set_attributes("core", R"({"use": "lift"})");
  EXPECT_EQ(store.attributes("core"), R"({"use": "lift"})");
  EXPECT_EQ(store.get("hall", pc::Space()).attributes, R"({"floor": 1})");
  EXPECT_EQ(store.containing({2, 1, 1}), (Names{"hall", "study"}));
  EXPECT_EQ(store.intersecting(pc::Box{{3, 0, 0}, {9, 9, 9}}), Names{"study"});
  EXPECT_EQ(store.intersecting(pc::cube(1)), (Names{"core", "hall"}));
  using enum pc::Store::Operation;
  for (const auto& [operation, volume] : std::map<pc::Store::Operation, int>{
           {Union, 8}, {Intersection, 1}, {Difference, 7}, {Xor, 7}}) {
    store.combine(operation, Names{"hall", "core"}, "result");
    EXPECT_EQ(store.get("result").solid.exact_volume(), volume);
  }
  store.remove(Names{"hall", "study", "result"});
  EXPECT_FALSE(store.has("hall"));
  EXPECT_EQ(store.names(), Names{"core"});
  EXPECT_GT(store.compact(), 0);
  EXPECT_EQ(store.hyperplane_count(), 6);
}

TEST_F(Models, StoredComplexes) {
  pc::Store store(at("model.db"));
  store.put_complex("flat", CellComplex(rooms()));
  EXPECT_EQ(store.complex_names(), Names{"flat"});
  {
    pc::StoredComplex stored =
        store.open_complex("flat", pc::LoadOptions{.memory_budget = 1 << 20});
    stored.load_all();
    const pc::LoadStatistics loaded = stored.statistics();
    EXPECT_TRUE(loaded.fetches > 0 && loaded.blocks_loaded == 2 && loaded.blocks_evicted == 0);
    EXPECT_TRUE(loaded.bytes > 0 && loaded.peak_bytes >= loaded.bytes);
    const std::vector<pc::NamedSolid> more{{"attic", pc::cube(2).translated({0, 0, 2})}};
    const std::vector<CellComplex::Volume> added = stored.add(more);
    stored.commit();
    stored.remove(added);
    stored.rollback();
  }
  EXPECT_EQ(store.open_complex("flat").complex().volumes().size(), 3);
  store.remove_complex("flat");
  EXPECT_TRUE(store.complex_names().empty());
}

TEST_F(Models, Cities) {
  const fs::path file = put("city.json", R"({"type": "CityJSON", "version": "2.0",
    "transform": {"scale": [1, 1, 1], "translate": [0, 0, 0]},
    "vertices": [[0, 0, 0], [6, 0, 0], [0, 1, 0], [0, 0, 1]],
    "CityObjects": {"site": {"type": "Building"}, "camp": {"type": "Building", "children": ["tent"]},
      "tent": {"type": "BuildingPart", "parents": ["camp"], "geometry": [{"type": "Solid",
        "lod": "1", "boundaries": [[[[0, 2, 1]], [[0, 1, 3]], [[0, 3, 2]], [[1, 2, 3]]]]}]}}})");
  pc::Store store(at("city.db"));
  const pc::CityOptions options{
      .lod = "1", .reference_system = "EPSG:2056", .limits = {}, .on_warning = {}};
  const pc::CityReport city = store.import_city(file, options);
  EXPECT_EQ(city.stored, Names{"tent"});
  EXPECT_EQ(city.stored_as_parts, Names{"camp"});
  const pc::CityReport::Skipped& skipped = city.skipped.at(0);
  EXPECT_TRUE(skipped.id == "site" && !skipped.cause.empty());
  EXPECT_EQ(store.reference_system(), "EPSG:2056");

  store.set_reference_system("EPSG:3857");
  const pc::TileOptions grid{.size = 2, .range = pc::Box{{0, 0}, {9, 9}}, .on_warning = {}};
  const pc::TileReport tiles = store.write_tiles(at("tiles"), grid);
  EXPECT_EQ(tiles.files, std::vector{at("tiles/1_0.geojson")});
  EXPECT_TRUE(tiles.features == 1 && tiles.is_wgs84);
}

}  // namespace
