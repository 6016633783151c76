// Ray casts, distances and moments of inertia.
#include <limits>
#include <string>

#include <polychain/measuring.h>

#include "kernel/geometry/decimal.h"
#include "python/arrays.h"
#include "python/binding.h"

namespace polychain::python {
namespace {

using Hits = std::vector<std::optional<RayHit>>;

/// One vector or many, as the rows of an array.
nb::object ray_rows(nb::handle vectors, const std::string& name) {
  nb::object array = nb::module_::import_("numpy").attr("atleast_2d")(vectors);
  const nb::tuple shape(array.attr("shape"));
  if (shape.size() != 2 || nb::cast<std::size_t>(shape[1]) != 3)
    throw DimensionError("the " + name + " need three numbers each");
  return array;
}

/// Whether doubles can stand for the numbers of an array, unlike for fractions, strings or very
/// large integers.
bool holds_floats(nb::handle array) {
  const auto kind = nb::cast<std::string>(array.attr("dtype").attr("kind"));
  if (kind != "i" && kind != "u") return kind == "f";
  const auto extreme = [&](const char* which) {
    return nb::cast<double>(array.attr(which)("initial"_a = 0).attr("item")());
  };
  return extreme("min") > -0x1p53 && extreme("max") < 0x1p53;
}

std::vector<Vec3> double_rows(nb::handle array) {
  const auto doubles = nb::cast<nb::ndarray<const double, nb::shape<-1, 3>, nb::c_contig>>(
      nb::module_::import_("numpy").attr("require")(array, "d", "CA"));
  const bool are_single = array.attr("dtype").attr("char").equal(nb::str("f"));
  std::vector<Vec3> rows(doubles.shape(0));
  for (std::size_t i = 0; i < 3 * rows.size(); ++i) {
    const double x = doubles.data()[i];
    rows[i / 3][i % 3] = are_single ? widened(static_cast<float>(x)) : x;
  }
  return rows;
}

Matrix exact_rows(nb::handle array) {
  Matrix rows;
  if (!from_object(array, rows)) throw nb::type_error("origins and directions must be numbers");
  return rows;
}

Hits hits_of(const Solid& solid, nb::handle origins, nb::handle directions) {
  const auto cast = [&](const auto& from, const auto& along) {
    return engine([&] { return cast_rays(solid, from, along); });
  };
  return holds_floats(origins) && holds_floats(directions)
             ? cast(double_rows(origins), double_rows(directions))
             : cast(exact_rows(origins), exact_rows(directions));
}

Record<"RayHits"> cast_arrays(const Solid& solid, nb::handle origins, nb::handle directions) {
  const Hits hits =
      hits_of(solid, ray_rows(origins, "origins"), ray_rows(directions, "directions"));
  constexpr double nan = std::numeric_limits<double>::quiet_NaN();
  constexpr RayHit miss{infinity, {nan, nan, nan}, {nan, nan, nan}};
  const auto column = [&](auto RayHit::*member) {
    std::vector<std::decay_t<decltype(miss.*member)>> values(hits.size());
    for (std::size_t i = 0; i < hits.size(); ++i) values[i] = hits[i].value_or(miss).*member;
    return values;
  };
  return Record<"RayHits">(to_array<double>(column(&RayHit::distance), {hits.size()}),
                           to_array<double>(column(&RayHit::point), {hits.size(), 3}),
                           to_array<double>(column(&RayHit::normal), {hits.size(), 3}));
}

std::optional<Record<"RayHit">> cast_one(const Solid& solid, const Point& origin,
                                         const Point& direction) {
  const std::optional<RayHit> hit = engine([&] { return cast_ray(solid, origin, direction); });
  if (!hit) return std::nullopt;
  const auto as_tuple = [](const Vec3& v) { return nb::make_tuple(v[0], v[1], v[2]); };
  return Record<"RayHit">(hit->distance, as_tuple(hit->point), as_tuple(hit->normal));
}

}  // namespace

void bind_measuring(nb::module_& module) {
  module.def("cast_ray", &cast_one, "solid"_a, "origin"_a, "direction"_a,
             "The first point of the boundary of a 3D solid on a ray, or None. The decision is\n"
             "exact: touching counts, and a ray that starts on the boundary hits at distance 0.");
  module.def("cast_rays", &cast_arrays, "solid"_a, "origins"_a, "directions"_a,
             nb::sig("def cast_rays(solid: Solid, origins: polychain._values.Vectors, "
                     "directions: polychain._values.Vectors) -> polychain._values.RayHits"),
             "cast_ray() for each row of two arrays, in parallel. A single origin or direction\n"
             "serves all rays. A miss has an infinite distance, and NaN for its point and normal.");
  module.def(
      "distance", [](const Solid& a, const Solid& b) -> std::optional<Record<"Distance">> {
        const std::optional<Distance> gap = engine([&] { return distance(a, b); });
        if (!gap) return std::nullopt;
        return Record<"Distance">(gap->value, gap->squared, gap->point_a, gap->point_b);
      },
      "a"_a, "b"_a,
      "The least distance between two solids, with a point of each; None if one is empty.\n"
      "It is zero if they touch or overlap, or if one holds the other.");
  module.def(
      "inertia_tensor",
      [](const Solid& solid) {
        const std::array<Vec3, 3> rows = engine([&] { return inertia_tensor(solid); });
        return Typed<"numpy.typing.NDArray[numpy.float64]">{
            to_array<double>(std::vector<Vec3>(rows.begin(), rows.end()), {3, 3})};
      },
      "solid"_a, "The inertia tensor of a 3D solid of density 1, about its centroid.");
}

}  // namespace polychain::python
