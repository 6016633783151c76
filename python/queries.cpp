// Questions about solids, and their cells.
#include <algorithm>

#include <polychain/queries.h>

#include "python/arrays.h"
#include "python/binding.h"

namespace polychain::python {
namespace {

/// Scaling a row by a power of two keeps its digits, and keeps long integers from overflowing.
Record<"Inequalities"> rounded(const Inequalities& cell, std::size_t dimension) {
  constexpr std::size_t exact_bits = 53;
  std::vector<double> a;
  std::vector<double> b;
  for (std::size_t i = 0; i < cell.b.size(); ++i) {
    std::size_t bits = exact_bits;
    for (const Number& entry : cell.a[i]) {
      bits = std::max(bits, mpz_sizeinbase(entry.rational().get_num_mpz_t(), 2));
    }
    const Number scale(mpq_class(1) << (bits > exact_bits ? bits : 0));
    for (const Number& entry : cell.a[i]) a.push_back((entry / scale).to_double());
    b.push_back((cell.b[i] / scale).to_double());
  }
  return Record<"Inequalities">(to_array<double>(std::move(a), {cell.b.size(), dimension}),
                                to_array<double>(std::move(b), {cell.b.size()}));
}

Record<"Inequalities"> unrounded(const Inequalities& cell, std::size_t dimension) {
  const nb::object array = nb::module_::import_("numpy").attr("array");
  return Record<"Inequalities">(array(cell.a, "O").attr("reshape")(cell.b.size(), dimension),
                                array(cell.b, "O"));
}

std::vector<Record<"Inequalities">> inequalities_of(const Solid& solid, bool exact) {
  std::vector<Record<"Inequalities">> records;
  for (const Inequalities& cell : engine([&] { return inequalities(solid); })) {
    records.push_back((exact ? unrounded : rounded)(cell, solid.dimension()));
  }
  return records;
}

nb::object locate_all(const Solid& solid, const Matrix& points) {
  static_assert(std::is_same_v<std::underlying_type_t<Location>, std::int32_t>);
  return to_array<std::int32_t>(engine([&] { return locate(solid, points); }), {points.size()});
}

void bind_cells(nb::module_& module) {
  module.def("cells", released(&cells), "solid"_a,
             "The cells of the solid's chain, each a convex solid. They may overlap.");
  module.def("convex_cells", released(&convex_cells), "solid"_a,
             "Convex solids with disjoint interiors, whose union is the solid.");
  module.def("make_disjoint", released(&make_disjoint), "solid"_a,
             "The same point set, as a chain of cells with disjoint interiors.");
  module.def("merge_cells", released(&merge_cells), "solid"_a,
             "The same point set, as a chain in which no two cells have a convex union.");
  module.def("inequalities", &inequalities_of, "solid"_a, nb::kw_only(), "exact"_a = false,
             "For each of cells(solid), arrays A and b with a row of A x <= b per facet.\n"
             "They hold the nearest floats or, if `exact` is set, coprime integers as Fractions.");
  module.def("corners", released(&corners), "solid"_a,
             "The corners of the solid's convex hull, in lexicographic order.");
  module.def("components", released(&components), "solid"_a,
             "The parts whose interiors are connected.");
}

void bind_points(nb::module_& module) {
  nb::enum_<Location>(module, "Location", nb::is_arithmetic(), "Where a point lies.")
      .value("Outside", Location::Outside)
      .value("Boundary", Location::Boundary)
      .value("Inside", Location::Inside);
  module.def(
      "locate",
      [](const Solid& solid, const Matrix& points) {
        return Typed<"numpy.typing.NDArray[numpy.int32]">{locate_all(solid, points)};
      },
      "solid"_a, "points"_a, "The Location of each row of `points`, found in parallel.");
  module.def("locate", released(nb::overload_cast<const Solid&, const Point&>(&locate)), "solid"_a,
             "point"_a, "Where a point lies. A face that two cells share is inside.");
  module.def(
      "contains",
      [](const Solid& solid, const Matrix& points) {
        return Typed<"numpy.typing.NDArray[numpy.bool_]">{
            locate_all(solid, points).attr("__ne__")(static_cast<int>(Location::Outside))};
      },
      "solid"_a, "points"_a, "For each row of `points`, whether it is inside or on the boundary.");
  module.def("contains", released(&contains), "solid"_a, "point"_a,
             "Whether the point is inside or on the boundary.");
}

void bind_index(nb::module_& module) {
  nb::class_<SolidIndex>(module, "SolidIndex",
                         "A spatial index over many solids. Answers are increasing positions.")
      .def(
          "__init__",
          [](SolidIndex* self, const std::vector<Solid>& solids) {
            new (self) SolidIndex(engine([&] { return SolidIndex(solids); }));
          },
          "solids"_a)
      .def("intersecting",
           released(nb::overload_cast<const Solid&>(&SolidIndex::intersecting, nb::const_)),
           "range"_a, "The solids whose interior meets that of `range`.")
      .def("intersecting",
           released(nb::overload_cast<const Box&>(&SolidIndex::intersecting, nb::const_)),
           "range"_a, "The solids whose interior meets that of a box.")
      .def("containing", released(&SolidIndex::containing), "point"_a,
           "The solids that contain the point.");
}

}  // namespace

void bind_queries(nb::module_& module) {
  bind_cells(module);
  bind_points(module);
  bind_index(module);
  module.def("is_empty", released(&is_empty), "solid"_a, "Whether the solid has no points.");
  module.def("is_bounded", released(&is_bounded), "solid"_a, "Whether some box holds the solid.");
  module.def("intersects", released(&intersects), "a"_a, "b"_a,
             "Whether the interiors meet. Solids that only touch do not intersect.");
  module.def("is_subset", released(&is_subset), "part"_a, "whole"_a,
             "Whether each point of `part` is in `whole`.");
  module.def("is_equal", released(&is_equal), "a"_a, "b"_a, "Whether the point sets are equal.");
  module.def("bounding_box", released(&bounding_box), "solid"_a,
             "The smallest box around the solid, or None if it is empty.");
  module.def("centroid", released(&centroid), "solid"_a, "The exact centre of mass.");
  module.def(
      "maximize",
      [](const Solid& solid, const Point& objective) -> std::optional<Record<"Maximum">> {
        const auto maximum = engine([&] { return maximize(solid, objective); });
        if (!maximum) return std::nullopt;
        return Record<"Maximum">(maximum->value, maximum->point);
      },
      "solid"_a, "objective"_a,
      "The greatest value of objective . x on the solid, and where; None if it is empty.");
}

}  // namespace polychain::python
