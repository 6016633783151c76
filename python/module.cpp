// The module polychain._core: its parts, and how its errors and warnings reach Python.
#include <polychain/error.h>

#include "python/binding.h"

namespace polychain::python {
namespace {

nb::object error_class(const char* name) {
  return nb::module_::import_("polychain._errors").attr(name);
}

/// Later ones are tried first, so a kind must come after those that it derives from.
template <class Kind, Literal name>
void translate() {
  nb::register_exception_translator([](const std::exception_ptr& thrown, void*) {
    try {
      std::rethrow_exception(thrown);
    } catch (const Kind& error) {
      PyErr_SetObject(error_class(name.text).ptr(), to_text(error.what()).ptr());
    }
  });
}

void translate_errors() {
  translate<Error, "Error">();
  translate<InputError, "InputError">();
  translate<DimensionError, "DimensionError">();
  translate<SpaceError, "SpaceError">();
  translate<UnboundedError, "UnboundedError">();
  translate<LimitError, "LimitError">();
  translate<MemoryLimitError, "MemoryLimitError">();
  translate<FileError, "FileError">();
  translate<ConflictError, "ConflictError">();
  translate<CancelledError, "CancelledError">();
}

}  // namespace

void issue_warnings(const std::vector<std::string>& messages) {
  for (const std::string& message : messages) {
    nb::module_::import_("warnings").attr("warn")(to_text(message), error_class("ModelWarning"));
  }
}

}  // namespace polychain::python

NB_MODULE(_core, module) {  // NOLINT(performance-unnecessary-value-param)
  using namespace polychain::python;
  // Notebooks and daemon threads hold on to solids until the process ends.
  nb::set_leak_warnings(false);
  module.attr("_version") = POLYCHAIN_VERSION;
  translate_errors();
  // A class must be bound before a default argument can be one of its instances.
  bind_space(module);
  bind_control(module);
  bind_solid(module);
  bind_labels(module);
  bind_bodies(module);
  bind_shapes(module);
  bind_meshes(module);
  bind_modelling(module);
  bind_queries(module);
  bind_polytopes(module);
  bind_measuring(module);
  bind_freeform(module);
  bind_files(module);
  bind_drawings(module);
  bind_batch(module);
  bind_topology(module);
  bind_store(module);
  bind_cluster(module);
}
