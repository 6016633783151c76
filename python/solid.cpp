// Solid, and the Booleans.
#include <string>

#include <polychain/queries.h>

#include "python/arrays.h"
#include "python/binding.h"
#include "python/expression.h"

namespace polychain::python {
namespace {

Record<"Mesh"> mesh_of(const Solid& solid, Precision precision, double tolerance) {
  return to_record(engine_with_warnings([&](const WarningHandler& warn) {
    return solid.mesh(precision, {tolerance, warn});
  }));
}

/// Also takes the square matrices of trimesh and of most graphics libraries.
Solid transformed(const Solid& solid, Matrix matrix) {
  Point last(solid.dimension() + 1);
  last.back() = 1;
  if (matrix.size() == last.size() && matrix.back() == last) matrix.pop_back();
  return solid.transformed(matrix);
}

void bind_operators(nb::class_<Solid>& type) {
  using Operand = const Solid&;
  type.def(
          "__or__", [](Operand a, Operand b) { return a | b; }, nb::is_operator(), "Union.")
      .def(
          "__and__", [](Operand a, Operand b) { return a & b; }, nb::is_operator(), "Intersection.")
      .def(
          "__sub__", [](Operand a, Operand b) { return a - b; }, nb::is_operator(), "Difference.")
      .def(
          "__xor__", [](Operand a, Operand b) { return a ^ b; }, nb::is_operator(),
          "Symmetric difference.")
      .def(
          "__invert__", [](Operand a) { return ~a; }, "Complement.")
      .def("__contains__", released(&contains), "Whether the point is inside or on the boundary.")
      .def("__repr__",
           [](Operand a) { return "<Solid of dimension " + std::to_string(a.dimension()) + ">"; });
}

void bind_pickling(nb::class_<Solid>& type) {
  type.def("__getstate__",
           [](const Solid& solid) {
             const std::string bytes = engine([&] { return pack_expression(solid); });
             return nb::bytes(bytes.data(), bytes.size());
           })
      .def("__setstate__",
           [](Solid* self, const nb::bytes& state) {
             const std::string_view bytes(state.c_str(), state.size());
             new (self) Solid(engine([&] { return unpack_expression(bytes, Space::standard()); }));
           })
      // Through a pickle, a copy would lose its space and its results.
      .def("__copy__", [](const Solid& solid) { return solid; })
      .def("__deepcopy__", [](const Solid& solid, nb::handle) { return solid; });
}

}  // namespace

void bind_solid(nb::module_& module) {
  nb::enum_<Precision>(module, "Precision", "What exact coordinates are rounded to.")
      .value("Single", Precision::Single)
      .value("Double", Precision::Double);

  nb::class_<Solid> type(
      module, "Solid",
      "An immutable, closed point set: a sum of convex cells, bounded or not.\n\n"
      "The operators | & - ^ ~ only record an expression, which the first query evaluates.\n"
      "They are regularised: parts without interior vanish. is_equal() compares point sets.");
  type.def_static("empty", &Solid::empty, "dimension"_a, nb::kw_only(), space_argument(),
                  "The solid without points.")
      .def_static("everything", &Solid::everything, "dimension"_a, nb::kw_only(), space_argument(),
                  "All of space.")
      .def("dimension", &Solid::dimension, "From 1 to 64.")
      .def("space", &Solid::space, "The space that the solid belongs to.")
      .def("transformed", &transformed, "matrix"_a,
           "The image under an affine map: d rows of d + 1 numbers, with the translation last.\n"
           "A further row 0 ... 0 1 is allowed.")
      .def("translated", &Solid::translated, "offset"_a, "Moves by one number per dimension.")
      .def("scaled", &Solid::scaled, "factors"_a,
           "Scales about the origin, by one number per dimension.")
      .def("rotated", nb::overload_cast<const Number&, int, int>(&Solid::rotated, nb::const_),
           "degrees"_a, "from_axis"_a = 0, "to_axis"_a = 1,
           "Turns one axis towards another; by default, counter-clockwise about z.\n"
           "The sine and cosine are rounded, except at multiples of 90 degrees.")
      .def(
          "rotated", nb::overload_cast<const Number&, const Point&>(&Solid::rotated, nb::const_),
          "degrees"_a, "axis"_a,
          "Turns a 3D solid about an axis through the origin, counter-clockwise seen from its tip.")
      .def("mirrored", &Solid::mirrored, "normal"_a, "offset"_a = 0,
           "The mirror image in the hyperplane normal . x = offset.")
      .def("evaluated", released(&Solid::evaluated),
           "The same point set, evaluated now. Later expressions start from its chain.")
      .def("cell_count", released(&Solid::cell_count),
           "The number of convex cells in the chain. They may overlap.")
      .def("volume", released(&Solid::volume),
           "The volume (in 2D, the area), within 1e-9 of the exact value, relatively.")
      .def("exact_volume", released(&Solid::exact_volume), "The volume, without rounding.")
      .def("area", released(&Solid::area), "The area of the boundary (in 2D, its length).")
      .def("mesh", &mesh_of, "precision"_a = Precision::Double, nb::kw_only(), "tolerance"_a = 0.0,
           "The sound boundary of a 3D solid, as in `trimesh.Trimesh(*solid.mesh())`.\n"
           "`tolerance` removes what is thinner than it, and simplifies within it.");
  bind_operators(type);
  bind_pickling(type);

  using Solids = const std::vector<Solid>&;
  module.def(
      "union_of", [](Solids solids) { return union_of(solids); }, "solids"_a,
      "The union of one or more solids.");
  module.def(
      "intersection_of", [](Solids solids) { return intersection_of(solids); }, "solids"_a,
      "The intersection of one or more solids.");
}

}  // namespace polychain::python
