#include "divide/wall.h"

#include <algorithm>

#include "divide/deal.h"
#include "divide/deferred.h"

namespace polychain {
namespace {

/// What a polygon of the wall is, as a whole.
enum class Role : std::uint8_t {
  None,      // The solid is on both sides, or on neither.
  Forward,   // The solid is inside its facet.
  Reversed,  // The solid is outside its facet.
  Mixed,     // Its parts differ, and have been written.
};

/// Sends a polygon down the decisions on its inner side, and its parts down those on its outer
/// side.
class Sorter {
 public:
  /// `leaf` is the one whose pieces are sorted, or no_index for other polygons.
  Sorter(const Scene& scene, SkinWriter& skin, const Decision& inner, const Decision& outer,
         std::uint32_t leaf)
      : scene_(scene),
        skin_(skin),
        cutter_(scene, skin.arena()),
        inner_(inner),
        outer_(outer),
        convex_leaf_(has_fill(leaf, Surface::Fill::Convex) ? leaf : no_index),
        simple_leaf_(has_fill(leaf, Surface::Fill::Simple) ? leaf : no_index) {}

  Role sort(const Polygon& polygon) { return descend(polygon, inner_, Truth::Open); }

  void write(const Polygon& polygon, Role role) {
    if (role == Role::None) skin_.lose(polygon.facet);
    if (role == Role::Forward || role == Role::Reversed)
      skin_.keep(polygon, role == Role::Reversed);
  }

 private:
  /// `inner` is open on the first descent, and its outcome on the second.
  Role descend(const Polygon& polygon, const Decision& decision, Truth inner) {
    if (decision.is_uniform())
      return arrive(polygon, decision.kind == Decision::Kind::Inside, inner);
    if (decision.kind == Decision::Kind::Deferred) {
      return enter(polygon, decision.as<DeferredDecision>(), inner);
    }
    if (decision.kind != Decision::Kind::Split) {
      return clip(polygon, decision.as<ConvexDecision>(), inner);
    }
    const auto& split = decision.as<SplitDecision>();
    if (is_own(split.facet)) {
      return descend(polygon, split.on_side(scene_.inner_side(split.facet)), inner);
    }
    const Sides halves = cutter_.split(polygon, *split.plane);
    if (!halves.is_cut()) {
      return descend(polygon, halves.below.size != 0 ? *split.below : *split.above, inner);
    }
    const Role below = descend(halves.below, *split.below, inner);
    const Role above = descend(halves.above, *split.above, inner);
    if (below == above) return below;
    write(halves.below, below);
    write(halves.above, above);
    return Role::Mixed;
  }

  Role enter(const Polygon& polygon, const DeferredDecision& deferred, Truth inner) {
    // A Simple leaf is behind its own facets, and not in front of them.
    if (scene_.facet(deferred.pieces->facet).leaf == simple_leaf_) {
      return arrive(polygon, (inner == Truth::Open) != deferred.negated, inner);
    }
    return descend(polygon, refined(scene_, deferred, skin_.arenas()), inner);
  }

  Role arrive(const Polygon& polygon, bool inside, Truth inner) {
    if (inner == Truth::Open) return descend(polygon, outer_, truth_of(inside));
    if (inner == truth_of(inside)) return Role::None;
    return inside ? Role::Reversed : Role::Forward;
  }

  /// The same for a list of facets, without recursion, since it may be long.
  Role clip(const Polygon& polygon, const ConvexDecision& decision, Truth inner) {
    const bool core_is_inside = decision.kind == Decision::Kind::Convex;
    if (is_own(decision.facets.front())) return arrive(polygon, core_is_inside, inner);

    struct Part {
      Polygon polygon;
      Role role;
      Part* next;
    };
    Part* parts = nullptr;
    Polygon core = polygon;
    for (const std::uint32_t facet : decision.facets) {
      const Sides halves = cutter_.split(core, scene_.plane(facet));
      core = halves.on_side(scene_.inner_side(facet));
      if (core.size == 0) return arrive(polygon, !core_is_inside, inner);
      if (!halves.is_cut()) continue;
      parts = Arena::scratch().keep(Part{halves.on_side(-scene_.inner_side(facet)), {}, parts});
    }
    const Role role = arrive(core, core_is_inside, inner);
    bool alike = true;
    for (Part* part = parts; part != nullptr; part = part->next) {
      part->role = arrive(part->polygon, !core_is_inside, inner);
      alike = alike && part->role == role;
    }
    if (alike) return role;
    write(core, role);
    for (const Part* part = parts; part != nullptr; part = part->next)
      write(part->polygon, part->role);
    return Role::Mixed;
  }

