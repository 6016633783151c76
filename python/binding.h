// What the files that define the module share. Each has a row in module.cpp.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include <polychain/control.h>
#include <polychain/io.h>

#include "python/casters.h"

namespace polychain::python {

using nb::literals::operator""_a;

void bind_space(nb::module_& module);
void bind_control(nb::module_& module);
void bind_solid(nb::module_& module);
void bind_labels(nb::module_& module);
void bind_bodies(nb::module_& module);
void bind_shapes(nb::module_& module);
void bind_meshes(nb::module_& module);
void bind_modelling(nb::module_& module);
void bind_queries(nb::module_& module);
void bind_polytopes(nb::module_& module);
void bind_measuring(nb::module_& module);
void bind_freeform(nb::module_& module);
void bind_files(nb::module_& module);
void bind_drawings(nb::module_& module);
void bind_batch(nb::module_& module);
void bind_topology(nb::module_& module);
void bind_store(nb::module_& module);
void bind_cluster(nb::module_& module);

/// Calls `work` without the GIL. On the main thread, Ctrl-C stops it and runs Python's handler; if
/// that raises nothing, `work` is called again.
void run_engine(const std::function<void()>& work);

/// Returns what `work` does under run_engine(). It must not touch Python objects.
template <class Work>
auto engine(const Work& work) {
  using Result = std::invoke_result_t<Work>;
  if constexpr (std::is_void_v<Result>) {
    run_engine(work);
  } else {
    std::optional<Result> result;
    run_engine([&] { result.emplace(work()); });
    return std::move(*result);
  }
}

/// The same function, called under engine().
template <class Result, class... Arguments>
auto released(Result (*function)(Arguments...)) {
  return [=](Arguments... arguments) { return engine([&] { return function(arguments...); }); };
}

template <class Result, class Class, class... Arguments>
auto released(Result (Class::*method)(Arguments...) const) {
  return [=](const Class& self, Arguments... arguments) {
    return engine([&] { return (self.*method)(arguments...); });
  };
}

/// Issues each message as a ModelWarning.
void issue_warnings(const std::vector<std::string>& messages);

/// Like engine(), for `work(on_warning)`.
template <class Work>
auto engine_with_warnings(const Work& work) {
  std::vector<std::string> messages;
  auto result = engine([&] {
    messages.clear();
    return work(WarningHandler([&](const std::string& message) { messages.push_back(message); }));
  });
  issue_warnings(messages);
  return result;
}

/// \throws InputError unless the seconds are positive.
[[nodiscard]] ControlOptions budget_of(std::optional<double> timeout,
                                       std::optional<std::size_t> max_memory);

/// The last argument of whatever makes a solid from nothing.
inline auto space_argument() { return "space"_a = Space::standard(); }

}  // namespace polychain::python
