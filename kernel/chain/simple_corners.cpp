// Vector instructions try every triple of planes, and prove of some that they are vertices. If each
// edge that leaves one of those ends at another, there are no more, since the graph of a polyhedron
// is connected; and no edge is unbounded.
#include "kernel/chain/simple_corners.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <utility>

#include "kernel/simd/simple_vertices.h"

namespace polychain {
namespace {

/// A rougher point would make later filters fail, so it is left to exact arithmetic.
bool is_usable_corner(const IntervalPoint& point) {
  const double size = max_norm(point.centre);
  return point.error < 0x1p-28 * size + 0x1p-280 && size + point.error < max_coordinate;
}

/// Finds the neighbours of each vertex, or returns false if one is missing. The two facets at an
/// edge follow each other at one of its ends, and do so in the opposite order at the other.
bool link_vertices(std::span<CornerGraph::Vertex> vertices) {
  // One more than the number of the vertex at which facet j follows facet i, or else 0.
  std::array<std::array<std::uint8_t, SimpleVertices::max_planes>, SimpleVertices::max_planes>
      ends{};
  for (std::size_t v = 0; v < vertices.size(); ++v) {
    const auto& facets = vertices[v].facets;
    for (int k = 0; k < 3; ++k) ends[facets[k]][facets[(k + 1) % 3]] = v + 1;
  }
  for (CornerGraph::Vertex& vertex : vertices) {
    for (int k = 0; k < 3; ++k) {
      const std::uint32_t end = ends[vertex.facets[(k + 2) % 3]][vertex.facets[(k + 1) % 3]];
      if (end == 0) return false;
      vertex.neighbours[k] = end - 1;
    }
  }
  return true;
}

/// Makes the graph's facets of those candidates that have a vertex, and renumbers them.
void keep_used_facets(std::span<const CornerGraph::Facet> candidates, CornerGraph& graph) {
  std::array<std::uint32_t, SimpleVertices::max_planes>
      numbers{};  // At first, 1 for each that has.
  for (const CornerGraph::Vertex& vertex : graph.vertices) {
    for (const std::uint32_t facet : vertex.facets) numbers[facet] = 1;
  }
  graph.facets.reserve(graph.vertices.size() / 2 + 2);
  for (std::size_t i = 0; i < candidates.size(); ++i) {
    if (std::exchange(numbers[i], graph.facets.size()) == 1) graph.facets.push_back(candidates[i]);
  }
  for (std::uint32_t v = 0; v < graph.vertices.size(); ++v) {
    for (std::uint32_t& facet : graph.vertices[v].facets) {
      facet = numbers[facet];
      graph.facets[facet].vertex = v;
    }
  }
}

}  // namespace

std::unique_ptr<CornerGraph> simple_corner_graph(const HyperplaneTable& table,
                                                 std::span<const Component> half_spaces) {
  const std::size_t count = half_spaces.size();
  if (table.dimension() != 3 || count > SimpleVertices::max_planes) return nullptr;
  std::array<CornerGraph::Facet, SimpleVertices::max_planes> candidates;
  std::array<ApproximatePlane, SimpleVertices::max_planes> filters;
  for (std::size_t i = 0; i < count; ++i) {
    candidates[i] = {&table[half_spaces[i].plane()], half_spaces[i]};
    filters[i] = filter_of(candidates[i].half_space());
  }
  const SimpleVertices found = find_simple_vertices(std::span(filters).first(count));
  const auto points = std::span(found.points).first(found.count);
  if (points.empty() || !std::ranges::all_of(points, is_usable_corner)) return nullptr;

  auto graph = std::make_unique<CornerGraph>();
  graph->dimension = 3;
  graph->points.assign(points.begin(), points.end());
  graph->vertices.resize(found.count);
  for (std::uint32_t v = 0; v < found.count; ++v) graph->vertices[v] = {found.triples[v], {}, v};
  if (!link_vertices(graph->vertices)) return nullptr;
  keep_used_facets(std::span(candidates).first(count), *graph);
  return graph;
}

}  // namespace polychain
