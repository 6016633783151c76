// Boxes cannot tell nested shells apart, and a BSP tree splits each by the planes of all within it.
// But if they are star-shaped about one centre, neighbours alone prove their order:
//   1. A shell does not cross itself if the centre is strictly on the same side of all its facets,
//      and a line through the centre passes through just two of them.
//   2. Its kernel, on that side of all its planes, is convex and lies inside it. So if the vertices
//      of the next smaller shell are strictly in the kernel, so is that shell and all within it.
// The winding number then changes by one from each shell to the next. All tests are filters, and
// any that cannot tell ends the attempt.
#include "kernel/surface/nested_shells.h"

#include <algorithm>
#include <optional>
#include <vector>

#include "kernel/parallel/bulk.h"
#include "kernel/support/disjoint_sets.h"
#include "kernel/surface/fill_rule.h"

namespace polychain {
namespace {

/// A mesh is tried if its facets' boxes cover its own box at least so many times.
constexpr double least_layers = 16;
/// Fewer shells are no trouble for the usual methods.
constexpr std::size_t least_shells = 4;
/// Each vertex is tested against all facets of a shell, which must not have more than this.
constexpr std::size_t most_shell_facets = 4096;

double half_area_of(const FloatBox& box) {
  const Vec3 side{box.extent(0), box.extent(1), box.extent(2)};
  return side[0] * side[1] + side[1] * side[2] + side[2] * side[0];
}

FloatBox box_of_facet(const Surface& mesh, std::size_t facet) {
  const auto corners = mesh.facets()[facet];
  return FloatBox::around(corners.size(),
                          [&](std::size_t i) { return mesh.approximations()[corners[i]]; });
}

bool has_many_layers(const Surface& mesh) {
  constexpr std::size_t samples = 32;
  const std::size_t count = mesh.facets().size();
  if (count < 4 * samples) return false;
  double area = 0;
  for (std::size_t i = 0; i < samples; ++i)
    area += half_area_of(box_of_facet(mesh, i * count / samples + i % 4));
  return area * static_cast<double>(count) > samples * least_layers * half_area_of(mesh.box());
}

struct NestedShell {
  std::vector<std::uint32_t> facets;
  FloatBox box = FloatBox::empty();
};

/// The connected parts of a mesh, from the largest.
std::vector<NestedShell> shells_by_size(const Surface& mesh) {
  const std::size_t count = mesh.facets().size();
  DisjointSets sets(count);
  for (std::uint32_t facet = 0; facet < count; ++facet) {
    for (const std::uint32_t other : mesh.neighbours(facet)) sets.unite(facet, other);
  }
  std::vector<NestedShell> shells;
  std::vector<std::uint32_t> numbers(count, no_index);
  for (std::uint32_t facet = 0; facet < count; ++facet) {
    std::uint32_t& number = numbers[sets.find(facet)];
    if (number == no_index)
      number = static_cast<std::uint32_t>(shells.size()), shells.emplace_back();
    shells[number].facets.push_back(facet);
    shells[number].box.add(box_of_facet(mesh, facet));
  }
  std::ranges::stable_sort(shells, std::greater(),
                           [](const NestedShell& s) { return s.box.girth(); });
  return shells;
}

std::vector<std::uint32_t> vertices_of_shell(const Surface& mesh, const NestedShell& shell) {
  std::vector<std::uint32_t> vertices;
  for (const std::uint32_t facet : shell.facets)
    std::ranges::copy(mesh.facets()[facet], std::back_inserter(vertices));
  std::ranges::sort(vertices);
  vertices.erase(std::unique(vertices.begin(), vertices.end()), vertices.end());
  return vertices;
}

/// Whether the line through two points passes through a facet, if the filters tell.
std::optional<bool> line_meets_facet(const Surface& mesh, const IntervalPoint& from,
                                     const IntervalPoint& to, std::uint32_t facet) {
  const auto corners = mesh.facets()[facet];
  const auto points = mesh.approximations();
  std::array<bool, 3> seen{};
  for (std::size_t i = 0; i < corners.size(); ++i) {
    const IntervalPoint& next = points[corners[(i + 1) % corners.size()]];
    seen[1 + certain_orientation(from, to, points[corners[i]], next)] = true;
  }
  if (seen[0] && seen[2]) return false;
  return seen[1] ? std::nullopt : std::optional(true);
}

/// +1 if a shell faces away from the centre and -1 if towards it. 0 unless it is proven to be
/// star-shaped, with the centre and the `inner` vertices in its kernel.
int facing_of(const Surface& mesh, const NestedShell& shell, const IntervalPoint& centre,
              std::span<const std::uint32_t> inner) {
  const auto points = mesh.approximations();
  const double reach = shell.box.girth();
  const IntervalPoint far{centre.centre - Vec3{0.4302 * reach, 0.3247 * reach, 0.2451 * reach},
                          tiny};
  int side = 0;
  int hits = 0;
  for (const std::uint32_t facet : shell.facets) {
    const auto corners = mesh.facets()[facet];
    const ApproximatePlane plane =
        plane_through(points[corners[0]], points[corners[1]], points[corners[2]]);
    const int own = plane.certain_side(centre);
    const std::optional<bool> is_hit = line_meets_facet(mesh, centre, far, facet);
    const auto is_inside = [&](std::uint32_t v) { return plane.certain_side(points[v]) == own; };
    if (own == 0 || own == -side || !is_hit || !std::ranges::all_of(inner, is_inside)) return 0;
    side = own;
    hits += *is_hit ? 1 : 0;
  }
  return hits == 2 ? -side : 0;
}

/// For each shell, as facing_of() says.
std::vector<int> facings_of(const Surface& mesh, std::span<const NestedShell> shells) {
  IntervalPoint centre{{}, tiny};
  const std::vector<std::uint32_t> innermost = vertices_of_shell(mesh, shells.back());
  for (const std::uint32_t v : innermost) {
    for (int axis = 0; axis < 3; ++axis)
      centre.centre[axis] +=
          mesh.approximations()[v].centre[axis] / static_cast<double>(innermost.size());
  }
  std::vector<int> facings(shells.size());
  for_each_index(shells.size(), 1 + 512 * shells.size() / mesh.facets().size(), [&](std::size_t i) {
    const bool is_last = i + 1 == shells.size();
    facings[i] =
        facing_of(mesh, shells[i], centre,
                  is_last ? std::vector<std::uint32_t>() : vertices_of_shell(mesh, shells[i + 1]));
  });
  return facings;
}

}  // namespace

std::shared_ptr<const Surface> as_simple_if_nested(const Surface& mesh) {
  if (mesh.dimension() != 3 || mesh.fill() <= Surface::Fill::Simple || !mesh.has_paired_edges() ||
      !has_many_layers(mesh)) {
    return nullptr;
  }
  const std::vector<NestedShell> shells = shells_by_size(mesh);
  const auto is_large = [](const NestedShell& s) { return s.facets.size() > most_shell_facets; };
  if (shells.size() < least_shells || std::ranges::any_of(shells, is_large)) return nullptr;
  for (std::size_t i = 1; i < shells.size(); ++i) {
    if (!shells[i - 1].box.holds(shells[i].box)) return nullptr;
  }
  const std::vector<int> facings = facings_of(mesh, shells);
  if (std::ranges::count(facings, 0) != 0) return nullptr;

  JaggedArray<std::uint32_t> facets;
  int winding = 0;
  for (std::size_t i = 0; i < shells.size(); ++i) {
    const bool is_around = encloses(mesh.fill(), winding);
    winding += facings[i];
    if (encloses(mesh.fill(), winding) == is_around) continue;
    for (const std::uint32_t facet : shells[i].facets) {
      facets.push_back(mesh.facets()[facet]);
      if (is_around == (facings[i] > 0)) std::ranges::reverse(facets[facets.size() - 1]);
    }
  }
  if (mesh.has_double_vertices()) {
    const auto centres = tabulate(mesh.vertex_count(),
                                  [&](std::size_t v) { return mesh.approximations()[v].centre; });
    return std::make_shared<const Surface>(Surface::Fill::Simple, centres, std::move(facets));
  }
  const auto vertices = mesh.vertices();
  return std::make_shared<const Surface>(
      3, Surface::Fill::Simple, std::vector(vertices.begin(), vertices.end()), std::move(facets));
}

}  // namespace polychain
