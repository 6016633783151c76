// Meshes that are made apart would triangulate a shared wall in two ways, and mend it in two. So
// each wall is made once:
//
//   overlay the bodies' faces into patches, each between two bodies or one and the outside
//   split the patches' edges at all points on them, and triangulate each patch
//   round the points, and mend all triangles together          (brep/rounding/sound_walls.h)
//   hand each triangle to the body behind it, and reversed to the one in front
#include "ops/walls/body_meshes.h"

#include <utility>

#include "brep/mending/editable_mesh.h"
#include "brep/rounding/sound_walls.h"
#include "kernel/parallel/bulk.h"
#include "kernel/support/disjoint_sets.h"
#include "ops/expression/access.h"
#include "ops/walls/patch_loops.h"

namespace polychain {
namespace {

std::vector<Patch> patches_between(std::span<const Solid> solids) {
  std::vector<ExactBody> bodies(solids.size());
  for_each_index(solids.size(), 1, [&](std::size_t i) {
    bodies[i].boundary = boundary_of(solids[i]);
    bodies[i].points = bodies[i].boundary->reduced_points();
  });
  return patches_of(bodies);
}

/// Counter-clockwise seen from above.
std::vector<Triangle> triangles_of(const Patch& patch, const JaggedArray<std::uint32_t>& loops,
                                   const PointSet& points) {
  if (loops.items.size() == 3) return {{loops.items[0], loops.items[1], loops.items[2]}};
  std::vector<Edge> edges;
  for (std::size_t i = 0; i < loops.size(); ++i) {
    std::uint32_t from = loops[i].back();
    for (const std::uint32_t to : loops[i]) edges.push_back({std::exchange(from, to), to});
  }
  return triangulate(points, edges, View::facing(approximate(patch.plane).normal)).triangles;
}

WalledMesh rounded_walls(std::span<const Patch> patches, Precision precision) {
  const PatchLoops loops(patches);
  WalledMesh walled;
  walled.mesh.vertices = tabulate(loops.point_count(), [&](std::uint32_t i) {
    const ExactPoint& point = loops.point(i);
    Vec3 rounded{};
    for (int axis = 0; axis < 3; ++axis) {
      rounded[axis] = precision == Precision::Single ? nearest<float>(point[axis], point[3])
                                                     : nearest<double>(point[axis], point[3]);
    }
    return nearest_stored(rounded, precision);
  });
  std::vector<std::vector<Triangle>> tilings(patches.size());
  for_each_index(patches.size(), 64,
                 [&](std::size_t i) { tilings[i] = triangles_of(patches[i], loops[i], loops); });
  for (std::size_t i = 0; i < patches.size(); ++i) {
    const Wall wall{patches[i].below, patches[i].above};
    const bool is_reversed = wall.below < wall.above;
    for (const auto& [a, b, c] : tilings[i]) {
      walled.mesh.triangles.push_back(is_reversed ? Triangle{a, c, b} : Triangle{a, b, c});
      walled.walls.push_back(is_reversed ? wall.reversed() : wall);
    }
  }
  return walled;
}

BodyMeshes share_out(const WalledMesh& walled, std::size_t count) {
  std::vector<Mesh> meshes(count);
  DisjointSets groups(count);
  for (std::size_t t = 0; t < walled.walls.size(); ++t) {
    if (walled.mesh.triangles[t] == no_triangle) continue;
    const auto [a, b, c] = walled.mesh.triangles[t];
    const auto [below, above] = walled.walls[t];
    meshes[below - 1].triangles.push_back({a, b, c});
    if (above == 0) continue;
    meshes[above - 1].triangles.push_back({a, c, b});
    groups.unite(below - 1, above - 1);
  }
  std::vector<std::uint32_t> user(walled.mesh.vertices.size(), no_index);  // The latest body.
  std::vector<std::uint32_t> numbers(user.size());                         // In that body.
  for (std::uint32_t body = 0; body < count; ++body) {
    Mesh& mesh = meshes[body];
    for (Triangle& triangle : mesh.triangles) {
      for (std::uint32_t& v : triangle) {
        if (std::exchange(user[v], body) != body) {
          numbers[v] = mesh.vertices.size();
          mesh.vertices.push_back(walled.mesh.vertices[v]);
        }
        v = numbers[v];
      }
    }
  }
  return {std::move(meshes), std::move(groups).names()};
}

}  // namespace

BodyMeshes body_meshes(std::span<const Solid> bodies, const RoundingOptions& options) {
  if (bodies.empty()) return {};
  std::size_t triangles = 0;
  for_each_index(bodies.size(), 1,
                 [&](std::size_t i) { static_cast<void>(boundary_of(bodies[i])); });
  for (const Solid& body : bodies) triangles += boundary_of(body)->triangles().items.size();
  const MemoryCharge charge(1024 * triangles);  // Patches hold their points and planes exactly.
  WalledMesh walled = rounded_walls(patches_between(bodies), options.precision);
  const std::optional<Unsoundness> unsoundness = make_sound(walled, options);
  BodyMeshes result = share_out(walled, bodies.size());
  result.unsoundness = unsoundness;
  return result;
}

}  // namespace polychain
