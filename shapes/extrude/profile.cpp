// Turns a 2D solid into its boundary loops and a convex decomposition. A convex face is one tile.
// Any other starts from its triangulation and loses every diagonal whose removal leaves both ends
// strictly convex (Hertel and Mehlhorn, "Fast Triangulation of Simple Polygons", 1983).
//
// Transforms at the root of the expression are applied last, so all placed copies of a solid share
// one evaluation.

#include "shapes/extrude/profile.h"

#include <cassert>
#include <numeric>
#include <tuple>
#include <utility>

#include "kernel/geometry/coordinates.h"
#include "ops/expression/access.h"
#include "shapes/checks.h"
#include "shapes/parts.h"

namespace polychain {
namespace {

using Index = std::uint32_t;

/// Joins triangles into convex polygons by removing each diagonal that neither end needs
/// (Hertel and Mehlhorn).
void add_tiles(JaggedArray<Index>& tiles, const FilteredPoints& points,
               std::span<const Triangle> triangles) {
  struct HalfEdge {
    Index from;
    Index previous;
    Index next;
    bool is_taken = false;
  };
  std::vector<HalfEdge> edges;
  std::vector<std::tuple<Index, Index, Index>> by_ends;
  for (const Triangle& corners : triangles) {
    const auto first = static_cast<Index>(edges.size());
    for (Index i = 0; i < 3; ++i) {
      edges.push_back({corners[i], first + (i + 2) % 3, first + (i + 1) % 3});
      const auto [low, high] = std::minmax(corners[i], corners[(i + 1) % 3]);
      by_ends.emplace_back(low, high, first + i);
    }
  }
  std::ranges::sort(by_ends);
  // Whether the corner at the start of `edge` is strictly convex once the diagonal is removed.
  const auto stays_convex = [&](const HalfEdge& edge, const HalfEdge& twin) {
    return points.turn(edges[edge.previous].from, edge.from, edges[edges[twin.next].next].from) > 0;
  };
  for (std::size_t i = 1; i < by_ends.size(); ++i) {
    const auto [low, high, number] = by_ends[i];
    if (low != std::get<0>(by_ends[i - 1]) || high != std::get<1>(by_ends[i - 1])) continue;
    HalfEdge& a = edges[number];
    HalfEdge& b = edges[std::get<2>(by_ends[i - 1])];
    if (!stays_convex(a, b) || !stays_convex(b, a)) continue;
    edges[a.previous].next = b.next, edges[b.next].previous = a.previous;
    edges[b.previous].next = a.next, edges[a.next].previous = b.previous;
    a.is_taken = b.is_taken = true;
  }
  for (Index first = 0; first < edges.size(); ++first) {
    if (edges[first].is_taken) continue;
    for (Index e = first; !std::exchange(edges[e].is_taken, true); e = edges[e].next) {
      tiles.items.push_back(edges[e].from);
    }
    tiles.close();
  }
}

Profile from_boundary(const Boundary& boundary) {
  std::vector<ExactPoint> points = boundary.reduced_points();
  share_denominator(points);
  Profile profile;
  profile.points = FilteredPoints(std::move(points));
  for (std::size_t f = 0; f < boundary.faces().size(); ++f) {
    const Face& face = boundary.faces()[f];
    for (Index i = 0; i < face.loop_count; ++i) {
      profile.loops.push_back(boundary.loops()[face.first_loop + i]);
      profile.is_hole.push_back(i > 0);
    }
    const auto outline = boundary.loops()[face.first_loop];
    if (face.loop_count == 1 && convex_turn(profile.points, outline) > 0) {
      profile.tiles.push_back(outline);
    } else {
      add_tiles(profile.tiles, profile.points, boundary.triangles()[f]);
    }
  }
  return profile;
}

Profile from_convex(const Surface& surface) {
  std::vector<Index> next(surface.vertices().size());
  for (std::size_t f = 0; f < surface.facets().size(); ++f) {
    next[surface.facets()[f][0]] = surface.facets()[f][1];
  }
  Profile profile;
  profile.points = FilteredPoints({surface.vertices().begin(), surface.vertices().end()});
  Index corner = surface.facets()[0][0];
  for (std::size_t i = 0; i < surface.facets().size(); ++i, corner = next[corner]) {
    profile.loops.items.push_back(corner);
  }
  profile.loops.close();
  profile.is_hole.push_back(false);
  profile.tiles = profile.loops;
  return profile;
}

Profile from_unplaced(const Solid& solid) {
  if (const SurfacePtr leaf = leaf_surface(solid); leaf && leaf->fill() == Surface::Fill::Convex) {
    Profile profile = from_convex(*leaf);
    // A Convex surface may still have collinear or repeated vertices.
    if (convex_turn(profile.points, profile.loops[0]) > 0) return profile;
  }
  return from_boundary(*boundary_of(solid));
}

}  // namespace

Profile profile_of(const Solid& solid) {
  const auto [original, placement] = peel_transforms(solid);
  if (placement.orientation() == 0) return {};
  Profile profile = from_unplaced(original);
  if (placement.is_identity()) return profile;
  std::vector<ExactPoint> points(profile.points.size());
  for (Index i = 0; i < points.size(); ++i) points[i] = image(placement, profile.points.exact(i));
  profile.points = FilteredPoints(std::move(points));
  if (placement.orientation() < 0) {
    reverse_each(profile.loops);
    reverse_each(profile.tiles);
  }
  return profile;
}

Profile subdivided(Profile profile, std::span<const int> parts) {
  assert(parts.size() == profile.loops.items.size());
  require_facet_count(std::accumulate(parts.begin(), parts.end(), 0.0), "the profile");
  std::vector<ExactPoint> points;
  points.reserve(profile.points.size());
  for (Index i = 0; i < profile.points.size(); ++i) points.push_back(profile.points.exact(i));
  JaggedArray<Index> loops;
  auto count = parts.begin();
  for (std::size_t i = 0; i < profile.loops.size(); ++i) {
    for_each_edge(profile.loops[i], [&](Index from, Index to) {
      const ExactPoint edge = difference(points[to], points[from]);
      loops.items.push_back(from);
      for (int k = 1; k < *count; ++k) {
        loops.items.push_back(static_cast<Index>(points.size()));
        points.push_back(sum(points[from], scaled(edge, ratio(k, *count))));
        make_primitive(points.back());
      }
      ++count;
    });
    loops.close();
  }
  share_denominator(points);
  profile.points = FilteredPoints(std::move(points));
  profile.loops = std::move(loops);
  return profile;
}

void add_base(JaggedArray<Index>& facets, const Profile& profile) {
  for (std::size_t i = 0; i < profile.tiles.size(); ++i) {
    facets.items.insert(facets.items.end(), profile.tiles[i].rbegin(), profile.tiles[i].rend());
    facets.close();
  }
}

void add_top(JaggedArray<Index>& facets, const Profile& profile, Index first_vertex) {
  for (std::size_t i = 0; i < profile.tiles.size(); ++i) {
    for (const Index corner : profile.tiles[i]) facets.items.push_back(first_vertex + corner);
    facets.close();
  }
}

}  // namespace polychain
