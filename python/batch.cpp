#include "python/batch.h"

#include "batch/plan.h"
#include "python/options.h"

namespace polychain::python {

namespace fs = std::filesystem;

Record<"BatchRecord"> to_record(const BatchRecord& record) {
  const auto texts = [](const std::vector<std::string>& messages) {
    nb::list list;
    for (const std::string& message : messages) list.append(to_text(message));
    return list;
  };
  return Record<"BatchRecord">(
      record.input, record.output.empty() ? nb::none() : nb::cast(record.output),
      name_of(record.status), to_text(record.error), texts(record.warnings), record.seconds,
      record.triangles, record.volume, record.area, to_text(record.parameter_set),
      texts(record.echoes));
}

std::vector<Record<"BatchRecord">> to_records(const std::vector<BatchRecord>& records) {
  std::vector<Record<"BatchRecord">> converted;
  converted.reserve(records.size());
  for (const BatchRecord& record : records) converted.push_back(to_record(record));
  return converted;
}

void bind_batch(nb::module_& module) {
  using Flat = FlatBatchOptions;
  using RecordHandler = nb::typed<nb::callable, void(Record<"BatchRecord">)>;
  bind_options(
      module, "BatchOptions",
      "`format` is the extension of the outputs. `timeout` is in seconds for each model,\n"
      "and `max_memory` in bytes for all that run at once. `force` writes outputs that\n"
      "are up to date, and `measure` fills in the volume and the area of the records.\n"
      "The rest are as for read_solid() and write_solid(). With a `parameter_file` but no set,\n"
      "each set is run.",
      Field("format", &Flat::format), Field("limits", &Flat::limits),
      Field("strategy", &Flat::strategy), Field("ascii", &Flat::ascii),
      Field("cells", &Flat::cells), Field("camera", &Flat::camera),
      Field("timeout", &Flat::timeout), Field("max_memory", &Flat::max_memory),
      Field("force", &Flat::force), Field("measure", &Flat::measure), Field("holes", &Flat::holes),
      Field("parameters", &Flat::parameters), Field("definitions", &Flat::definitions),
      Field("parameter_file", &Flat::parameter_file), Field("parameter_set", &Flat::parameter_set),
      Field("openscad", &Flat::openscad), Field("confine", &Flat::confine),
      Field("labels", &Flat::labels), Field("crease_angle", &Flat::crease_angle),
      Field("tolerance", &Flat::tolerance), Field("strict", &Flat::strict),
      Field("bodies", &Flat::bodies), Field("components", &Flat::components));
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
      "Evaluates files, and the models in and below folders, side by side. A model that fails\n"
      "does not stop the others. `on_record` hears of each as it is finished, on any thread.");
}

}  // namespace polychain::python
