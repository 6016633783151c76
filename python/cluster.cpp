// The private parts of the library that polychain.cluster shares with local work.
#include <nanobind/stl/map.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>

#include "batch/journal.h"
#include "batch/plan.h"
#include "io/file.h"
#include "io/mesh/mtl.h"
#include "python/batch.h"
#include "python/expression.h"
#include "python/regions.h"
#include "scad/nodes/csg_writer.h"
#include "scad/nodes/dialect.h"
#include "scad/syntax/arguments.h"

namespace polychain::python {
namespace {

namespace fs = std::filesystem;

nb::bytes to_bytes(std::string_view bytes) { return nb::bytes(bytes.data(), bytes.size()); }

/// The string that names the file of a node, if it has one.
scad::Value file_argument(const Text& text, const scad::TreeNode& node, const Limits& limits) {
  const bool is_first = is_keyword(node.name, "import") || is_keyword(node.name, "surface");
  if (!is_first && !is_keyword(node.name, "linear_extrude") &&
      !is_keyword(node.name, "rotate_extrude"))
    return {};
  scad::Scanner scanner(text, node.arguments.data());
  const scad::Arguments arguments(scanner, limits);
  scad::Value file;
  for (const scad::Argument& argument : arguments.list()) {
    const bool is_unnamed_file = is_first && &argument == arguments.list().data();
    if (argument.name.empty() ? is_unnamed_file : is_keyword(argument.name, "file"))
      file = argument.value;
  }
  return file;
}

using Imports = std::vector<std::pair<nb::bytes, fs::path>>;

std::pair<nb::bytes, Imports> scan_imports(const fs::path& path, const nb::bytes& content,
                                           const Limits& limits) {
  const Text text(path.string(), {content.c_str(), content.size()});
  const std::optional<scad::Dialect> dialect = scad::stated_dialect(text);
  Imports imports;
  for (const scad::TreeNode& node :
       engine([&] { return scad::parse_tree(text, limits, dialect.has_value()); }).nodes) {
    if (const scad::Value file = file_argument(text, node, limits);
        file.is_string() && !file.string().empty()) {
      imports.emplace_back(to_bytes(file.text), path.parent_path() / file.string());
    }
  }
  for (const std::string& font : dialect.value_or(scad::Dialect()).fonts) {
    std::string literal;
    scad::append_quoted(literal, font);
    imports.emplace_back(to_bytes(literal), path.parent_path() / font);
  }
  return {to_bytes(text.content()), imports};
}

/// The record, with the script's messages and any error; the .csg text; the place of each of its
/// lines; and the files that it depends on.
using ScriptExport = std::tuple<Record<"BatchRecord">, nb::bytes, std::vector<nb::str>, Sources>;

ScriptExport run_script(const fs::path& path, const std::string& parameter_set,
                        const FlatBatchOptions& flat, scad::script::SourceCache& libraries) {
  const BatchOptions options = flat.nested();
  BatchRecord record;
  Sources sources;
  const auto add_source = [&](const fs::path& file) {
    sources.try_emplace(fs::absolute(file), state_of(file));
  };
  ReadOptions reading{
      options.limits, [&](const std::string& text) { record.warnings.push_back(text); },
      add_source,     options.holes,
      options.script, [&](const std::string& text) { record.echoes.push_back(text); }};
  reading.script.parameter_set = parameter_set;
  scad::CsgText csg;
  std::vector<std::string> places;
  const auto run = [&] {
    const scad::ModelFiles files(reading, {&libraries, add_source});
    const auto script = scad::script::run_script(path, path.parent_path(), reading, files);
    if (const auto causes = scad::refusals(script); !causes.empty())
      throw InputError(causes.front());
    csg = scad::write_csg(script, options.limits);
    for (const std::uint32_t node : csg.nodes) places.push_back(script.place_of(node));
  };
  engine([&] {
    record = {};
    try {
      Control(options.budget).run(run);
    } catch (const Error& error) {
      record.error = error.what();
    }
  });
  std::vector<nb::str> texts(places.size());
  std::ranges::transform(places, texts.begin(), to_text);
  return {to_record(record), to_bytes(csg.text), texts, sources};
}

nb::bytes read_import(const fs::path& path, const FlatBatchOptions& options) {
  const ReadOptions reading{.script = options.nested().script};
  return to_bytes(engine([&] {
    scad::ModelFiles(reading).open(path);
    return read_file(path);
  }));
}

void write_output(const fs::path& path, const nb::bytes& content, const nb::bytes& materials) {
  const std::string_view bytes(content.c_str(), content.size());
  const std::string_view library(materials.c_str(), materials.size());
  engine([&] {
    Output output{{std::string(bytes)}, 0, std::string(library)};
    require_writable(path);
    std::vector<FileContent> files;
    if (!library.empty()) files.push_back(material_file(path, output));
    files.push_back({path, std::move(output.blocks)});
    write_files(files);
  });
}

/// The client has applied the parameters, and `folder` has all that the model may read.
FlatBatchOptions options_on_worker(FlatBatchOptions options, const fs::path& folder) {
  options.parameter_file.reset();
  if (options.confine) options.confine = folder;
  return options;
}

}  // namespace

void bind_cluster(nb::module_& module) {
  module.def(
      "_plan_batch",
      [](const std::vector<fs::path>& inputs, const fs::path& folder,
         const FlatBatchOptions& options) {
        return to_records(engine([&] { return plan_batch(inputs, folder, options.nested()); }));
      },
      "A record for each model, with its output or the reason why it cannot be tried.");
  module.def("_scan_imports", &scan_imports,
             "The text of a .csg file, and each import as it is written there and as a path.");
  nb::class_<scad::script::SourceCache>(module, "_Libraries", "Source files that scripts share.")
      .def(nb::init());
  module.def("_run_script", &run_script);
  module.def("_read_import", &read_import, "The bytes of a file, if a model may read it.");
  module.def("_options_on_worker", &options_on_worker);
  module.def("_state_of", &state_of, "Changes whenever the file does.");
  module.def("_make_folder", &make_folder);
  module.def("_read_file", [](const fs::path& path) {
    return to_bytes(engine([&] { return read_file(path); }));
  });
  module.def("_write_file", &write_output, "path"_a, "content"_a, "materials"_a = nb::bytes(""),
             "With `materials`, it is an OBJ file that gains a line which names their file.");
  nb::class_<Journal>(module, "_Journal", "Which outputs of a folder are up to date.")
      .def("__init__",
           [](Journal* self, const fs::path& folder, const FlatBatchOptions& options) {
             new (self) Journal(folder, options.nested());
           })
      .def("is_up_to_date", &Journal::is_up_to_date)
      .def("add", &Journal::add);

  module.def("_balanced_regions", released(&balanced_regions));
  module.def("_unpack", [](const nb::bytes& state, const Space& space) {
    const std::string_view bytes(state.c_str(), state.size());
    return engine([&] { return unpack_expression(bytes, space); });
  });
}

}  // namespace polychain::python
