// The parallel form counts each batch of pieces first, gives it its own range of the side lists,
// and then fills those ranges. So the lists keep the order of the input at any number of threads.
#include "bsp/facets/classify.h"

#include <vector>

#include "kernel/parallel/parallel.h"

namespace polychain {
namespace {

/// How many pieces are below, undecided and above.
using Counts = std::array<std::size_t, 3>;

Counts count_sides(std::span<const Piece> pieces, const Plane& shared) {
  const Plane plane = shared.without_exact();
  std::size_t below = 0;
  std::size_t above = 0;
  for (const Piece& piece : pieces) {
    const int side = certain_side(piece.box, plane);
    below += side < 0 ? 1 : 0;
    above += side > 0 ? 1 : 0;
  }
  return {below, pieces.size() - below - above, above};
}

Classification with_room(const Counts& counts) {
  Arena& scratch = Arena::scratch();
  const auto [below, undecided, above] = counts;
  return {{SideList{scratch.allocate<Piece>(below + undecided)},
           SideList{scratch.allocate<Piece>(above + undecided)}},
          {scratch.allocate<std::reference_wrapper<const Piece>>(undecided), 0}};
}

void add_all(Classification& classes, std::span<const Piece> pieces, const Plane& shared) {
  const Plane plane = shared.without_exact();  // A copy, which storing a piece cannot change.
  auto* undecided = classes.undecided.data();
  auto [below, above] = classes.lists;  // Local, so that the boxes stay in registers.
  for (const Piece& piece : pieces) {
    const int side = certain_side(piece.box, plane);
    if (side < 0) {
      below.add(piece);
    } else if (side > 0) {
      above.add(piece);
    } else {
      *undecided++ = piece;
    }
  }
  classes = {{below, above}, {classes.undecided.data(), undecided}};
}

/// Some pieces of one operand, for one task.
struct Batch {
  std::size_t operand;
  std::span<const Piece> pieces;
  Counts counts{};
  Classification classes{};
};

/// +1 or -1 if the filter shows all vertices of a facet to be on that side of a plane, otherwise 0.
int certain_side_of_facet(const Scene& scene, std::uint32_t facet, const ApproximatePlane& plane) {
  const FacetVertices vertices = scene.vertices(facet);
  std::ptrdiff_t sum = 0;
  for (std::size_t i = 0; i < vertices.size(); ++i)
    sum += plane.certain_side(scene.approx(vertices[i]));
  return static_cast<int>(sum == std::ssize(vertices)) -
         static_cast<int>(-sum == std::ssize(vertices));
}

}  // namespace

Classification classify_by_boxes(std::span<const Piece> pieces, const Plane& plane) {
  // A counting pass halves the memory for the lists, which pays only for many pieces.
  Classification classes =
      with_room(pieces.size() > 512 ? count_sides(pieces, plane) : Counts{0, pieces.size(), 0});
  add_all(classes, pieces, plane);
  return classes;
}

std::span<Classification> classify_by_boxes(std::span<const Operand> operands, const Plane& plane) {
  constexpr std::size_t grain = 1024;
  std::vector<Batch> batches;
  std::size_t total = 0;
  for (std::size_t i = 0; i < operands.size(); ++i) {
    if (certain_side(operands[i].box, plane) != 0) continue;
    const auto pieces = operands[i].pieces;
    total += pieces.size();
    for (std::size_t begin = 0; begin < pieces.size(); begin += grain) {
      batches.push_back({i, pieces.subspan(begin, std::min(grain, pieces.size() - begin))});
    }
  }
  const std::size_t batches_per_task = 1 + grain * batches.size() / (total + 1);
  for_each_index(batches.size(), batches_per_task,
                 [&](std::size_t i) { batches[i].counts = count_sides(batches[i].pieces, plane); });

  const std::span results(Arena::scratch().allocate<Classification>(operands.size()),
                          operands.size());
  std::ranges::fill(results, Classification{});
  for (auto batch = batches.begin(); batch != batches.end();) {
    const std::size_t operand = batch->operand;
    Counts sums{};
    for (auto own = batch; own != batches.end() && own->operand == operand; ++own) {
      for (std::size_t k = 0; k < 3; ++k) sums[k] += own->counts[k];
    }
    Classification& classes = results[operand] = with_room(sums);
    for (; batch != batches.end() && batch->operand == operand; ++batch) {
      auto& [below, above] = classes.lists;
      batch->classes = {{SideList{below.pieces + below.size}, SideList{above.pieces + above.size}},
                        classes.undecided.last(0)};
      below.size += batch->counts[0];
      above.size += batch->counts[2];
      classes.undecided = {classes.undecided.data(), classes.undecided.size() + batch->counts[1]};
    }
  }
  for_each_index(batches.size(), batches_per_task,
                 [&](std::size_t i) { add_all(batches[i].classes, batches[i].pieces, plane); });
  for (const Batch& batch : batches) {
    for (std::size_t side = 0; side < 2; ++side) {
      results[batch.operand].lists[side].box.add(batch.classes.lists[side].box);
    }
  }
  return results;
}

void prefetch_polygon(const Scene& scene, const Piece& piece) {
  prefetch_corners(scene, piece);
  if (piece.corners != nullptr || scene.dimension() == 2) return;
  __builtin_prefetch(&scene.plane(piece.facet));
  const Scene::PlacedInstance& instance = scene.instance_of(piece.facet);
  for (const std::uint32_t other :
       instance.surface->neighbours(piece.facet - instance.first_facet)) {
    if (other != no_index) __builtin_prefetch(&scene.plane(instance.first_facet + other));
  }
}

SplitPiece split_piece(const Scene& scene, const Clipper& clipper, const Plane& plane,
                       const Piece& piece) {
  // A box is as sharp as the vertices against an axis plane, but not against a slanting one.
  if (plane.kind() != Plane::Kind::Axis) {
    if (&scene.plane(piece.facet) == &plane) return {};
    const int side = piece.corners == nullptr
                         ? certain_side_of_facet(scene, piece.facet, plane.approximation)
                         : 0;
    if (side != 0) return {{piece, piece}, {side<0, side> 0}};
  }
  const Polygon polygon = piece.polygon(clipper);
  const Sides halves = clipper.split(polygon, plane);
  if (halves.is_split()) {
    return {{Piece::part(halves.below, piece.proof), Piece::part(halves.above, piece.proof)},
            {true, true}};
  }
  const Piece whole = piece.approached(polygon);
  return {{whole, whole}, {halves.below.size != 0, halves.above.size != 0}};
}

const SplitPiece* split_undecided(const Scene& scene, const Plane& plane,
                                  std::span<const Classification> classes,
                                  PerThread<Arena>& lasting, std::vector<Arena>& corners) {
  constexpr std::size_t grain = 256;
  std::vector<std::reference_wrapper<const Piece>> pieces;
  for (const Classification& own : classes)
    pieces.insert(pieces.end(), own.undecided.begin(), own.undecided.end());
  auto* splits = Arena::scratch().allocate<SplitPiece>(pieces.size());
  corners.resize((pieces.size() + grain - 1) / grain);
  for_each_block(pieces.size(), grain, [&](std::size_t begin, std::size_t end) {
    const Clipper clipper(scene, lasting.local(), corners[begin / grain]);
    for (std::size_t i = begin; i < end; ++i) prefetch_polygon(scene, pieces[i]);
    for (std::size_t i = begin; i < end; ++i)
      splits[i] = split_piece(scene, clipper, plane, pieces[i]);
  });
  return splits;
}

}  // namespace polychain
