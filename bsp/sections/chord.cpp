// A piece meets a plane in a segment if it passes through the plane, or has an edge in it. That
// segment is then trimmed to the polygon, edge by edge. Its ends are always meetings of three
// planes, like the corners of polygons.
#include "bsp/sections/chord.h"

#include <cassert>

namespace polychain {

ChordFinder::ChordFinder(const Scene& scene, const Polygon& polygon, Arena& lasting)
    : ChordSplitter(scene, polygon.facet, lasting),
      polygon_(polygon),
      inner_sides_(Arena::scratch().allocate<std::int8_t>(polygon.size)) {
  const std::size_t size = polygon.size;
  for (std::size_t i = 0; i < size && size > 2; ++i) {
    // The corner opposite is the likeliest to be far enough from the edge for the filter.
    const std::size_t opposite = i + size / 2 + 1;
    inner_sides_[i] = static_cast<std::int8_t>(side_of(
        scene, polygon, opposite < size ? opposite : opposite - size, *polygon.corners[i].edge));
    assert(inner_sides_[i] != 0);
  }
}

bool ChordFinder::find(const Piece& piece, bool has_facet, PieceChord& chord) const {
  const Arena::Scope scope(Arena::scratch());
  return find_in_plane(piece.polygon(clipper_), has_facet, chord) && trim(chord);
}

bool ChordFinder::find_in_plane(const Polygon& source, bool has_facet, PieceChord& chord) const {
  const std::size_t size = source.size;
  const int behind = scene_.inner_side(polygon_.facet);
  auto* sides = Arena::scratch().allocate<std::int8_t>(size + 1);
  Presence reach = present_nowhere;
  for (std::size_t i = 0; i < size; ++i) {
    const int side = source.corners[i].edge == &plane_ ? 0 : side_of(scene_, source, i, plane_);
    sides[i] = static_cast<std::int8_t>(side);
    reach |= (side == behind ? present_behind : 0) | (side == -behind ? present_in_front : 0);
  }
  assert(reach != present_nowhere);
  if (!has_facet && reach == present_behind) return false;
  sides[size] = sides[0];
  chord.plane = &scene_.plane(source.facet);
  chord.facet = source.facet;
  chord.inner_side = static_cast<std::int8_t>(scene_.inner_side(source.facet));
  chord.sides = has_facet ? reach : present_around;

  const bool is_flat = size == 2;
  std::size_t count = 0;
  for (std::size_t i = 0; i < size && count < (is_flat ? 1 : 2); ++i) {
    const Corner& corner = source.corners[i];
    const Plane* edge = is_flat ? &scene_.ground() : corner.edge;
    if (sides[i] == 0) {
      // An edge in the plane cannot mark its own end.
      if (sides[i + 1] == 0) edge = source.corners[(i == 0 ? size : i) - 1].edge;
      chord.ends[count++] = {corner.approx, edge, corner.vertex};
    } else if (sides[i] + sides[i + 1] == 0) {
      const Corner& next = source.corners[i + 1 == size ? 0 : i + 1];
      chord.ends[count++] = {
          clipper_.crossing(corner.approx, next.approx, *chord.plane, *edge, plane_), edge,
          no_index};
    }
  }
  if (is_flat && count == 1) chord.ends[count++] = chord.ends[0];
  return count == 2;
}

bool ChordFinder::trim(PieceChord& chord) const {
  if (polygon_.size == 2) {
    return side_of(scene_, polygon_, 0, *chord.plane) * side_of(scene_, polygon_, 1, *chord.plane) <
           0;
  }
  // The filters alone reject most chords, which spares exact tests at the other edges.
  for (std::size_t i = 0; i < polygon_.size; ++i) {
    const Plane& edge = *polygon_.corners[i].edge;
    const int sum = edge.approximation.certain_side(chord.ends[0].approx) +
                    edge.approximation.certain_side(chord.ends[1].approx);
    if (sum == -2 * inner_sides_[i] || &edge == chord.plane) return false;
  }
  for (std::size_t i = 0; i < polygon_.size; ++i) {
    const Plane& edge = *polygon_.corners[i].edge;
    const auto [first, second] = sides_of(chord, edge);
    if (first != inner_sides_[i] && second != inner_sides_[i]) return false;
    if (first + second == 0) chord.ends[first == inner_sides_[i] ? 1 : 0] = crossing(chord, edge);
  }
  return true;
}

}  // namespace polychain
