// The steps are those of sound_mesh.cpp, on the same moves. Two of its shortcuts hold only for the
// boundary of one solid, and are left out: all near pairs of triangles are looked at, not only the
// opposed ones, and exact contacts are left to the search that mends near ones.
#include "brep/rounding/sound_walls.h"

#include <algorithm>
#include <map>
#include <utility>

#include "brep/crossings/separation.h"
#include "brep/mending/mend.h"
#include "brep/mending/sheets.h"
#include "brep/mending/simplify.h"
#include "brep/rounding/welding.h"
#include "kernel/parallel/concatenate.h"

namespace polychain {
namespace {

/// The triangles that rounding may have flattened, or moved through each other.
std::vector<std::uint32_t> doubtful_triangles(const Mesh& mesh, const RoundingOptions& options) {
  const std::size_t count = mesh.triangles.size();
  std::vector<std::uint32_t> all = indices_where(count, [](std::size_t) { return true; });
  if (options.tolerance > 0) return all;
  std::vector<bool> is_near(count);
  for (const auto& [s, t] : doubtful_pairs(mesh, all, options.precision))
    is_near[s] = is_near[t] = true;
  return indices_where(count, [&](std::size_t t) {
    return is_near[t] ||
           !certainly_has_area(points_of(mesh.vertices, mesh.triangles[t]), options.precision);
  });
}

PairTree boxes_of_triangles(const Mesh& mesh) {
  const BoxFrame frame(box_of_vertices(mesh.vertices));
  const auto living = indices_where(
      mesh.triangles.size(), [&](std::size_t t) { return mesh.triangles[t] != no_triangle; });
  return PairTree(tabulate(living.size(), [&](std::size_t i) {
    const TrianglePoints points = points_of(mesh.vertices, mesh.triangles[living[i]]);
    return PairTree::Item{frame(DoubleBox::around(points), 0), {}, living[i]};
  }));
}

struct WallRepair {
  WalledMesh walled;
  std::vector<std::uint32_t> suspects;
  Faults faults;

  void drop_specks(const Allowance& allowance) {
    std::vector<Triangle>& triangles = walled.mesh.triangles;
    const auto is_dropped = [&](std::uint32_t t) { return triangles[t] == no_triangle; };
    std::erase_if(suspects, is_dropped);
    // A shell of several walls may be part of another body's surface, and would leave a hole there.
    std::map<std::pair<std::uint32_t, std::uint32_t>, std::vector<std::uint32_t>> by_wall;
    for (const std::uint32_t t : suspects)
      by_wall[{walled.walls[t].below, walled.walls[t].above}].push_back(t);
    for (const auto& [wall, own] : by_wall) {
      for (const std::uint32_t t : find_specks(walled.mesh, own, allowance))
        triangles[t] = no_triangle;
    }
    std::erase_if(suspects, is_dropped);
    std::erase_if(faults.flat, is_dropped);
    std::erase_if(faults.crossings,
                  [&](const IndexPair& pair) { return std::ranges::any_of(pair, is_dropped); });
  }

  void mend(const Allowance& allowance) {
    const PairTree boxes = boxes_of_triangles(walled.mesh);
    EditableMesh mesh(std::move(walled.mesh), boxes, allowance, std::move(walled.walls));
    FaultLedger ledger(mesh, faults);
    const std::vector<std::uint32_t> firsts = first_equal_points(mesh.vertices());
    for (std::uint32_t v = 0; v < firsts.size(); ++v) {
      if (firsts[v] != v) mesh.merge(v, firsts[v]);
    }
    mesh.commit();
    const std::uint32_t welded_size = mesh.size();
    for (std::uint32_t t = mesh.original_size(); t < welded_size; ++t) suspects.push_back(t);
    cancel_sheets(mesh, suspects);
    ledger.catch_up();
    mend_faults(mesh, ledger);
    if (allowance.tolerance > 0) simplify_mesh(mesh, ledger, {});
    faults = ledger.faults();
    for (std::uint32_t t = welded_size; t < mesh.size(); ++t) suspects.push_back(t);
    walled.walls = tabulate(mesh.size(), [&](std::uint32_t t) { return mesh.wall(t); });
    walled.mesh = std::move(mesh).release();
    drop_specks(allowance);
  }
};

}  // namespace

std::optional<Unsoundness> make_sound(WalledMesh& walled, const RoundingOptions& options) {
  std::vector<std::uint32_t> suspects = doubtful_triangles(walled.mesh, options);
  if (suspects.empty()) return std::nullopt;
  const double reach = reach_of(box_of_vertices(walled.mesh.vertices));
  Allowance allowance{options.precision, options.tolerance, spacing_at(reach, options.precision)};
  WallRepair start{std::move(walled), std::move(suspects), {}};
  start.drop_specks(allowance);
  start.faults = find_faults(start.walled.mesh, start.suspects, options.precision);

  WallRepair repair;
  for (const double thinness : {2.0, 3.0, 4.0, 2.5}) {
    allowance.thinness = thinness;
    repair = start;
    repair.mend(allowance);
    if (repair.faults.size() == 0) break;
  }
  walled = std::move(repair.walled);
  const Faults& faults = repair.faults;
  if (faults.size() == 0) return std::nullopt;
  const std::uint32_t t = faults.flat.empty() ? faults.crossings[0][0] : faults.flat[0];
  return Unsoundness{faults.size(),
                     centroid_of(points_of(walled.mesh.vertices, walled.mesh.triangles[t]))};
}

}  // namespace polychain