  /// A facet of a convex leaf lies within all the others.
  [[nodiscard]] bool is_own(std::uint32_t facet) const {
    return facet != no_index && scene_.facet(facet).leaf == convex_leaf_;
  }

  [[nodiscard]] bool has_fill(std::uint32_t leaf, Surface::Fill fill) const {
    return leaf != no_index && scene_.leaves()[leaf].surface->fill() == fill;
  }

  const Scene& scene_;
  SkinWriter& skin_;
  Cutter cutter_;
  const Decision& inner_;
  const Decision& outer_;
  std::uint32_t convex_leaf_;
  std::uint32_t simple_leaf_;
};

/// Whether two coplanar facets of one leaf lie on opposite sides of an edge that they share.
bool are_side_by_side(const Scene& scene, std::uint32_t first, std::uint32_t second) {
  if (scene.facet(first).flipped != scene.facet(second).flipped) return false;
  const FacetVertices a = scene.vertices(first);
  const FacetVertices b = scene.vertices(second);
  if (a.size() != 3 || b.size() != 3) return false;
  for (std::size_t i = 0; i < 3; ++i) {
    for (std::size_t j = 0; j < 3; ++j) {
      if (a[i] == b[(j + 1) % 3] && a[(i + 1) % 3] == b[j]) return true;
    }
  }
  return false;
}

bool may_overlap(const Scene& scene, const Piece& a, const Piece& b) {
  if (!a.box.meets(b.box)) return false;
  const std::uint32_t leaf = scene.facet(a.facet).leaf;
  if (leaf != scene.facet(b.facet).leaf) return true;
  return scene.leaves()[leaf].surface->fill() > Surface::Fill::Simple &&
         !are_side_by_side(scene, a.facet, b.facet);
}

/// Whether the pieces are better replaced by one polygon that covers them all.
bool need_covering(const Scene& scene, std::span<const Piece> pieces) {
  const auto is_of_first_leaf = [&, leaf = scene.facet(pieces[0].facet).leaf](const Piece& piece) {
    return scene.facet(piece.facet).leaf == leaf;
  };
  if (scene.leaf_of(pieces[0].facet).surface->fill() == Surface::Fill::Simple &&
      std::ranges::all_of(pieces, is_of_first_leaf)) {
    return false;
  }
  if (pieces.size() > 16) return true;
  for (std::size_t i = 1; i < pieces.size(); ++i) {
    for (const Piece& earlier : pieces.first(i)) {
      if (may_overlap(scene, earlier, pieces[i])) return true;
    }
  }
  return false;
}

Polygon covering(const Cutter& cutter, const Region& region, std::span<const Piece> pieces) {
  Bounds box = Bounds::empty();
  for (const Piece& piece : pieces) box.add(piece.box);
  Polygon polygon = cutter.covering(pieces.front().facet, box);
  for (const Path* step = region.path; step != nullptr; step = step->before) {
    polygon = cutter.split(polygon, *step->plane).on_side(step->side);
  }
  return polygon;
}

}  // namespace

void settle_wall(const Scene& scene, const Region& region, const Plane& cut,
                 std::span<const Piece> pieces, const Decision& below, const Decision& above,
                 SkinWriter& skin) {
  if (&below == &above) return skin.lose(pieces);
  const auto sorter_for = [&](std::uint32_t facet, std::uint32_t leaf) {
    return inner_side(scene, facet, cut) < 0 ? Sorter(scene, skin, below, above, leaf)
                                             : Sorter(scene, skin, above, below, leaf);
  };
  const Cutter cutter(scene, skin.arena());
  if (need_covering(scene, pieces)) {
    for (const Piece& piece : pieces) skin.lose(piece.facet);
    const Polygon wall = covering(cutter, region, pieces);
    Sorter sorter = sorter_for(wall.facet, no_index);
    return sorter.write(wall, sorter.sort(wall));
  }
  for (const Piece& piece : pieces) {
    const Arena::Scope scope(Arena::scratch());
    const Role role =
        sorter_for(piece.facet, scene.facet(piece.facet).leaf).sort(piece.polygon(cutter));
    if (role == Role::None) skin.lose({&piece, 1});
    if (role == Role::Forward || role == Role::Reversed) skin.keep(piece, role == Role::Reversed);
  }
}

}  // namespace polychain
