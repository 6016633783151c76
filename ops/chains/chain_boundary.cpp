// The boundary of disjoint cells is the signed sum of their facets. Facets can cancel only within
// one hyperplane, and the h-vectors tell which lie in the same, so each hyperplane is done by
// itself and no space is divided.
//
//   make the cells disjoint, if they are not known to be          (disjoint_cells.h)
//   in 3D, cancel their vertices                                  (boundary/vertex_sum.h)
//   for each plane:
//     if the vertices that are left show no face or one convex face, take that
//                                                                 (boundary/face_tracer.h)
//     otherwise clip each facet by those that face it             (boundary/facet_sum.h)
#include "ops/chains/chain_boundary.h"

#include <optional>
#include <utility>

#include "kernel/parallel/bulk.h"
#include "ops/chains/boundary/face_tracer.h"
#include "ops/chains/boundary/facet_sum.h"
#include "ops/chains/disjoint_cells.h"

namespace polychain {
namespace {

std::shared_ptr<const Scene> scene_of_planes(int dimension, const NumberedFacets& numbered) {
  std::vector<ExactPlane> planes(numbered.planes.size());
  for_each_index(planes.size(), 1024,
                 [&](std::size_t i) { set_plane(numbered.planes[i].plane->row, planes[i]); });
  return std::make_shared<Scene>(dimension, std::move(planes));
}

/// Valid as long as the parts.
SignedCells signed_cells(const CellAlgebra& algebra, std::span<const HollowCell> parts) {
  Cells cells;
  std::vector<bool> is_cavity;
  for (const auto& [outer, cavity] : parts) {
    cells.push_back(outer);
    is_cavity.push_back(false);
    if (!cavity) continue;
    cells.push_back(cavity);
    is_cavity.push_back(true);
  }
  NumberedFacets facets = NumberedFacets::of(algebra, cells).value();
  std::shared_ptr<const Scene> scene = scene_of_planes(algebra.dimension(), facets);
  return {std::move(facets), std::move(is_cavity), std::move(scene)};
}

std::shared_ptr<BoundaryFragments> sum_of_facets(const SignedCells& cells) {
  const NumberedFacets& numbered = cells.facets;
  const std::size_t planes = numbered.planes.size();
  const auto members = group<FacetOfCell>(2 * planes, [&](const auto& add) {
    for (std::uint32_t cell = 0; cell < numbered.corners.size(); ++cell) {
      const auto codes = numbered.half_spaces[cell];
      for (std::uint32_t i = 0; i < codes.size(); ++i) add(codes[i], FacetOfCell{cell, i});
    }
  });
  const bool is_3d = cells.scene->dimension() == 3;
  const auto vertices = is_3d ? sum_of_vertices(cells) : std::vector<SignedVertex>();
  const auto on_planes = group_sorted(planes, vertices.size(), [&](std::uint32_t i, auto add) {
    for (const std::uint32_t plane : vertices[i].planes) add(plane, i);
  });
  std::vector<std::uint32_t> starts(planes + 1);
  for (std::size_t i = 0; i < starts.size(); ++i) starts[i] = members.starts[2 * i];
  const std::vector<std::size_t> blocks = blocks_of_work(starts, 512);

  auto fragments = std::make_shared<BoundaryFragments>();
  fragments->scenes.push_back(cells.scene);
  FacetStatus status(planes);
  std::vector<std::optional<FragmentWriter>> writers(blocks.size() - 1);
  for_each_index(writers.size(), 1, [&](std::size_t block) {
    FragmentWriter& writer = writers[block].emplace(*fragments, status);
    FaceTracer tracer(*cells.scene, vertices, writer);
    FacetSum sum(cells, writer);
    for (std::size_t plane = blocks[block]; plane < blocks[block + 1]; ++plane) {
      writer.lose(plane);  // The scene has no whole facet to write in place of the parts.
      if (is_3d && tracer.add_plane(plane, on_planes[plane])) continue;
      sum.add_plane({members[2 * plane], members[2 * plane + 1]});
    }
  });
  FragmentWriter all(*fragments, status);
  for (std::optional<FragmentWriter>& writer : writers) all.append(*writer);
  all.finish(false);
  return fragments;
}

}  // namespace

std::shared_ptr<const BoundaryFragments> fragments_of_cells(Workspace& workspace,
                                                            const Chain& chain) {
  return workspace.with_algebra(chain.dimension(), [&](const CellAlgebra& algebra) {
    Cells cells = chain.tree() ? chain.tree()->all_cells() : algebra.living(chain.cells());
    std::vector<HollowCell> parts;
    if (chain.is_disjoint()) {
      for (CellPtr& cell : cells) parts.push_back({std::move(cell)});
    } else {
      parts = disjoint_hollow_cells(algebra, cells);
    }
    return sum_of_facets(signed_cells(algebra, parts));
  });
}

}  // namespace polychain
