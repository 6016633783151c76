#include "io/output/body_output.h"

#include <utility>

#include <fmt/format.h>

#include <polychain/polyhedra.h>

#include "io/errors.h"
#include "io/output/rounding_loss.h"
#include "ops/expression/access.h"
#include "ops/walls/body_meshes.h"

namespace polychain {

std::vector<Body> bodies_to_write(const Solid& solid, const WriteOptions& options) {
  if (wants_bodies(options)) {
    if (options.cells) throw InputError("cells cannot be combined with bodies or components");
    return split_bodies(solid, {options.bodies, options.components});
  }
  std::vector<Body> bodies;
  for (const Solid& object : options.cells ? convex_cells(solid) : std::vector{solid})
    bodies.push_back({object_name(bodies.size(), options), {}, object});
  return bodies;
}

void warn_of_thin_part(const Solid& solid, std::span<const Body> bodies, Precision precision,
                       const WriteOptions& options) {
  const double share = thin_share_of(options);
  if (share == 0) return;
  // A gap between two bodies shows only in the solid, and a skin over another only in its body.
  std::optional<ThinPart> part = find_thin_part(*boundary_of(solid), precision, share);
  for (std::size_t i = 0; !part && bodies.size() > 1 && i < bodies.size(); ++i)
    part = find_thin_part(*boundary_of(bodies[i].solid), precision, share);
  if (part) options.on_warning(describe(*part, options.input_digits));
}

RoundedBodies rounded_bodies(const Solid& solid, Precision precision, const WriteOptions& options) {
  require_mesh_dimension(solid);
  const std::vector<Body> bodies = bodies_to_write(solid, options);
  std::vector<Solid> solids;
  solids.reserve(bodies.size());
  for (const Body& body : bodies) solids.push_back(body.solid);
  BodyMeshes rounded = body_meshes(solids, {precision, options.tolerance});
  if (rounded.unsoundness) report_unsound(*rounded.unsoundness, options);
  warn_of_thin_part(solid, bodies, precision, options);
  if (const auto loss = visible_rounding_loss(solids, rounded.meshes, precision, options.tolerance))
    options.on_warning(*loss);

  RoundedBodies result;
  result.is_sound = !rounded.unsoundness;
  for (std::size_t i = 0; i < bodies.size(); ++i) {
    const std::size_t count = rounded.meshes[i].triangles.size();
    if (count == 0) {
      options.on_warning(
          fmt::format("the body {} is so thin that nothing of it is left", quote(bodies[i].name)));
      continue;
    }
    result.meshes.push_back({std::move(rounded.meshes[i]),
                             {options.labels ? bodies[i].label : Label()},
                             std::vector<std::uint32_t>(count)});
    result.names.push_back(bodies[i].name);
    result.groups.push_back(rounded.groups[i]);
  }
  return result;
}

}  // namespace polychain
