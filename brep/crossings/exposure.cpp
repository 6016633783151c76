// Testing all pairs of neighbouring triangles would cost as much as half a Boolean. But the exact
// surface bounds a solid, so two sheets that face the same way have a third between them that faces
// the other way, and cannot meet before one of them has met that.
//
// Let the vertices move from their exact places to the rounded ones, in either reading. Call a
// triangle a sliver if its normal might turn by 24 degrees on the way, and two others opposed if
// the dot product of their unit normals is below -0.24. Take a moment at which the surface touches
// itself at a point, and suppose that no triangle there is a sliver or has been touched before.
//   1. Each of them still has the winding number 0 in front and 1 behind. If all faced one
//      direction, a line along it would leave the solid twice in a row. So they do not.
//   2. Unit vectors with dot products of at least -0.24 have a direction within 66 degrees of each:
//      the point of their hull nearest to 0 is a mean of three, so its square is at least 0.17.
//      Hence two of the triangles are opposed.
//   3. Either those two are what touches, or the point is on a sharp vertex or edge that they
//      share, and a third triangle touches that.
//
// So every contact has a triangle that this search exposes, and then all of its triangles are:
//
//   expose the slivers
//   expose the opposed pairs that are not certainly apart all the way          (separation.h)
//   expose what is not certainly clear of a sharp vertex or edge
//   until there are no more: expose what is not certainly apart from an exposed triangle
//
// Neighbours on a smooth surface or across a right angle are not opposed, so the tree passes over
// nearly all pairs by their normals alone.
#include "brep/crossings/exposure.h"

#include <algorithm>
#include <utility>

#include "brep/crossings/separation.h"
#include "brep/crossings/triangle_tree.h"
#include "kernel/parallel/concatenate.h"
#include "kernel/surface/prefetch.h"

namespace polychain {
namespace {

constexpr float opposed_cosine = -0.235F;  // With room for the rounding of floats.
constexpr float facing_cosine = -0.9F;

/// The unit normal of a triangle, or zero for a sliver.
std::array<float, 3> steady_normal(const TrianglePoints& p, const DoubleBox& box, double spacing) {
  const Vec3 normal = area_normal(p);
  const double girth = sum_norm(box.high - box.low);  // At least half the perimeter.
  const double move = 0.87 * spacing + rounding * girth;
  const double length = length_of(normal);
  const bool is_steady = move * (2 * girth + 3 * move) + tiny < 0.4 * length;
  const double scale = is_steady ? 1 / length : 0;
  return {static_cast<float>(normal[0] * scale), static_cast<float>(normal[1] * scale),
          static_cast<float>(normal[2] * scale)};
}

class ExposureSearch {
 public:
  ExposureSearch(const Mesh& mesh, Precision precision, double thin_share, const DoubleBox& box)
      : mesh_(mesh),
        precision_(precision),
        thin_share_(thin_share),
        max_margin_(margin_at(reach_of(box))),
        frame_(box),
        tree_(mesh, frame_, max_margin_, items()),
        is_exposed_(mesh.triangles.size()) {}

  Exposure run() && {
    for (const Item& item : tree_.boxes().items()) {
      if (item.normal == std::array<float, 3>{}) expose(item.id);
    }
    exposure_.has_slivers = !exposure_.triangles.empty();
    std::vector<SharpPart> sharp;
    for (const Findings& found : tree_.search_pairs<Findings>(
             [&](const Item& a, const Item& b, Findings& out) { visit(a, b, out); },
             [](std::uint32_t hub, std::uint32_t t, Findings& out) {
               out.sharp.push_back({{hub, hub}, t});
             },
             opposed_cosine)) {
      for (const std::uint32_t t : found.doubtful) expose(t);
      sharp.insert(sharp.end(), found.sharp.begin(), found.sharp.end());
      exposure_.facing.insert(exposure_.facing.end(), found.facing.begin(), found.facing.end());
    }
    drop_repeats(sharp);
    expose_for_each(sharp.size(), [&](std::size_t i, auto& out) { test_sharp(sharp[i], out); });
    for (std::size_t first = 0; first < exposure_.triangles.size();) {
      const std::size_t end = exposure_.triangles.size();
      if (end > tree_.boxes().items().size() / 3) {  // Then one search for all pairs is quicker.
        for (const Item& item : tree_.boxes().items()) expose(item.id);
        break;
      }
      expose_for_each(end - first, [&](std::size_t i, auto& out) {
        test_neighbours(exposure_.triangles[first + i], out);
      });
      first = end;
    }
    std::ranges::sort(exposure_.triangles);
    exposure_.boxes = std::move(tree_).boxes();
    return std::move(exposure_);
  }

 private:
  using Item = PairTree::Item;
  using Indices = std::vector<std::uint32_t>;

  /// An edge that opposed triangles share, or a vertex as an edge to itself, and one such triangle.
  struct SharpPart {
    Edge edge;
    std::uint32_t triangle;
  };
  struct Findings {
    Indices doubtful;
    std::vector<SharpPart> sharp;
    std::vector<IndexPair> facing;
  };

