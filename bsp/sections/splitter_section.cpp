// The pieces that lie in a splitter belong to neither half, so they are settled in the whole
// region. Fragments must not overlap. Where the pieces might, or are many, one polygon that covers
// them all is settled in their place.
#include <algorithm>
#include <cassert>

#include "bsp/facets/classify.h"
#include "bsp/sections/section.h"

namespace polychain {
namespace {

/// Each piece that is settled alone costs a pass over the region.
constexpr std::size_t most_settled_alone = 4;
/// Each chord is trimmed by all edges of its polygon.
constexpr std::size_t most_corners_alone = 64;

/// Whether two coplanar facets of one instance lie on opposite sides of an edge that they share, or
/// in 2D, of a vertex.
bool are_side_by_side(const Scene& scene, std::uint32_t first, std::uint32_t second) {
  if (scene.facet(first).flipped != scene.facet(second).flipped) return false;
  const FacetVertices a = scene.vertices(first);
  const FacetVertices b = scene.vertices(second);
  if (a.size() == 2) return a[0] == b[1] || a[1] == b[0];
  if (a.size() != 3 || b.size() != 3) return false;
  for (std::size_t i = 0; i < 3; ++i) {
    for (std::size_t j = 0; j < 3; ++j) {
      if (a[i] == b[(j + 1) % 3] && a[(i + 1) % 3] == b[j]) return true;
    }
  }
  return false;
}

bool need_covering(const Scene& scene, std::span<const Piece> pieces) {
  if (pieces.size() > most_settled_alone) return true;
  for (std::size_t i = 0; i < pieces.size(); ++i) {
    if (pieces[i].size > most_corners_alone) return true;
    for (const Piece& earlier : pieces.first(i)) {
      if (may_overlap(scene, earlier, pieces[i])) return true;
    }
  }
  return false;
}

/// A polygon in the splitter that covers all the pieces, clipped to the region.
Polygon covering(const Clipper& clipper, const Region& region, std::span<const Piece> pieces) {
  FloatBox box = FloatBox::empty();
  for (const Piece& piece : pieces) box.add(piece.box);
  Polygon polygon = clipper.covering(pieces.front().facet, box);
  for (const Path* step = region.path; step != nullptr; step = step->before) {
    polygon = clipper.split(polygon, *step->plane).on_side(step->side);
  }
  assert(polygon.size != 0);
  return polygon;
}

/// `owner` is the instance that the polygon is a piece of, or no_index.
Role settle_in_region(const Scene& scene, const Region& region, const Polygon& polygon,
                      std::uint32_t owner, FragmentWriter& fragments) {
  Arena& scratch = Arena::scratch();
  const Arena::Scope scope(scratch);
  const Plane& plane = scene.plane(polygon.facet);
  const FloatBox box = polygon.box();
  const auto is_near = [&](const FloatBox& other) {
    return box.meets(other) && other.certain_side(plane.approximation) == 0;
  };
  const std::size_t count = region.operands.size();
  const Surroundings around = Surroundings::in(region);
  const std::span presences = around.presences;
  const auto** next = scratch.allocate<const Piece*>(region.piece_count);
  for (std::size_t i = 0; i < count; ++i) {
    const Operand& operand = region.operands[i];
    const Scene::PlacedInstance& instance = scene.instances()[operand.instance];
    around.near[i] = {};
    if (operand.instance == owner && instance.surface->fill() <= Surface::Fill::Simple) {
      presences[i] = only(present_behind);
      continue;
    }
    presences[i] = is_near(instance.box) ? alike_on_both_sides : only(present_nowhere);
    if (!is_near(operand.box)) continue;
    const Piece** const first = next;
    for (const Piece& piece : operand.pieces) {
      if (!is_near(piece.box)) continue;
      if (&scene.plane(piece.facet) == &plane) {
        presences[i] = any_presence;
      } else {
        *next++ = &piece;
      }
    }
    around.near[i] = {first, next};
  }
  return settle_by_chords(scene, polygon, simplify(sided(region.formula), presences), around,
                          fragments);
}

}  // namespace

bool may_overlap(const Scene& scene, const Piece& a, const Piece& b) {
  if (!a.box.meets(b.box)) return false;
  const std::uint32_t instance = scene.facet(a.facet).instance;
  if (instance != scene.facet(b.facet).instance) return true;
  return scene.instances()[instance].surface->fill() > Surface::Fill::Simple &&
         !are_side_by_side(scene, a.facet, b.facet);
}

void settle_splitter(const Scene& scene, const Region& region, std::span<const Piece> pieces,
                     FragmentWriter& fragments) {
  assert(!pieces.empty());
  const Arena::Scope scope(Arena::scratch());
  const Clipper clipper(scene, fragments.arena());
  if (need_covering(scene, pieces)) {
    for (const Piece& piece : pieces) fragments.lose(piece.facet);
    const Polygon cover = covering(clipper, region, pieces);
    return write(fragments, cover, settle_in_region(scene, region, cover, no_index, fragments));
  }
  for (const Piece& piece : pieces) {
    const std::uint32_t owner = scene.facet(piece.facet).instance;
    write(fragments, piece,
          settle_in_region(scene, region, piece.polygon(clipper), owner, fragments));
  }
}

}  // namespace polychain
