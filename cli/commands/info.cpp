// Each fact is printed as soon as it is known, since a later one may take very long.
#include <algorithm>
#include <array>
#include <optional>

#include <polychain/measuring.h>
#include <polychain/queries.h>

#include "batch/measures.h"
#include "cli/commands/labels.h"
#include "cli/commands/subject.h"
#include "cli/commands/topology_counts.h"

namespace polychain::cli {
namespace {

constexpr std::array topology_keys{"vertices", "edges", "faces", "shells", "genus"};

void show_box(const Solid& solid, Context& context) {
  std::optional<Box> box;
  const auto show_corner = [&](const std::string& key, Point Box::*corner) {
    const Report::Value value = context.measure(key, [&] {
      if (!box && is_bounded(solid)) box = bounding_box(solid);
      return box ? Report::Value(rounded((*box).*corner)) : nullptr;
    });
    if (box) show_fact(context, key, value);
  };
  show_corner("min", &Box::min);
  show_corner("max", &Box::max);
}

void show_topology(const Solid& solid, Context& context) {
  const auto is_wanted = [&](const char* key) { return context.wants(key); };
  if (std::ranges::none_of(topology_keys, is_wanted) || !is_bounded(solid)) return;
  if (context.attempt("topology", "topology", [&] { show_counts(Topology(solid), context); }))
    return;
  for (const char* key : topology_keys) context.report().set(key, nullptr);
}

/// The tensor is about the centroid, so the two go together.
void show_inertia(const Solid& solid, Context& context) {
  using Rows = std::vector<std::vector<double>>;
  const auto has_mass = [&] { return is_bounded(solid) && !is_empty(solid); };
  const Report::Value tensor = context.measure("inertia_tensor", [&]() -> Report::Value {
    if (solid.dimension() != 3 || !has_mass()) return nullptr;
    Rows rows;
    for (const auto& row : inertia_tensor(solid)) rows.emplace_back(row.begin(), row.end());
    return rows;
  });
  if (const Rows* rows = std::get_if<Rows>(&tensor)) {
    for (std::size_t i = 0; i < rows->size(); ++i)
      show_fact(context, i == 0 ? "inertia" : "", (*rows)[i]);
  }
  const Report::Value centre = context.measure(
      "centroid", [&] { return has_mass() ? Report::Value(rounded(centroid(solid))) : nullptr; });
  if (centre != Report::Value()) show_fact(context, "centroid", centre);
}

class Info : public Command {
 public:
  void declare(Parameters& parameters) override {
    subject_.declare(parameters);
    parameters.flag("--exact", is_exact_, "Also give the volume as an exact fraction");
    parameters.flag("--inertia", has_inertia_,
                    "Also give the centroid, and the inertia tensor about it");
  }

  void run(Context& context) override {
    const Solid solid = subject_.read(context);
    show_fact(context, "dimension", static_cast<std::size_t>(solid.dimension()));
    context.timed("evaluate", [&] { static_cast<void>(is_empty(solid)); });
    const Report::Value bounded = context.measure("bounded", [&] { return is_bounded(solid); });
    const bool is_unbounded = bounded == Report::Value(false);
    // Above 3D, the box is cheaper than the cells and the volume.
    if (solid.dimension() > 3) show_box(solid, context);
    context.describe_cells(solid);
    show_fact(context, "cells", context.report().get("cells"));
    context.describe_measures(solid);
    show_fact(context, "volume",
              is_unbounded ? std::string("unbounded") : context.report().get("volume"));
    if (is_exact_ || context.settings().keys.contains("exact_volume")) {
      const Report::Value volume = context.measure("exact_volume", [&] {
        return is_bounded(solid) ? Report::Value(solid.exact_volume().to_string()) : nullptr;
      });
      if (!is_unbounded) show_fact(context, "exact volume", volume);
    }
    if (can_have_boundary(solid) && !is_unbounded) {
      show_fact(context, solid.dimension() == 2 ? "perimeter" : "area",
                context.report().get("area"));
      show_labels(solid, context);
    }
    if (solid.dimension() <= 3) show_box(solid, context);
    if (can_have_boundary(solid)) show_topology(solid, context);
    const std::set<std::string>& keys = context.settings().keys;
    if (has_inertia_ || keys.contains("inertia_tensor") || keys.contains("centroid"))
      show_inertia(solid, context);
  }

 private:
  Subject subject_;
  bool is_exact_ = false;
  bool has_inertia_ = false;
};

}  // namespace

std::unique_ptr<Command> info_command() { return std::make_unique<Info>(); }

}  // namespace polychain::cli
