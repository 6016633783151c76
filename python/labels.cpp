// Labels and colours.
#include <nanobind/operators.h>
#include <nanobind/stl/variant.h>

#include <polychain/labels.h>

#include "ops/labels/labelling.h"
#include "python/arrays.h"
#include "python/binding.h"

namespace polychain::python {
namespace {

/// Makes a class a value that can be compared, hashed, printed and pickled. `arguments_of` gives
/// what its constructor takes.
template <class T, class ArgumentsOf>
void bind_as_value(nb::class_<T>& type, const char* name, ArgumentsOf arguments_of) {
  type.def(nb::self == nb::self,  // NOLINT(misc-redundant-expression)
           nb::sig("def __eq__(self, other: object, /) -> bool"))
      .def("__hash__", [=](const T& value) { return nb::hash(arguments_of(value)); })
      .def("__repr__",
           [=](const T& value) { return nb::str("{}{!r}").format(name, arguments_of(value)); })
      .def("__reduce__", [=](const T& value) {
        return Typed<"tuple[typing.Any, ...]">{nb::make_tuple(nb::type<T>(), arguments_of(value))};
      });
}

void bind_color(nb::module_& module) {
  using Level = std::uint8_t;
  nb::class_<Color> type(module, "Color", "A colour in sRGB, with levels from 0 to 255.");
  type.def(
          "__init__",
          [](Color* self, Level red, Level green, Level blue, Level alpha) {
            new (self) Color{red, green, blue, alpha};
          },
          "red"_a, "green"_a, "blue"_a, "alpha"_a = 255)
      .def_static(
          "parse", [](const std::string& text) { return Color::parse(text); }, "text"_a,
          "Reads a name of CSS, or #rgb, #rgba, #rrggbb or #rrggbbaa.")
      .def_ro("red", &Color::red)
      .def_ro("green", &Color::green)
      .def_ro("blue", &Color::blue)
      .def_ro("alpha", &Color::alpha)
      .def("__str__", &Color::to_string);
  bind_as_value(type, "Color",
                [](const Color& c) { return nb::make_tuple(c.red, c.green, c.blue, c.alpha); });
}

void bind_label(nb::module_& module) {
  nb::class_<Label> type(module, "Label",
                         "What tells the faces of one operand from others. Label() is no label.");
  type.def(
          "__init__",
          [](Label* self, const std::string& name,
             const std::optional<std::variant<Color, std::string>>& given) {
            std::optional<Color> color;
            if (given) {
              const auto* text = std::get_if<std::string>(&*given);
              color = text != nullptr ? Color::parse(*text) : std::get<Color>(*given);
            }
            new (self) Label{name, color};
          },
          "name"_a = "", "color"_a = nb::none())
      .def_ro("name", &Label::name)
      .def_prop_ro("color", [](const Label& label) { return label.color; })
      .def("__bool__", [](const Label& label) { return !label.empty(); });
  bind_as_value(type, "Label", [](const Label& label) {
    return nb::make_tuple(label.name, nb::cast(label.color, nb::rv_policy::copy));
  });
}

Record<"LabelledMesh"> labelled_mesh_of(const Solid& solid, Precision precision, double tolerance) {
  LabelledMesh result = engine_with_warnings([&](const WarningHandler& warn) {
    return labelled_mesh(solid, precision, {tolerance, warn});
  });
  const std::size_t count = result.triangle_labels.size();
  return Record<"LabelledMesh">(
      to_record(std::move(result.mesh)).object, nb::cast(result.labels, nb::rv_policy::copy),
      to_array<std::uint32_t>(std::move(result.triangle_labels), {count}));
}

Typed<"dict[Label, float]"> areas_of(const Solid& solid) {
  nb::dict areas;
  for (const auto& [label, area] : engine([&] { return areas_by_label(solid); }))
    areas[nb::cast(label, nb::rv_policy::copy)] = area;
  return {areas};
}

}  // namespace

void bind_labels(nb::module_& module) {
  bind_color(module);
  bind_label(module);
  module.def("labelled", &labelled, "solid"_a, "label"_a,
             "The same solid with this label on all its faces, in place of any that they had.\n"
             "In a Boolean, each part of a face keeps the label of the operand that it is from.");
  module.def("labelled_mesh", &labelled_mesh_of, "solid"_a, "precision"_a = Precision::Double,
             nb::kw_only(), "tolerance"_a = 0.0,
             "As Solid.mesh(), with the label of each triangle, and edges where labels meet.");
  module.def("areas_by_label", &areas_of, "solid"_a,
             "How much of the faces has each label. In 2D the faces are the solid itself.");
  module.def(
      "_with_labels",
      [](const Solid& solid, const Solid& same) {
        return with_labels(solid, labelled_expression(same));
      },
      "The first solid with the labels of the second, which is the same point set.");
}

}  // namespace polychain::python
