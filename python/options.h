// Structs of options as classes.
#pragma once

#include <string>
#include <utility>

#include "python/casters.h"

namespace polychain::python {

template <class Options, class T>
struct Field {
  Field(const char* name, T Options::*member) : name(name), member(member) {}
  const char* name;
  T Options::*member;
};

/// An immutable class that can be pickled. `fields` are all its members, in order. They are given
/// and pickled by name, so that a later release can add one anywhere.
template <class Options, class... T>
void bind_options(nb::module_& module, const char* name, const char* doc,
                  Field<Options, T>... fields) {
  nb::class_<Options> type(module, name, doc);
  type.def(
      "__init__", [](Options* self, T... values) { new (self) Options{std::move(values)...}; },
      nb::kw_only(), (nb::arg(fields.name) = Options().*fields.member)...);
  (type.def_ro(fields.name, fields.member), ...);
  const auto keywords_of = [=](const Options& options) {
    nb::dict keywords;
    ((keywords[fields.name] = nb::cast(options.*fields.member, nb::rv_policy::copy)), ...);
    return keywords;
  };
  type.def("__reduce__", [=](const Options& options) {
    const nb::object partial = nb::module_::import_("functools").attr("partial");
    return Typed<"tuple[typing.Any, ...]">{
        nb::make_tuple(partial(nb::type<Options>(), **keywords_of(options)), nb::tuple())};
  });
  type.def("__repr__", [=](const Options& options) {
    std::string text;
    for (const auto [key, value] : keywords_of(options)) {
      text.append(text.empty() ? "" : ", ").append(nb::str("{}={!r}").format(key, value).c_str());
    }
    return name + ("(" + text + ")");
  });
}

}  // namespace polychain::python