  [[nodiscard]] TrianglePoints points(std::uint32_t triangle) const {
    return points_of(mesh_.vertices, mesh_.triangles[triangle]);
  }
  /// More than rounding moves a vertex, and than the thickness of a sheet that is looked for.
  [[nodiscard]] double margin_at(double reach) const {
    return 4 * spacing_at(reach, precision_) + (thin_share_ + 0x1p-46) * reach;
  }
  [[nodiscard]] Item item_of(std::uint32_t id) const {
    prefetch_ahead(mesh_.triangles, mesh_.vertices, id);
    const TrianglePoints p = points(id);
    const DoubleBox own = box_around(p);
    const double reach = reach_of(own);
    return {frame_(own, margin_at(reach)), steady_normal(p, own, spacing_at(reach, precision_)),
            id};
  }
  [[nodiscard]] std::vector<Item> items() const {
    std::vector<Item> all = filled<Item>(mesh_.triangles.size());
    for_each_index(all.size(), 1024, [&](std::uint32_t id) { all[id] = item_of(id); });
    return all;
  }
  template <class Visit>
  void for_each_near(const Triangle& triangle, const Visit& visit) const {
    const DoubleBox box = box_around(points_of(mesh_.vertices, triangle));
    tree_.for_each_near(triangle, frame_(box, margin_at(reach_of(box))), visit);
  }
  [[nodiscard]] bool are_apart(std::uint32_t s, std::uint32_t t) const {
    return are_certainly_apart(mesh_.vertices, mesh_.triangles[s], mesh_.triangles[t], precision_);
  }

  void expose(std::uint32_t triangle) {
    if (!is_exposed_[triangle]) exposure_.triangles.push_back(triangle);
    is_exposed_[triangle] = true;
  }

  /// Exposes what `find(i, out)` adds to `out` for each i below `count`, which runs in parallel.
  template <class Find>
  void expose_for_each(std::size_t count, const Find& find) {
    const auto find_in_block = [&](std::size_t begin, std::size_t end) {
      Indices found;
      for (std::size_t i = begin; i < end; ++i) find(i, found);
      return found;
    };
    for (const Indices& found : map_blocks(count, 32, find_in_block)) {
      for (const std::uint32_t triangle : found) expose(triangle);
    }
  }

  void visit(const Item& a, const Item& b, Findings& found) const {
    Edge shared{no_index, 0};
    for (const std::uint32_t v : mesh_.triangles[a.id]) {
      if (!has_vertex(mesh_.triangles[b.id], v)) continue;
      shared = {std::min(shared.from, v), std::max(shared.to, v)};
    }
    if (shared.from != no_index) {
      found.sharp.push_back({shared, a.id});
    } else if (are_farther_than(points(a.id), points(b.id), max_margin_)) {
      return;
    }
    if (!are_apart(a.id, b.id)) found.doubtful.insert(found.doubtful.end(), {a.id, b.id});
    if (a.cosine_with(b) < facing_cosine) found.facing.push_back({a.id, b.id});
  }

  /// Keeps the edges, and each other vertex once.
  void drop_repeats(std::vector<SharpPart>& sharp) const {
    if (sharp.empty()) return;
    std::vector<bool> is_covered(mesh_.vertices.size());
    for (const auto& [edge, triangle] : sharp) {
      if (edge.from != edge.to) is_covered[edge.from] = is_covered[edge.to] = true;
    }
    std::vector<SharpPart> kept;
    for (const SharpPart& part : sharp) {
      if (part.edge.from != part.edge.to || !is_covered[part.edge.from]) kept.push_back(part);
      is_covered[part.edge.from] = true;
    }
    sharp = std::move(kept);
  }

  void test_sharp(const SharpPart& part, Indices& doubtful) const {
    const Edge& edge = part.edge;
    thread_local Indices around;
    around.clear();
    for_each_near({edge.from, edge.to, edge.to}, [&](std::uint32_t t) {
      const Triangle& other = mesh_.triangles[t];
      if (has_vertex(other, edge.from) && has_vertex(other, edge.to)) {
        around.push_back(t);
      } else if (!is_certainly_clear(mesh_.vertices, edge, other, precision_) &&
                 !are_apart(part.triangle, t)) {
        doubtful.insert(doubtful.end(), {part.triangle, t});
      }
    });
    if (edge.from != edge.to && around.size() > 2) {
      doubtful.insert(doubtful.end(), around.begin(), around.end());
    }
  }

  void test_neighbours(std::uint32_t s, Indices& doubtful) const {
    for_each_near(mesh_.triangles[s], [&](std::uint32_t t) {
      if (!is_exposed_[t] && !are_apart(t, s)) doubtful.push_back(t);
    });
  }

  const Mesh& mesh_;
  Precision precision_;
  double thin_share_;
  double max_margin_;
  BoxFrame frame_;
  TriangleTree tree_;
  std::vector<bool> is_exposed_;
  Exposure exposure_;
};

}  // namespace

Exposure find_exposure(const Mesh& mesh, Precision precision, double thin_share) {
  if (mesh.triangles.empty()) return {};
  return ExposureSearch(mesh, precision, thin_share, box_of_vertices(mesh.vertices)).run();
}

}  // namespace polychain
