// Reading, writing, pictures and batches.
#include <array>

#include <polychain/queries.h>

#include "io/format.h"
#include "python/batch.h"

namespace polychain::python {
namespace {

namespace fs = std::filesystem;

template <class Options, class T>
struct Field {
  Field(const char* name, T Options::*member) : name(name), member(member) {}
  const char* name;
  T Options::*member;
};

/// An immutable class that can be pickled. `fields` are all its members, in order.
template <class Options, class... T>
void bind_options(nb::module_& module, const char* name, const char* doc,
                  Field<Options, T>... fields) {
  nb::class_<Options> type(module, name, doc);
  type.def(
      "__init__", [](Options* self, T... values) { new (self) Options{std::move(values)...}; },
      (nb::arg(fields.name) = Options().*fields.member)...);
  (type.def_ro(fields.name, fields.member), ...);
  type.def("__reduce__", [=](const Options& options) {
    return Typed<"tuple[typing.Any, ...]">{
        nb::make_tuple(nb::type<Options>(), nb::make_tuple(options.*fields.member...))};
  });
}

nb::bytes picture(const Solid& solid, bool cells, const Camera& camera) {
  const Output output = engine_with_warnings([&](const WarningHandler& warn) {
    return format_of("picture.png", Purpose::Write).write(solid, {false, cells, camera, warn});
  });
  std::string bytes;
  for (const std::string& block : output.blocks) bytes += block;
  return nb::bytes(bytes.data(), bytes.size());
}

/// What a notebook shows of a solid. Without a picture it falls back on the text.
std::optional<nb::bytes> notebook_picture(const Solid& solid) {
  if (solid.dimension() != 2 && solid.dimension() != 3) return std::nullopt;
  if (engine([&] { return !is_bounded(solid) || is_empty(solid); })) return std::nullopt;
  return picture(solid, false, {.width = 600, .height = 450});
}

void bind_single_files(nb::module_& module) {
  bind_options(module, "Limits", "What a file may ask for. Beyond these it raises LimitError.",
               Field("nesting", &Limits::nesting), Field("fragments", &Limits::fragments),
               Field("facets", &Limits::facets), Field("digits", &Limits::digits),
               Field("exponent", &Limits::exponent),
               Field("unpacked_bytes", &Limits::unpacked_bytes));
  bind_options(module, "Camera", "The pixels of a picture, and the degrees that it is seen from.",
               Field("width", &Camera::width), Field("height", &Camera::height),
               Field("azimuth", &Camera::azimuth), Field("elevation", &Camera::elevation));
  module.def(
      "read_solid",
      [](const fs::path& path, const Limits& limits, const Space& space) {
        return engine_with_warnings([&](const WarningHandler& warn) {
          return read_solid(path, {limits, warn}, space);
        });
      },
      "path"_a, nb::kw_only(), "limits"_a = Limits(), space_argument(),
      "Reads a model, a mesh or a chain. The extension picks the format.");
  module.def(
      "write_solid",
      [](const Solid& solid, const fs::path& path, bool ascii, bool cells, const Camera& camera) {
        return Record<"WriteResult">(engine_with_warnings([&](const WarningHandler& warn) {
          return write_solid(solid, path, {ascii, cells, camera, warn}).triangles;
        }));
      },
      "solid"_a, "path"_a, nb::kw_only(), "ascii"_a = false, "cells"_a = false,
      "camera"_a = Camera(),
      "Evaluates a solid and writes it, whole or not at all. The extension picks the format.\n"
      "`ascii` writes STL and PLY as text, and `cells` disjoint convex cells as separate objects.");
  module.def("picture", &picture, "solid"_a, nb::kw_only(), "cells"_a = false,
             "camera"_a = Camera(), "The bytes that write_solid() would give a .png file.");
  nb::borrow<nb::class_<Solid>>(nb::type<Solid>()).def("_repr_png_", &notebook_picture);
}

using RecordHandler = nb::typed<nb::callable, void(Record<"BatchRecord">)>;

void bind_batch(nb::module_& module) {
  using Flat = FlatBatchOptions;
  bind_options(module, "BatchOptions",
               "`format` is the extension of the outputs. `timeout` is in seconds for each model,\n"
               "and `max_memory` in bytes for all that run at once. `force` writes outputs that\n"
               "are up to date, and `measure` fills in the volume and the area of the records.",
               Field("format", &Flat::format), Field("limits", &Flat::limits),
               Field("strategy", &Flat::strategy), Field("ascii", &Flat::ascii),
               Field("cells", &Flat::cells), Field("camera", &Flat::camera),
               Field("timeout", &Flat::timeout), Field("max_memory", &Flat::max_memory),
               Field("force", &Flat::force), Field("measure", &Flat::measure));
  module.def(
      "run_batch",
      [](const std::vector<fs::path>& inputs, const fs::path& output_folder, const Flat& flat,
         const std::optional<RecordHandler>& on_record) {
        BatchOptions options = flat.nested();
        if (on_record) {
          options.on_record = [&](const BatchRecord& record) {
            const nb::gil_scoped_acquire acquire;
            (*on_record)(to_record(record));
          };
        }
        return to_records(engine([&] { return run_batch(inputs, output_folder, options); }));
      },
      "inputs"_a, "output_folder"_a, "options"_a = Flat(), nb::kw_only(),
      "on_record"_a = nb::none(),
      "Evaluates files, and the .csg files in and below folders, side by side. A model that fails\n"
      "does not stop the others. `on_record` hears of each as it is finished, on any thread.");
}

}  // namespace

Record<"BatchRecord"> to_record(const BatchRecord& record) {
  constexpr std::array status_names{"written", "up-to-date", "failed"};
  nb::list warnings;
  for (const std::string& warning : record.warnings) warnings.append(to_text(warning));
  return Record<"BatchRecord">(
      record.input, record.output.empty() ? nb::none() : nb::cast(record.output),
      status_names[static_cast<int>(record.status)], to_text(record.error), warnings,
      record.seconds, record.triangles, record.volume, record.area);
}

std::vector<Record<"BatchRecord">> to_records(const std::vector<BatchRecord>& records) {
  std::vector<Record<"BatchRecord">> converted;
  converted.reserve(records.size());
  for (const BatchRecord& record : records) converted.push_back(to_record(record));
  return converted;
}

void bind_files(nb::module_& module) {
  bind_single_files(module);
  bind_batch(module);
}

}  // namespace polychain::python
