// A sweep places the profile in each cross-section of the path, and joins neighbours by sides.
// Where the profile moves ahead, that tube winds once more around each point that it passes, so its
// winding number tells the inside, however distant stretches overlap.
//
// In a bend that is tighter than the profile is wide, two sections cross, and part of the profile
// moves back. There the tube would wind negatively, and cancel what other stretches have covered.
// So each convex tile of the profile is in the tube only for the steps in which all of it advances,
// and otherwise adds the hull of its two places. Those hulls hold the walls and caps at which the
// tube ends, so the union has no gaps. They also bury the lines in which sections cross, which in a
// circular bend all but coincide, and would be slow to tell apart.
#include <algorithm>
#include <map>
#include <utility>

#include <polychain/freeform.h>

#include "kernel/geometry/coordinates.h"
#include "kernel/numeric/irrational.h"
#include "kernel/parallel/concatenate.h"
#include "kernel/surface/convex_hull.h"
#include "shapes/checks.h"
#include "shapes/extrude/profile.h"
#include "shapes/freeform/cross_sections.h"
#include "shapes/parts.h"
#include "shapes/repair/face_facets.h"

namespace polychain {
namespace {

using Index = std::uint32_t;

/// Of the step of the path. A point that advances by less might go either way after rounding.
constexpr double least_advance = 0x1p-10;

/// For each tile, whether all of it moves ahead from one section to the next.
std::vector<bool> advancing_tiles(const Profile& profile, const CrossSection& from,
                                  const CrossSection& to) {
  // A point p of the profile advances by 1 + slope . p times as much as the origin.
  const ExactPoint step = difference(to.origin, from.origin);
  const Integer below = (step[0] * step[0] + step[1] * step[1] + step[2] * step[2]) << trig_bits;
  Vec3 slope{};
  for (int k = 0; k < 2; ++k) {
    Integer above;
    for (int i = 0; i < 3; ++i) above += step[i] * (to.axes[k][i] - from.axes[k][i]);
    slope[k] = approximate(above * step[3], below);
  }
  std::vector<bool> advances(profile.tiles.size());
  for (std::size_t tile = 0; tile < advances.size(); ++tile) {
    advances[tile] = std::ranges::all_of(profile.tiles[tile], [&](Index corner) {
      return 1 + dot(slope, profile.points.centre(corner)) > least_advance;
    });
  }
  return advances;
}

struct TileEdge {
  Index from;
  Index to;
  Index tile;
  Index neighbour = no_index;  // The tile on its other side.
};

std::vector<TileEdge> tile_edges(const Profile& profile) {
  std::vector<TileEdge> edges;
  std::map<std::pair<Index, Index>, Index> tile_left_of;
  for (Index tile = 0; tile < profile.tiles.size(); ++tile) {
    for_each_edge(profile.tiles[tile], [&](Index from, Index to) {
      edges.push_back({from, to, tile});
      tile_left_of[{from, to}] = tile;
    });
  }
  for (TileEdge& edge : edges) {
    const auto twin = tile_left_of.find({edge.to, edge.from});
    if (twin != tile_left_of.end()) edge.neighbour = twin->second;
  }
  return edges;
}

/// Step i leads from section i to the next. The last section of an open path has no step, which is
/// the same as one in which no tile advances.
class SweptProfile {
 public:
  SweptProfile(const Profile& profile, std::span<const CrossSection> sections, std::size_t steps)
      : profile_(profile),
        edges_(tile_edges(profile)),
        count_(sections.size()),
        steps_(steps),
        grain_(1 + 1024 / profile.points.size()),
        advances_(count_, std::vector<bool>(profile.tiles.size())) {
    std::vector<ExactPoint> placed(count_ * profile.points.size());
    for_each_index(count_, grain_, [&](std::size_t s) {
      for (Index i = 0; i < profile.points.size(); ++i)
        placed[vertex(s, i)] = sections[s].place(profile.points.exact(i));
      if (s < steps)
        advances_[s] = advancing_tiles(profile, sections[s], sections[(s + 1) % count_]);
    });
    points_ = FilteredPoints(std::move(placed));
  }

