// The public ray casts: their checks, and the loop over the rays. first_hit.h follows each.
#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include <polychain/error.h>
#include <polychain/measuring.h>

#include "kernel/geometry/decimal.h"
#include "kernel/parallel/parallel.h"
#include "kernel/support/job.h"
#include "ops/polyhedra/solid_cells.h"
#include "ops/query/first_hit.h"
#include "ops/query/locate_in_boundary.h"

namespace polychain {
namespace {

ExactPoint ray_vector(const Point& vector, const char* name, std::size_t ray) {
  if (vector.size() != 3) require_dimension(vector, 3, fmt::format("the {} of ray {}", name, ray));
  return to_exact(vector);
}

ExactPoint ray_vector(const Vec3& vector, const char* name, std::size_t ray) {
  if (!std::ranges::all_of(vector, [](double x) { return std::isfinite(x); }))
    throw InputError(fmt::format("the {} of ray {} is NaN or infinite", name, ray));
  return decimal_point(vector);
}

template <class Vector>
std::vector<std::optional<RayHit>> cast_each(const Solid& solid, std::span<const Vector> origins,
                                             std::span<const Vector> directions) {
  if (solid.dimension() != 3)
    throw DimensionError(fmt::format("a ray needs a 3D solid, not a {}D one", solid.dimension()));
  const std::size_t count = origins.size() == 1 ? directions.size() : origins.size();
  if (directions.size() != 1 && directions.size() != count) {
    throw InputError(fmt::format("there are {} origins of rays, but {} directions", origins.size(),
                                 directions.size()));
  }
  require_rounding_to_nearest();
  const std::shared_ptr<const Boundary> boundary = boundary_of(solid);
  const BoxTree& tree = tree_over(*boundary, *evaluation_of(solid).chain);
  const MemoryCharge charge(count * sizeof(std::optional<RayHit>));
  std::vector<std::optional<RayHit>> hits(count);
  for_each_index(count, 256, [&](std::size_t i) {
    const ExactPoint origin = ray_vector(origins[i % origins.size()], "origin", i);
    const ExactPoint along = ray_vector(directions[i % directions.size()], "direction", i);
    if (sgn(along[0]) == 0 && sgn(along[1]) == 0 && sgn(along[2]) == 0)
      throw InputError(fmt::format("the direction of ray {} is zero", i));
    if (max_norm(to_interval(origin).centre) > max_coordinate)
      throw LimitError(fmt::format("the origin of ray {} has a coordinate larger than 1e30", i));
    hits[i] = first_hit(*boundary, tree, origin, along);
  });
  return hits;
}

}  // namespace

std::optional<RayHit> cast_ray(const Solid& solid, const Point& origin, const Point& direction) {
  return cast_each<Point>(solid, {&origin, 1}, {&direction, 1}).front();
}

std::vector<std::optional<RayHit>> cast_rays(const Solid& solid, std::span<const Point> origins,
                                             std::span<const Point> directions) {
  return cast_each(solid, origins, directions);
}

std::vector<std::optional<RayHit>> cast_rays(const Solid& solid, std::span<const Vec3> origins,
                                             std::span<const Vec3> directions) {
  return cast_each(solid, origins, directions);
}

}  // namespace polychain
