#include "brep/crossings/faults.h"

#include <algorithm>
#include <iterator>

#include "brep/crossings/separation.h"
#include "brep/crossings/triangle_tree.h"
#include "kernel/geometry/triangle_contact.h"
#include "kernel/parallel/concatenate.h"

namespace polychain {

FaultTest::FaultTest(const std::vector<Vec3>& vertices, Precision precision, Readings readings)
    : vertices_(vertices),
      precision_(precision),
      readings_(readings),
      binary_(vertices, precision, Reading::Binary),
      decimal_(vertices, precision, Reading::Decimal) {}

bool FaultTest::is_flat(const Triangle& triangle) const {
  if (certainly_has_area(points_of(vertices_, triangle), precision_)) return false;
  return binary_.is_flat(triangle) || (readings_ == Readings::Both && decimal_.is_flat(triangle));
}

bool FaultTest::cross(const Triangle& s, const Triangle& t) const {
  if (are_certainly_apart(vertices_, s, t, precision_)) return false;
  return triangles_cross(binary_, s, t) ||
         (readings_ == Readings::Both && triangles_cross(decimal_, s, t));
}

std::vector<IndexPair> doubtful_pairs(const Mesh& mesh, std::span<const std::uint32_t> triangles,
                                      Precision precision) {
  const auto box_at = [&](std::uint32_t triangle) {
    return box_around(points_of(mesh.vertices, mesh.triangles[triangle]));
  };
  DoubleBox all;
  for (const std::uint32_t triangle : triangles) all.add(box_at(triangle));
  const double spacing = spacing_at(reach_of(all), precision);
  // Rounding keeps the order of coordinates, so these boxes serve every reading without a margin.
  const BoxFrame frame(all);
  const TriangleTree tree(mesh, frame, spacing, tabulate(triangles.size(), [&](std::size_t i) {
                            return PairTree::Item{frame(box_at(triangles[i])), {}, triangles[i]};
                          }));
  const auto visit = [&](const PairTree::Item& a, const PairTree::Item& b, auto& found) {
    if (are_certainly_apart(mesh.vertices, mesh.triangles[a.id], mesh.triangles[b.id], precision))
      return;
    found.push_back({std::min(a.id, b.id), std::max(a.id, b.id)});
  };
  return concatenate(tree.search_pairs<std::vector<IndexPair>>(visit, [](const auto&...) {}));
}

Faults find_faults(const Mesh& mesh, std::span<const std::uint32_t> triangles, Precision precision,
                   Readings readings) {
  const auto those_that = [&]<class T>(std::span<const T> all, std::size_t grain,
                                       const auto& fail) {
    return concatenate(map_blocks(all.size(), grain, [&](std::size_t begin, std::size_t end) {
      const FaultTest test(mesh.vertices, precision, readings);
      std::vector<T> failed;
      for (const T& item : all.subspan(begin, end - begin)) {
        if (fail(test, item)) failed.push_back(item);
      }
      return failed;
    }));
  };
  Faults faults;
  faults.flat = those_that(triangles, 4096, [&](const FaultTest& test, std::uint32_t triangle) {
    return test.is_flat(mesh.triangles[triangle]);
  });
  std::ranges::sort(faults.flat);
  std::vector<std::uint32_t> proper;
  std::ranges::copy_if(triangles, std::back_inserter(proper), [&](std::uint32_t triangle) {
    return !std::ranges::binary_search(faults.flat, triangle);
  });
  const std::vector<IndexPair> doubtful = doubtful_pairs(mesh, proper, precision);
  const MemoryCharge charge(2 * doubtful.size() * sizeof(IndexPair));
  faults.crossings =
      those_that(std::span(doubtful), 512, [&](const FaultTest& test, const IndexPair& pair) {
        return test.cross(mesh.triangles[pair[0]], mesh.triangles[pair[1]]);
      });
  std::ranges::sort(faults.crossings);
  return faults;
}

}  // namespace polychain
