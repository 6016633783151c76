// Rebuilding a part of a complex changes its ids, so half-edges are matched by an exact geometric
// key: the start point, the direction, the normal of the face, and whether they belong to the
// outside. Directions are normalised, so a key survives when an edge or a face is split or merged.
// The keys of a block are computed when it is first needed.

#include "store/complexes/half_edge_match.h"

#include <algorithm>

#include "ops/walls/points.h"
#include "store/sql/record.h"

namespace polychain {
namespace {

/// The same for all positive multiples of a vector that is not zero.
Point direction_of(Point vector) {
  const auto first = std::ranges::find_if(vector, [](const Number& x) { return x != 0; });
  if (first == vector.end()) RecordReader::throw_damaged();
  const Number length = std::max(*first, -*first);
  for (Number& x : vector) x = x / length;
  return vector;
}

template <class Key>
std::optional<RecordId> look_up(const std::map<Key, RecordId>& ids, const Key& key) {
  const auto found = ids.find(key);
  return found == ids.end() ? std::nullopt : std::optional(found->second);
}

}  // namespace

HalfEdgeRecord HalfEdgeMatcher::record(RecordId half_edge) const {
  return source_(home_of(half_edge))->half_edges.at(position_of(half_edge));
}

Point HalfEdgeMatcher::point(RecordId vertex) const {
  return coordinates_of(source_(home_of(vertex))->points.at(position_of(vertex)));
}

Point HalfEdgeMatcher::normal(RecordId ring) const {
  Point area(3);
  RecordId half_edge = ring;
  do {
    const Point a = point(record(half_edge).v);
    half_edge = record(half_edge).nf;
    const Point b = point(record(half_edge).v);
    for (int i = 0, j = 1, k = 2; i < 3; j = k, k = i++)
      area[i] = area[i] + a[j] * b[k] - a[k] * b[j];
  } while (half_edge != ring);
  return direction_of(std::move(area));
}

const HalfEdgeMatcher::BlockKeys& HalfEdgeMatcher::keys(CellComplex::Volume volume) {
  const auto [entry, is_new] = keys_.try_emplace(volume);
  BlockKeys& keys = entry->second;
  if (!is_new) return keys;
  const BlockPtr block = source_(volume);
  std::map<RecordId, Point> normals;
  for (const FaceRecord& face : block->faces)
    normals[static_cast<RecordId>(face.id)] = normal(static_cast<RecordId>(face.rings.at(0)));
  for (std::uint32_t i = 0; i < block->half_edges.size(); i += 2) {
    const HalfEdgeRecord& primal = block->half_edges[i];
    const HalfEdgeRecord& dual = block->half_edges[i + 1];
    const Point start = point(primal.v);
    Point way = point(record(primal.nf).v);
    for (int axis = 0; axis < 3; ++axis) way[axis] = way[axis] - start[axis];
    keys.of_primal.emplace_back(CellComplex::Volume{dual.v} == CellComplex::outside, start,
                                direction_of(std::move(way)), normals.at(dual.edge));
    keys.half_edges.emplace(keys.of_primal.back(), record_id(volume, i));
    keys.vertices.emplace(start, primal.v);
  }
  return keys;
}

std::optional<RecordId> HalfEdgeMatcher::counterpart(HalfEdgeMatcher& other, RecordId half_edge) {
  const CellComplex::Volume home = home_of(half_edge);
  const Key& key = other.keys(home).of_primal.at(position_of(half_edge) / 2);
  const std::optional<RecordId> primal = look_up(keys(home).half_edges, key);
  return primal ? std::optional(*primal + half_edge % 2) : std::nullopt;
}

std::optional<RecordId> HalfEdgeMatcher::same_vertex(const HalfEdgeMatcher& other,
                                                     RecordId vertex) {
  return look_up(keys(home_of(vertex)).vertices, other.point(vertex));
}

}  // namespace polychain
