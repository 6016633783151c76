#include "topology/complex/bodies.h"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include <polychain/error.h>
#include <polychain/queries.h>

#include "brep/boundary_surface.h"
#include "io/errors.h"
#include "kernel/parallel/parallel.h"
#include "kernel/support/lazy.h"
#include "ops/expression/access.h"

namespace polychain {
namespace {

ExactBody body_of(const NamedSolid& named) try {
  if (named.solid.dimension() != 3) {
    throw DimensionError(
        fmt::format("a volume needs 3 dimensions, not {}", named.solid.dimension()));
  }
  ExactBody body{boundary_of(named.solid), {}, {}};
  if (body.boundary->faces().empty()) throw InputError("the solid is empty");
  body.points = body.boundary->reduced_points();
  body.box = ExactBox(body.points);
  return body;
} catch (const Error&) {
  rethrow_at("'" + named.name + "'");
}

void require_disjoint(std::span<const NamedSolid> solids, std::span<const ExactBody> bodies) {
  std::vector<ExactBox> boxes;
  for (const ExactBody& body : bodies) boxes.push_back(body.box);
  const auto candidates = overlapping(boxes, boxes);

  // Rebuild the solids from their boundaries in a private space, so that no expression is evaluated
  // again and no caller's hyperplane table grows.
  const Space space;
  const std::vector<Lazy<Solid>> rebuilt(bodies.size());
  const auto solid_at = [&](std::size_t i) -> const Solid& {
    return rebuilt[i].get([&] { return solid_from(surface_of(*bodies[i].boundary), space); });
  };
  const auto rank = [&](std::size_t i) { return std::pair(bodies[i].points.size(), i); };
  for_each_index(bodies.size(), 8, [&](std::size_t i) {
    // Test each body against the union of its smaller candidates, so that a large body takes part
    // in few Booleans.
    std::vector<Solid> smaller;
    for (const std::uint32_t j : candidates[i]) {
      if (rank(j) < rank(i)) smaller.push_back(solid_at(j));
    }
    const auto meets = [&](const Solid& other) { return intersects(solid_at(i), other); };
    if (smaller.empty() || !meets(union_of(smaller))) return;
    const std::size_t j = *std::ranges::find_if(candidates[i], [&](std::size_t other) {
      return rank(other) < rank(i) && meets(solid_at(other));
    });
    throw InputError(fmt::format("'{}' and '{}' overlap", solids[std::min(i, j)].name,
                                 solids[std::max(i, j)].name));
  });
}

}  // namespace

std::vector<ExactBody> disjoint_bodies(std::span<const NamedSolid> solids) {
  std::vector<ExactBody> bodies(solids.size());
  for_each_index(solids.size(), 4, [&](std::size_t i) { bodies[i] = body_of(solids[i]); });
  require_disjoint(solids, bodies);
  return bodies;
}

}  // namespace polychain
