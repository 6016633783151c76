// Classifies pieces against a splitter: by their boxes if possible, and otherwise by their corners.
#pragma once

#include <algorithm>
#include <array>
#include <functional>
#include <span>
#include <vector>

#include "bsp/facets/region.h"
#include "kernel/parallel/per_thread.h"

namespace polychain {

/// +1 if the box is certainly above the plane, -1 if below, otherwise 0.
[[nodiscard]] inline int certain_side(const FloatBox& box, const Plane& plane) {
  if (plane.kind() != Plane::Kind::Axis) return box.certain_side(plane.approximation);
  return static_cast<int>(box.low[plane.axis()] >= plane.position()) -
         static_cast<int>(box.high[plane.axis()] <= plane.position());
}

/// The pieces of one operand on one side of a splitter, and their box. The caller provides the
/// room.
struct SideList {
  Piece* pieces = nullptr;
  std::size_t size = 0;
  FloatBox box = FloatBox::empty();

  void add(const Piece& piece) {
    pieces[size++] = piece;
    box.add(piece.box);
  }
};

/// An operand's side lists, below and above, and the pieces that their boxes left undecided. Each
/// list has room for all of those.
struct Classification {
  std::array<SideList, 2> lists;
  std::span<std::reference_wrapper<const Piece>> undecided;
};

/// Classifies the pieces whose boxes miss the plane. The lists are in this thread's scratch arena.
[[nodiscard]] Classification classify_by_boxes(std::span<const Piece> pieces, const Plane& plane);

/// A region with at least this many pieces is classified in parallel.
inline constexpr std::size_t pieces_worth_tasks = 8192;

/// The same in parallel, for each operand whose own box meets the plane. The entries of the other
/// operands are empty.
[[nodiscard]] std::span<Classification> classify_by_boxes(std::span<const Operand> operands,
                                                          const Plane& plane);

/// Starts to load the corners of a piece. Those of a region lie all over the memory.
inline void prefetch_corners(const Scene& scene, const Piece& piece) {
  if (piece.corners != nullptr) {
    for (std::size_t i = 0; i < 4; ++i)
      __builtin_prefetch(piece.corners + std::min<std::size_t>(i, piece.size - 1));
    return;
  }
  const FacetVertices vertices = scene.vertices(piece.facet);
  __builtin_prefetch(&scene.approx(vertices[0]));
  __builtin_prefetch(&scene.approx(vertices[vertices.size() / 2]));
}

/// The same for all that splitting a piece needs, which for a whole facet includes the planes of
/// its neighbours.
void prefetch_polygon(const Scene& scene, const Piece& piece);

/// The parts of a piece below and above a plane. It has neither if it lies in that plane.
struct SplitPiece {
  std::array<Piece, 2> parts;
  std::array<bool, 2> has;
};

/// Classifies a piece exactly, and splits it if it crosses the plane.
[[nodiscard]] SplitPiece split_piece(const Scene& scene, const Clipper& clipper, const Plane& plane,
                                     const Piece& piece);

/// The same for all undecided pieces, in their order and in parallel. The result is in this
/// thread's scratch arena, and its corners in the arenas that are added to `corners`.
[[nodiscard]] const SplitPiece* split_undecided(const Scene& scene, const Plane& plane,
                                                std::span<const Classification> classes,
                                                PerThread<Arena>& lasting,
                                                std::vector<Arena>& corners);

/// Adds the parts of the undecided pieces to the lists. `split_of(piece)` gives them, and
/// `in_plane(piece)` is called for a piece that has none.
template <class SplitOf, class InPlane>
void add_undecided(Classification& classes, const SplitOf& split_of, const InPlane& in_plane) {
  for (const Piece& piece : classes.undecided) {
    const SplitPiece& split = split_of(piece);
    if (split.has[0]) classes.lists[0].add(split.parts[0]);
    if (split.has[1]) classes.lists[1].add(split.parts[1]);
    if (!split.has[0] && !split.has[1]) in_plane(piece);
  }
}

/// Splits the undecided pieces, and adds their parts.
template <class InPlane>
void classify_by_corners(const Scene& scene, const Clipper& clipper, const Plane& plane,
                         Classification& classes, const InPlane& in_plane) {
  for (const Piece& piece : classes.undecided) prefetch_polygon(scene, piece);
  add_undecided(
      classes, [&](const Piece& piece) { return split_piece(scene, clipper, plane, piece); },
      in_plane);
}

/// The side of `plane` on which an instance lies, next to one of its facets.
/// \pre The facet lies in `plane`. That may be of another kind than the facet's own plane, and face
/// either way.
[[nodiscard]] inline int inner_side(const Scene& scene, std::uint32_t facet, const Plane& plane) {
  const bool is_aligned =
      dot(plane.approximation.normal, scene.plane(facet).approximation.normal) > 0;
  return is_aligned ? scene.inner_side(facet) : -scene.inner_side(facet);
}

}  // namespace polychain
