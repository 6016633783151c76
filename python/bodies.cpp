// A solid as several bodies.
#include <polychain/bodies.h>

#include "python/binding.h"

namespace polychain::python {

void bind_bodies(nb::module_& module) {
  nb::enum_<Bodies>(module, "Bodies", "How a solid is divided into bodies.")
      .value("One", Bodies::One)
      .value("Labels", Bodies::Labels, "One for each label.")
      .value("Parts", Bodies::Parts, "One for each operand of the union at the top.");
  module.def(
      "split_bodies",
      [](const Solid& solid, Bodies bodies, bool components) {
        std::vector<Record<"Body">> records;
        for (const Body& body : engine([&] { return split_bodies(solid, {bodies, components}); })) {
          records.emplace_back(body.name, nb::cast(body.label, nb::rv_policy::copy),
                               nb::cast(body.solid, nb::rv_policy::copy));
        }
        return records;
      },
      "solid"_a, nb::kw_only(), "bodies"_a = Bodies::Labels, "components"_a = false,
      "Bodies with disjoint interiors whose union is the solid. Where operands overlap, the last\n"
      "one that has a label wins, or the last part. `components` also divides each body into its\n"
      "connected components, with their voids.");
}

}  // namespace polychain::python
