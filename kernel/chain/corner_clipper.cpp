// A clip removes the vertices that are not strictly inside the half-space. They are connected, so a
// search from one of them finds all. Each edge from a removed vertex to a kept one gets a new
// vertex, and the new vertices are linked into a facet. This is the incremental convex hull, seen
// in the dual.
//
// Removing the vertices on the plane too amounts to moving the plane inward by an infinitesimal,
// larger than all earlier ones. So the graph stays that of a simple polyhedron, with no special
// cases. A facet that stays has a vertex strictly inside, and so keeps some area: the facets are
// always those of the minimal h-vector.
#include "kernel/chain/corner_clipper.h"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <utility>

#include "kernel/chain/simple_corners.h"
#include "kernel/support/job.h"
#include "kernel/support/lazy.h"

namespace polychain {
namespace {

/// Stands for no vertex, and for the point of a vertex that is free.
constexpr std::uint32_t absent = ~std::uint32_t{0};
/// Up to this many vertices, testing them all is quicker than climbing.
constexpr std::size_t few_vertices = 32;

/// A cube around the origin, to start clipping from. Its facets have the flag 0, and no row.
struct Frame {
  std::vector<Hyperplane> planes;
  CornerGraph graph;
};

Frame frame_of(int dimension, double reach) {
  Frame frame{{}, {dimension, {}, {}, {}}};
  const Rational bound(reach);
  frame.planes.reserve(2 * dimension);
  for (int i = 0; i < 2 * dimension; ++i) {
    Row row(dimension + 1);
    row[i / 2] = (i % 2 == 1 ? 1 : -1) * bound.get_den();
    row.back() = -bound.get_num();
    frame.planes.push_back(with_approximation(std::move(row)));
    frame.graph.facets.push_back({&frame.planes.back(), {PlaneId{}, Flag::Zero}});
  }
  for (std::uint32_t bits = 0; bits < 1U << dimension; ++bits) {
    CornerGraph::Vertex vertex{{absent, absent, absent}, {absent, absent, absent}, bits};
    IntervalPoint point{{}, tiny};
    bool is_mirrored = false;
    for (int axis = 0; axis < dimension; ++axis) {
      const bool is_high = (bits >> axis) % 2 == 1;
      vertex.facets[axis] = 2 * axis + (is_high ? 1 : 0);
      vertex.neighbours[axis] = bits ^ (1U << axis);
      point.centre[axis] = is_high ? reach : -reach;
      is_mirrored = is_mirrored == is_high;
    }
    if (is_mirrored) {
      std::swap(vertex.facets[0], vertex.facets[1]);
      std::swap(vertex.neighbours[0], vertex.neighbours[1]);
    }
    frame.graph.vertices.push_back(vertex);
    frame.graph.points.push_back(point);
  }
  return frame;
}

/// A frame that reaches about as far as `reach`, and at most to max_coordinate.
const CornerGraph& frame_around(int dimension, double reach) {
  constexpr int least_exponent = -120;
  constexpr int last = 55;
  // Never destroyed, since a collector may still be at work while the program exits.
  static const auto& frames = *new std::array<std::array<Lazy<Frame>, last + 1>, 2>;
  const int level = (std::ilogb(std::clamp(reach, 0x1p-120, 0x1p100)) - least_exponent) / 4;
  const auto make = [&] {
    return frame_of(dimension,
                    level == last ? max_coordinate : std::ldexp(1, least_exponent + 4 * level));
  };
  return frames[dimension - 2][level].get(make).graph;
}

std::unique_ptr<CornerGraph> corners_within(const CornerGraph& frame, const HyperplaneTable& table,
                                            std::span<const Component> half_spaces) {
  thread_local CornerClipper clipper;
  clipper.load(frame);
  for (std::size_t i = 0; i < half_spaces.size(); ++i) {
    if (i % 256 == 255) checkpoint();
    const Component bound = half_spaces[i];
    if (clipper.clip({&table[bound.plane()], bound}) == CornerClipper::Outcome::Empty) return {};
  }
  std::unique_ptr<CornerGraph> graph = clipper.graph();
  return graph->facets.front().component.flag() == Flag::Zero ? nullptr : std::move(graph);
}

}  // namespace

void CornerClipper::load(const CornerGraph& graph) {
  graph_ = graph;
  free_.clear();
  sides_.assign(graph.points.size(), {});
  visits_.assign(graph.vertices.size(), 0);
  step_ = search_ = 0;
}

CornerClipper::Outcome CornerClipper::clip(const CornerGraph::Facet& facet) {
  half_space_ = facet.half_space();
  filter_ = filter_of(half_space_);
  ++step_;
  const std::uint32_t start = find_outside();
  if (start == absent) return Outcome::Unchanged;
  collect_removed(start);
  if (removed_.size() + free_.size() == graph_.vertices.size()) return Outcome::Empty;
  graph_.facets.push_back(facet);
  add_vertices(static_cast<std::uint32_t>(graph_.facets.size() - 1));
  link_new_vertices();
  for (const std::uint32_t vertex : removed_) graph_.vertices[vertex].point = absent;
  free_.insert(free_.end(), removed_.begin(), removed_.end());
  return Outcome::Clipped;
}

int CornerClipper::side_of(std::uint32_t vertex) {
  const Vertex& own = graph_.vertices[vertex];
  KnownSide& known = sides_[own.point];
  if (known.step != step_) {
    const int side = filter_.certain_side(graph_.points[own.point]);
    known = {step_, side != 0 ? side : graph_.exact_side(own, half_space_)};
  }
  return known.side;
}

/// Goes uphill from the highest of a sample, in doubles. Returns a vertex that is certainly
/// outside, if it comes to one.
std::uint32_t CornerClipper::climb() {
  const std::vector<Vertex>& vertices = graph_.vertices;
  std::vector<std::uint32_t>& waiting = removed_;  // All as high as `highest`.
  waiting.clear();
  double highest = -infinity;
  ++search_;
  const auto visit = [&](std::uint32_t vertex) {
    if (std::exchange(visits_[vertex], search_) == search_) return;
    const double height = filter_.value_at(graph_.points[vertices[vertex].point]);
    if (height > highest) waiting.clear();
    if (height >= highest) waiting.push_back(vertex);
    highest = std::max(highest, height);
  };
  const auto stride = static_cast<std::uint32_t>(std::sqrt(vertices.size()));
  for (std::uint32_t vertex = 0; vertex < vertices.size(); vertex += stride) {
    if (vertices[vertex].point != absent) visit(vertex);
  }
  while (!waiting.empty()) {
    const std::uint32_t vertex = waiting.back();
    waiting.pop_back();
    if (filter_.certain_side(graph_.points[vertices[vertex].point]) > 0) return vertex;
    for (int k = 0; k < graph_.dimension; ++k) visit(vertices[vertex].neighbours[k]);
  }
  return absent;
}

std::uint32_t CornerClipper::find_outside() {
  const std::vector<Vertex>& vertices = graph_.vertices;
  if (vertices.size() > few_vertices) {
    if (const std::uint32_t vertex = climb(); vertex != absent) return vertex;
  }
  bool has_doubt = false;
  for (std::uint32_t vertex = 0; vertex < vertices.size(); ++vertex) {
    if (vertices[vertex].point == absent) continue;
    const int side = filter_.certain_side(graph_.points[vertices[vertex].point]);
    if (side > 0) return vertex;
    has_doubt = has_doubt || side == 0;
  }
  for (std::uint32_t vertex = 0; has_doubt && vertex < vertices.size(); ++vertex) {
    if (vertices[vertex].point != absent && side_of(vertex) > 0) return vertex;
  }
  return absent;
}

void CornerClipper::collect_removed(std::uint32_t start) {
  visits_[start] = ++search_;
  removed_.assign(1, start);
  for (std::size_t i = 0; i < removed_.size(); ++i) {
    for (int k = 0; k < graph_.dimension; ++k) {
      const std::uint32_t next = graph_.vertices[removed_[i]].neighbours[k];
      if (visits_[next] == search_ || side_of(next) < 0) continue;
      visits_[next] = search_;
      removed_.push_back(next);
    }
  }
}

void CornerClipper::add_vertices(std::uint32_t facet) {
  std::vector<Vertex>& vertices = graph_.vertices;
  added_.clear();
  for (const std::uint32_t old : removed_) {
    for (int k = 0; k < graph_.dimension; ++k) {
      const std::uint32_t kept = vertices[old].neighbours[k];
      if (visits_[kept] == search_) continue;
      Vertex vertex = vertices[old];
      vertex.facets[k] = facet;
      if (side_of(old) != 0) {
        vertex.point = static_cast<std::uint32_t>(graph_.points.size());
        graph_.points.push_back(graph_.approximate_point(vertex));
        sides_.emplace_back();
      }
      if (free_.empty()) {
        free_.push_back(static_cast<std::uint32_t>(vertices.size()));
        vertices.emplace_back();
        visits_.push_back(0);
      }
      const std::uint32_t fresh = free_.back();
      free_.pop_back();
      vertices[fresh] = vertex;
      *std::ranges::find(vertices[kept].neighbours, old) = fresh;
      added_.push_back({fresh, k});
    }
  }
}

void CornerClipper::link_new_vertices() {
  std::vector<Vertex>& vertices = graph_.vertices;
  if (graph_.dimension == 2) {
    assert(added_.size() == 2);
    for (const int i : {0, 1}) {
      vertices[added_[i].vertex].neighbours[1 - added_[i].place] = added_[1 - i].vertex;
    }
    return;
  }
  // Each facet that the plane crosses precedes the new one at one vertex, and follows it at one.
  const auto facet_at = [&](NewVertex at, int turn) -> CornerGraph::Facet& {
    return graph_.facets[vertices[at.vertex].facets[(at.place + turn) % 3]];
  };
  for (std::uint32_t i = 0; i < added_.size(); ++i) facet_at(added_[i], 2).vertex = i;
  for (const NewVertex own : added_) {
    const NewVertex other = added_[facet_at(own, 1).vertex];
    vertices[own.vertex].neighbours[(own.place + 2) % 3] = other.vertex;
    vertices[other.vertex].neighbours[(other.place + 1) % 3] = own.vertex;
  }
}

std::unique_ptr<CornerGraph> CornerClipper::graph() const {
  // The new numbers of the facets, the vertices and the points.
  thread_local std::array<std::vector<std::uint32_t>, 3> numbers;
  auto& [facets, vertices, points] = numbers;
  facets.assign(graph_.facets.size(), absent);
  vertices.assign(graph_.vertices.size(), absent);
  points.assign(graph_.points.size(), absent);
  const int dimension = graph_.dimension;
  for (std::size_t i = 0; i < vertices.size(); ++i) {
    const Vertex& vertex = graph_.vertices[i];
    if (vertex.point == absent) continue;
    vertices[i] = points[vertex.point] = 0;
    for (int k = 0; k < dimension; ++k) facets[vertex.facets[k]] = 0;
  }
  const auto keep = [](const auto& all, std::vector<std::uint32_t>& own, auto& kept) {
    kept.reserve(std::ranges::count(own, 0));
    for (std::size_t i = 0; i < own.size(); ++i) {
      if (own[i] == absent) continue;
      own[i] = static_cast<std::uint32_t>(kept.size());
      kept.push_back(all[i]);
    }
  };
  auto graph = std::make_unique<CornerGraph>();
  graph->dimension = dimension;
  keep(graph_.facets, facets, graph->facets);
  keep(graph_.vertices, vertices, graph->vertices);
  keep(graph_.points, points, graph->points);
  for (std::uint32_t i = 0; i < graph->vertices.size(); ++i) {
    Vertex& vertex = graph->vertices[i];
    vertex.point = points[vertex.point];
    for (int k = 0; k < dimension; ++k) {
      vertex.facets[k] = facets[vertex.facets[k]];
      vertex.neighbours[k] = vertices[vertex.neighbours[k]];
      if (dimension == 3 || k == 1) graph->facets[vertex.facets[k]].vertex = i;
    }
  }
  return graph;
}

std::unique_ptr<CornerGraph> corner_graph_of(const HyperplaneTable& table,
                                             std::span<const Component> half_spaces) {
  const int dimension = table.dimension();
  assert(dimension == 2 || dimension == 3);
  if (std::ssize(half_spaces) <= dimension) return nullptr;
  if (auto simple = simple_corner_graph(table, half_spaces)) return simple;
  // The corners of a far frame have large errors, so first try one that fits the planes' offsets.
  double offset = 0;
  for (const Component bound : half_spaces) {
    offset = std::max(offset, std::abs(table[bound.plane()].approximation.back()));
  }
  auto graph = corners_within(frame_around(dimension, 256 * offset), table, half_spaces);
  if (!graph) graph = corners_within(frame_around(dimension, infinity), table, half_spaces);
  return graph;
}

}  // namespace polychain