  /// The hulls and the tube. Null stands for one without an interior.
  std::vector<SurfacePtr> surfaces() && {
    std::vector<SurfacePtr> all = concatenate(
        map_blocks(steps_, 1, [&](std::size_t step, std::size_t) { return hulls_in(step); }));
    JaggedArray<Index> facets =
        concatenate(map_blocks(count_, grain_, [&](std::size_t begin, std::size_t end) {
          JaggedArray<Index> own;
          for (std::size_t s = begin; s < end; ++s) add_caps(s, own), add_sides(s, own);
          return own;
        }));
    if (facets.empty()) return all;
    std::vector<ExactPoint> vertices = std::move(points_).extract(facets.items);
    const auto tube = std::make_shared<Surface>(3, Surface::Fill::NonZero, std::move(vertices),
                                                std::move(facets));
    all.push_back(profile_.is_convex() && steps_ == 1 ? as_convex_if_possible(tube) : tube);
    return all;
  }

 private:
  [[nodiscard]] Index vertex(std::size_t section, Index point) const {
    return static_cast<Index>(section % count_) * profile_.points.size() + point;
  }

  [[nodiscard]] std::vector<SurfacePtr> hulls_in(std::size_t step) const {
    std::vector<SurfacePtr> hulls;
    for (std::size_t tile = 0; tile < profile_.tiles.size(); ++tile) {
      if (advances_[step][tile]) continue;
      checkpoint();
      std::vector<ExactPoint> corners;
      for (const Index corner : profile_.tiles[tile]) {
        for (const std::size_t s : {step, step + 1})
          corners.push_back(points_.exact(vertex(s, corner)));
      }
      hulls.push_back(convex_hull(3, std::move(corners)));
    }
    return hulls;
  }

  /// The tiles that enter or leave the tube at a section.
  void add_caps(std::size_t section, JaggedArray<Index>& facets) const {
    const std::vector<bool>& arrives = advances_[(section + count_ - 1) % count_];
    for (std::size_t tile = 0; tile < arrives.size(); ++tile) {
      if (arrives[tile] == advances_[section][tile]) continue;
      for (const Index corner : profile_.tiles[tile])
        facets.items.push_back(vertex(section, corner));
      facets.close();
      if (!arrives[tile]) std::ranges::reverse(facets[facets.size() - 1]);
    }
  }

  void add_sides(std::size_t step, JaggedArray<Index>& facets) const {
    const std::vector<bool>& advances = advances_[step];
    for (const auto [p, q, tile, neighbour] : edges_) {
      if (!advances[tile] || (neighbour != no_index && advances[neighbour])) continue;
      add_face(
          facets, points_,
          std::array{vertex(step, p), vertex(step, q), vertex(step + 1, q), vertex(step + 1, p)});
    }
  }

  const Profile& profile_;
  std::vector<TileEdge> edges_;
  std::size_t count_;  // Of sections.
  std::size_t steps_;
  std::size_t grain_;
  std::vector<std::vector<bool>> advances_;  // By step and tile.
  FilteredPoints points_;
};

}  // namespace

Solid sweep(const Solid& profile, const std::vector<Point>& path, const SweepOptions& options) {
  require_dimension(profile, 2, 2, "sweep");
  const std::vector<CrossSection> sections = cross_sections(path, options);
  const Profile outline = profile_of(profile);
  if (outline.is_empty()) return Solid::empty(3, profile.space());
  const std::size_t steps = sections.size() - (options.closed ? 0 : 1);
  require_facet_count(2.0 * steps * outline.loops.items.size(), "the sweep");
  const MemoryCharge charge(256 * sections.size() * outline.points.size());
  std::vector<Solid> parts;
  for (SurfacePtr& surface : SweptProfile(outline, sections, steps).surfaces())
    parts.push_back(solid_or_empty(std::move(surface), 3, profile.space()));
  return union_or_empty(parts, 3, profile.space());
}

}  // namespace polychain
