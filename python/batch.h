// The options and records of a batch as Python has them.
#pragma once

#include <cstddef>
#include <optional>
#include <string>

#include <nanobind/stl/filesystem.h>

#include <polychain/batch.h>

#include "python/binding.h"
#include "python/script.h"

namespace polychain::python {

/// BatchOptions without handlers, so that it can be pickled, and without nesting.
struct FlatBatchOptions {
  std::string format = BatchOptions().format;
  Limits limits{};
  Strategy strategy = Strategy::Auto;
  bool ascii = false;
  bool cells = false;
  Camera camera{};
  std::optional<double> timeout{};
  std::optional<std::size_t> max_memory{};
  bool force = false;
  bool measure = false;
  Holes holes = Holes::Small;
  ScriptParameters parameters{};
  std::vector<std::string> definitions{};
  OptionalPath parameter_file{};
  std::string parameter_set{};
  ScriptVersion openscad{};
  OptionalPath confine{};
  bool labels = true;
  std::optional<double> crease_angle{};
  double tolerance = 0;
  bool strict = false;
  Bodies bodies = Bodies::One;
  bool components = false;

  [[nodiscard]] BatchOptions nested() const {
    return {.format = format,
            .limits = limits,
            .space = {.strategy = strategy},
            .writing = {.ascii = ascii,
                        .cells = cells,
                        .camera = camera,
                        .tolerance = tolerance,
                        .strict = strict,
                        .labels = labels,
                        .crease_angle = crease_angle,
                        .bodies = bodies,
                        .components = components},
            .budget = budget_of(timeout, max_memory),
            .force = force,
            .measure = measure,
            .holes = holes,
            .script = {parameter_file.value_or(""), parameter_set, definitions, parameters.values,
                       version_of(openscad), confine.value_or("")}};
  }
};

[[nodiscard]] Record<"BatchRecord"> to_record(const BatchRecord& record);
[[nodiscard]] std::vector<Record<"BatchRecord">> to_records(
    const std::vector<BatchRecord>& records);

}  // namespace polychain::python
