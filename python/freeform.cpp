// Solids from paths, stacks of profiles and functions. The engine runs without the GIL, and takes
// it only to call a function on a batch of points.
#include <algorithm>
#include <span>

#include <polychain/freeform.h>

#include "kernel/geometry/point.h"
#include "python/arrays.h"
#include "python/binding.h"

namespace polychain::python {
namespace {

using ArrayFunction =
    nb::typed<nb::callable,
              Typed<"numpy.typing.ArrayLike">(Typed<"numpy.typing.NDArray[numpy.float64]">)>;

/// Calls a function with a copy of the points, which it may keep, and copies its result out.
/// \throws DimensionError unless that has the shape of the points, or else one number for each.
template <class Result>
void call_on_points(nb::handle function, std::span<const Vec3> points, std::span<Result> results) {
  constexpr bool gives_points = std::is_same_v<Result, Vec3>;
  const nb::gil_scoped_acquire acquire;
  const nb::object answer = function(
      to_array<double>(std::vector<Vec3>(points.begin(), points.end()), {points.size(), 3}));
  if (answer.is_none()) throw nb::type_error("the function must return an array, not None");
  const nb::object array = nb::module_::import_("numpy").attr("require")(answer, "d", "CA");
  const nb::object wanted = gives_points ? nb::object(nb::make_tuple(points.size(), 3))
                                         : nb::object(nb::make_tuple(points.size()));
  if (!wanted.equal(array.attr("shape"))) {
    throw DimensionError(nb::str("the function must return an array of shape {}, not {}")
                             .format(wanted, array.attr("shape"))
                             .c_str());
  }
  const void* data = nb::cast<nb::ndarray<nb::ro>>(array).data();
  std::copy_n(static_cast<const Result*>(data), results.size(), results.begin());
}

Solid warp_by(const Solid& solid, const ArrayFunction& function,
              std::optional<double> edge_length) {
  const auto move = [&](std::span<Vec3> points) { call_on_points(function, points, points); };
  return engine_with_warnings([&](const WarningHandler& warn) {
    return warp(solid, move, {edge_length, warn});
  });
}

Solid level_set_of(const ArrayFunction& function, const Box& bounds, const Number& edge_length,
                   double level, std::optional<double> tolerance, const Space& space) {
  const auto sample = [&](std::span<const Vec3> points, std::span<double> values) {
    call_on_points(function, points, values);
  };
  return engine([&] { return level_set(sample, bounds, edge_length, {level, tolerance}, space); });
}

}  // namespace

void bind_freeform(nb::module_& module) {
  module.def(
      "sweep",
      [](const Solid& profile, const Matrix& path, bool closed, const Point& up) {
        return engine([&] { return sweep(profile, path, {closed, up}); });
      },
      "profile"_a, "path"_a, nb::kw_only(), "closed"_a = false, "up"_a = nb::tuple(),
      "All points that a 2D profile passes along a polyline of 3D, with mitred corners and the\n"
      "least twist. Its +y starts towards `up`: by default +z, or +y if the path starts along z.");
  module.def("loft", released(&loft), "profiles"_a, "heights"_a,
             "Puts each 2D profile at its height along z, and joins neighbours by straight lines.\n"
             "They need the same numbers of parts and holes, but not of vertices.");
  module.def(
      "warp", &warp_by, "solid"_a, "function"_a, nb::kw_only(), "edge_length"_a = nb::none(),
      "Moves the vertices of a 3D solid. `function` takes an array with a point in each row,\n"
      "and returns their new places. With `edge_length`, triangles are first split to about\n"
      "that size. The result may cross itself. Each repair is a ModelWarning.");
  module.def("level_set", &level_set_of, "function"_a, "bounds"_a, "edge_length"_a, nb::kw_only(),
             "level"_a = 0.0, "tolerance"_a = nb::none(), space_argument(),
             "The part of a box where `function` is at most `level`, from a grid with steps of at\n"
             "most `edge_length`. It takes an array with a point in each row, and returns a value\n"
             "for each. With `tolerance`, vertices are bisected to within that of the surface.");
}

}  // namespace polychain::python
