#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include <polychain/polyhedra.h>
#include <polychain/topology.h>

namespace polychain::testing {

inline Solid block(const Point& min, const Point& max) { return from_box(Box{min, max}); }

inline Solid hull_of(const std::vector<Point>& points) { return polytope(points); }

inline Solid tetrahedron() { return hull_of({{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}}); }

using Numbers = std::vector<std::uint32_t>;

template <class Ids>
Numbers numbers(const Ids& ids) {
  Numbers result;
  result.reserve(ids.size());
  for (const auto id : ids) result.push_back(static_cast<std::uint32_t>(id));
  return result;
}

template <class T>
std::vector<T> sorted(std::vector<T> items) {
  std::ranges::sort(items);
  return items;
}

/// The answers to all queries, in one list.
inline std::vector<Numbers> all_answers(const Topology& topology) {
  std::vector<Numbers> answers;
  const auto ask = [&](auto id) {
    answers.push_back(numbers(topology.vertices(id)));
    answers.push_back(numbers(topology.edges(id)));
    answers.push_back(numbers(topology.faces(id)));
  };
  for (std::uint32_t i = 0; i < topology.vertex_count(); ++i) ask(Topology::Vertex{i});
  for (std::uint32_t i = 0; i < topology.edge_count(); ++i) ask(Topology::Edge{i});
  for (std::uint32_t i = 0; i < topology.face_count(); ++i) {
    const Topology::Face face{i};
    ask(face);
    for (const auto& ring : topology.rings(face)) answers.push_back(numbers(ring));
    answers.push_back({static_cast<std::uint32_t>(topology.shell(face)),
                       static_cast<std::uint32_t>(topology.genus(topology.shell(face)))});
  }
  return answers;
}

}  // namespace polychain::testing
