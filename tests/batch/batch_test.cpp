#include <polychain/batch.h>
#include <polychain/shapes.h>

#include "io/file.h"
#include "tests/io/scratch.h"

namespace polychain {
namespace {

namespace fs = std::filesystem;
using Status = BatchRecord::Status;
using Names = std::vector<std::string>;

/// Thousands of spheres that all cross each other: minutes of work.
std::string slow_model() {
  std::string text;
  for (int i = 0; i < 3000; ++i) {
    text += "multmatrix([[1, 0, 0, " + std::to_string(i) + "e-5]]) sphere($fn = 30);\n";
  }
  return text;
}

class Batch : public ScratchTest {
 protected:
  void run(const Names& names) {
    std::vector<fs::path> inputs;
    for (const std::string& name : names) inputs.push_back(folder / name);
    records = run_batch(inputs, folder / "out", options);
  }

  [[nodiscard]] Names outputs(Status status) const {
    Names names;
    for (const BatchRecord& record : records) {
      if (record.status != status) continue;
      names.push_back(record.output.lexically_relative(folder / "out"));
    }
    return names;
  }

  BatchOptions options;
  std::vector<BatchRecord> records;
};

TEST_F(Batch, DoesNotChargeAModelForTheCachedShapesOfEarlierOnes) {
  Names names;
  for (int fragments = 150; fragments < 156; ++fragments) {
    names.push_back(std::to_string(fragments) + ".csg");
    put(names.back(), "sphere(r = 1, $fn = " + std::to_string(fragments) + ");");
  }
  options.budget.max_memory = 16 << 20;
  with_threads(1, [&] { run(names); });
  EXPECT_EQ(outputs(Status::Written).size(), names.size());
}

TEST_F(Batch, WritesWhatOneEvaluationWould) {
  const fs::path model = put("in/deep/a.CSG", "difference() { sphere(5); cube(4); }");
  put("in/b.csg", "cube(2, colour = 1);");
  put("in/notes.txt", "");
  put("in/._b.csg", "");
  options.measure = true;
  std::size_t heard = 0;
  options.on_record = [&](const BatchRecord&) { ++heard; };
  run({"in", "in/deep/../b.csg"});
  ASSERT_EQ(outputs(Status::Written), (Names{"b.stl", "deep/a.stl"}));
  EXPECT_EQ(heard, 2);
  EXPECT_EQ(records[0].volume, 8);
  EXPECT_EQ(records[0].triangles, 12);
  EXPECT_EQ(records[0].warnings.size(), 1);
  write_solid(read_solid(model), folder / "a.stl");
  EXPECT_EQ(read_file(folder / "out/deep/a.stl"), read_file(folder / "a.stl"));
}

TEST_F(Batch, EqualNamesDoNotCollide) {
  for (const char* name : {"a/x/m.csg", "b/x/m.csg", "b/n.csg", "b/p.csg"}) put(name, "cube();");
  write_solid(cube(1), folder / "b/p.obj");
  run({"a/x/m.csg", "b/x", "b/n.csg", "b/p.csg", "b/p.obj"});
  EXPECT_EQ(outputs(Status::Written),
            (Names{"a/x/m.stl", "b/x/m.stl", "n.stl", "p.csg.stl", "p.obj.stl"}));
}

TEST_F(Batch, BadSlowAndOversizedModelsFailAlone) {
  put("bad.csg", "cube(");
  put("slow.csg", slow_model());
  put("good.csg", "cube();");
  put("huge.csg", "sphere($fn = 400);");
  put("none/readme", "");
  options.budget.timeout.emplace(1);
  run({"bad.csg", "slow.csg", "missing.csg", "none", "good.csg"});
  EXPECT_EQ(outputs(Status::Written), Names{"good.stl"});
  EXPECT_TRUE(local(records[0].error).starts_with("bad.csg:1:6: the file is truncated"));
  EXPECT_TRUE(local(records[1].error).ends_with("more than 1 s")) << records[1].error;
  EXPECT_TRUE(local(records[2].error).starts_with("missing.csg: cannot read"));
  EXPECT_EQ(local(records[3].error), "none: there are no .csg or .scad files in this folder");

  options.budget = {.max_memory = 4'000'000};
  options.force = true;
  run({"huge.csg", "good.csg"});
  EXPECT_EQ(outputs(Status::Written), Names{"good.stl"});
  EXPECT_TRUE(records[0].error.ends_with("4000000 bytes of memory")) << records[0].error;
  EXPECT_FALSE(fs::exists(folder / "out/huge.stl"));
}

TEST_F(Batch, AModelBeyondItsShareOfMemoryRunsAlone) {
  Names names{put("big.csg", "sphere($fn = 100);").filename()};
  while (names.size() < 64)
    names.push_back(put(std::to_string(names.size()) + ".csg", "").filename());
  options.budget.max_memory = 32 << 20;
  with_threads(64, [&] { run(names); });
  EXPECT_EQ(outputs(Status::Written).size(), 64);
}

TEST_F(Batch, ARerunMakesOnlyWhatChanged) {
  put("in/plain.csg", "cube();");
  put("in/importer.csg", "import(\"part.stl\");");
  write_solid(cube(1), folder / "in/part.stl");
  const auto rerun = [&] {
    run({"in"});
    EXPECT_EQ(outputs(Status::Failed), Names());
    return outputs(Status::Written);
  };
  const Names both{"importer.stl", "plain.stl"};
  EXPECT_EQ(rerun(), both);
  EXPECT_EQ(rerun(), Names());
  write_solid(sphere(1), folder / "in/part.stl");
  EXPECT_EQ(rerun(), Names{"importer.stl"});
  put("in/plain.csg", "cube(2);");
  EXPECT_EQ(rerun(), Names{"plain.stl"});
  put("out/plain.stl", "damaged");
  EXPECT_EQ(rerun(), Names{"plain.stl"});
  options.writing.ascii = true;
  EXPECT_EQ(rerun(), both);
  fs::resize_file(folder / "out/.polychain-batch", 40);
  EXPECT_EQ(rerun(), both);
  EXPECT_EQ(rerun(), Names());
  options.force = true;
  EXPECT_EQ(rerun(), both);
}

TEST_F(Batch, NeverReplacesAnInputOrAnImport) {
  put("out/a.csg", "import(\"a.stl\");");
  write_solid(cube(1), folder / "out/a.stl", {.ascii = true});
  const std::string before = read_file(folder / "out/a.stl");
  for (const char* name : {"out/a.csg", "out/a.stl"}) {
    run({name});
    EXPECT_NE(records[0].error.find("would replace"), std::string::npos);
  }
  EXPECT_EQ(read_file(folder / "out/a.stl"), before);
}

TEST_F(Batch, TheCallersControlStopsRunningModels) {
  put("slow.csg", slow_model());
  const Control control({.timeout = std::chrono::milliseconds(200)});
  EXPECT_THROW(control.run([&] { run({"slow.csg"}); }), LimitError);
  EXPECT_EQ(control.progress().total, 1);
  EXPECT_TRUE(fs::is_empty(folder / "out"));
}

TEST_F(Batch, AScriptIsRunAgainWhenWhatItDependsOnChanges) {
  put("in/a.scad", "use <../later.scad> include <../size.scad> cube(size);");
  put("in/b.scad", "blob();");
  put("in/b.csg", "cube();");
  put("size.scad", "size = 2;");
  options.measure = true;
  const auto written = [&] {
    run({"in"});
    return outputs(Status::Written);
  };
  EXPECT_EQ(written(), (Names{"a.stl", "b.stl"}));
  EXPECT_EQ(written(), Names{});
  put("size.scad", "size = 3.0;");
  EXPECT_EQ(written(), Names{"a.stl"});
  EXPECT_EQ(records[0].volume, 27);
  put("later.scad", "");
  EXPECT_EQ(written(), Names{"a.stl"});
  options.script.definitions = {"size =\n 1"};
  EXPECT_EQ(written(), Names{"a.stl"});
  EXPECT_EQ(written(), Names{});
}

TEST_F(Batch, EachParameterSetHasAnOutput) {
  put("a.scad", "n = 1; echo(n); cube(n);");
  options.script.parameter_file =
      put("p.json", R"({"parameterSets": {"../x": {"n": "2"}, "y": {}, ".._x": {}}})");
  run({"a.scad"});
  EXPECT_EQ(outputs(Status::Written), (Names{"a-.._x.stl", "a-y.stl"}));
  EXPECT_EQ(records[0].echoes, Names{"2"});
  EXPECT_EQ(local(records[2].error), "a.scad: another model has the same output");
}

TEST_F(Batch, AnUnknownFormatIsRefusedAtOnce) {
  options.format = "iges";
  EXPECT_THROW(run({"a.csg"}), InputError);
  EXPECT_FALSE(fs::exists(folder / "out"));
}

}  // namespace
}  // namespace polychain
