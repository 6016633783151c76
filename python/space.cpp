// Space, and its collector.
#include "python/binding.h"

namespace polychain::python {

void bind_space(nb::module_& module) {
  nb::enum_<Strategy>(module, "Strategy", "How an expression becomes a chain.")
      .value("Auto", Strategy::Auto, "Divide space until the expression is trivial.")
      .value("Direct", Strategy::Direct, "Multiply the chains out pair by pair.");

  const SpaceOptions defaults;
  nb::class_<Space>(module, "Space",
                    "The home of solids that can be combined: their hyperplanes and a collector.")
      .def(
          "__init__",
          [](Space* self, Strategy strategy, bool cheap_proofs, std::size_t learned_per_cell) {
            new (self) Space({strategy, cheap_proofs, learned_per_cell});
          },
          nb::kw_only(), "strategy"_a = defaults.strategy, "cheap_proofs"_a = defaults.cheap_proofs,
          "learned_per_cell"_a = defaults.learned_per_cell)
      .def_static(
          "standard", [] { return Space::standard(); },
          "The space that functions use when they are not given one.")
      .def("hyperplane_count", released(&Space::hyperplane_count), "dimension"_a,
           "The number of rows in the table of this dimension.")
      .def(
          "statistics",
          [](const Space& space) {
            const Statistics s = space.statistics();
            return Record<"Statistics">(s.settled_by_flags, s.settled_by_proofs, s.settled_by_lp,
                                        s.tagged, s.float_lp_calls, s.exact_lp_calls,
                                        s.learned_flags, s.separating_hyperplanes, s.queued);
          },
          "The work on candidate cells since the space was made.")
      .def("wait_for_collector", released(&Space::wait_for_collector),
           "Returns when all cells that were queued are settled.")
      .def("pause_collector", released(&Space::pause_collector),
           "Stops the collector after its current cell.")
      .def("resume_collector", &Space::resume_collector, "Ends a pause.")
      .def("cancel_collector", released(&Space::cancel_collector), "Drops the queued work.")
      .def("compact", released(&Space::compact),
           "Drops the hyperplanes that no solid uses any more, and returns their number.")
      .def("__eq__",
           [](const Space& space, nb::handle other) {
             return nb::isinstance<Space>(other) && space == nb::cast<const Space&>(other);
           })
      // A space has no identity to show, and equal ones must hash alike.
      .def("__hash__", [](const Space&) { return 0; });
}

}  // namespace polychain::python
