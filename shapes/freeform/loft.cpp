// A loft is one surface: the tiles of its first and last profiles, and between each two profiles
// the sides that correspondence.h chooses. It adds no vertex and rounds nothing.
//
// Sides may cross where the profiles differ much. The inside is where the winding number is
// positive, so a hole that leaves its outline cuts a notch, and adds nothing outside.
#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include <polychain/freeform.h>

#include "kernel/geometry/coordinates.h"
#include "kernel/parallel/concatenate.h"
#include "ops/expression/access.h"
#include "shapes/checks.h"
#include "shapes/freeform/correspondence.h"
#include "shapes/parts.h"
#include "shapes/repair/face_facets.h"
#include "shapes/repair/repairs.h"

namespace polychain {
namespace {

using Index = std::uint32_t;

void check_stack(const std::vector<Solid>& profiles, const std::vector<Number>& heights) {
  if (profiles.size() < 2) throw InputError("a loft needs at least two profiles");
  if (heights.size() != profiles.size()) {
    throw InputError(fmt::format("a loft of {} profiles needs as many heights, not {}",
                                 profiles.size(), heights.size()));
  }
  for (std::size_t i = 0; i < profiles.size(); ++i) {
    require_dimension(profiles[i], 2, 2, "loft");
    require_compatible(profiles.front(), profiles[i]);
    if (i > 0 && heights[i] <= heights[i - 1])
      throw InputError(fmt::format("profile {} of a loft is not higher than the one before", i));
  }
}

std::string parts_and_holes(const Profile& profile) {
  const auto holes = static_cast<std::size_t>(std::ranges::count(profile.is_hole, true));
  return count_of(profile.loops.size() - holes, "part") + " with " + count_of(holes, "hole");
}

/// The profiles, with their points at their heights and numbered one after the other.
struct ProfileStack {
  ProfileStack(const std::vector<Solid>& solids, const std::vector<Number>& heights)
      : profiles(map_blocks(solids.size(), 1,
                            [&](std::size_t i, std::size_t) { return profile_of(solids[i]); })),
        starts(
            offsets_of(solids.size(), [&](std::size_t i) { return profiles[i].points.size(); })) {
    require_facet_count(2.0 * starts.back(), "the loft");
    std::vector<ExactPoint> raised(starts.back());
    for_each_index(profiles.size(), 1, [&](std::size_t i) {
      const ExactPoint rise = to_exact(Point{0, 0, heights[i]});
      for (Index v = 0; v < profiles[i].points.size(); ++v)
        raised[starts[i] + v] = sum(profiles[i].points.exact(v), rise);
    });
    points = FilteredPoints(std::move(raised));
  }

  /// The sides between a profile and the next.
  [[nodiscard]] JaggedArray<Index> sides_above(std::size_t i) const {
    const Profile& lower = profiles[i];
    const Profile& upper = profiles[i + 1];
    const std::optional<std::vector<Counterparts>> pairs = match_loops(lower, upper);
    if (!pairs) {
      throw InputError(fmt::format(
          "a loft needs the same parts and holes in each profile, but profile {} has {}, and the "
          "next has {}{}",
          i, parts_and_holes(lower), parts_and_holes(upper),
          parts_and_holes(lower) == parts_and_holes(upper) ? " in other places" : ""));
    }
    const auto below = static_cast<Index>(starts[i]);
    const auto above = static_cast<Index>(starts[i + 1]);
    JaggedArray<Index> sides;
    for (const Counterparts loops : *pairs) {
      const std::vector<Counterparts> joins = match_vertices(lower, upper, loops);
      for (std::size_t k = 1; k < joins.size(); ++k) {
        add_face(sides, points,
                 std::array{below + joins[k - 1][0], below + joins[k][0], above + joins[k][1],
                            above + joins[k - 1][1]});
      }
    }
    return sides;
  }

  std::vector<Profile> profiles;
  std::vector<std::size_t> starts;
  FilteredPoints points;
};

}  // namespace

Solid loft(const std::vector<Solid>& profiles, const std::vector<Number>& heights) {
  check_stack(profiles, heights);
  ProfileStack stack(profiles, heights);
  const std::size_t last = profiles.size() - 1;
  JaggedArray<Index> facets = concatenate(
      map_blocks(last, 1, [&](std::size_t i, std::size_t) { return stack.sides_above(i); }));
  if (facets.empty()) return Solid::empty(3, profiles.front().space());
  add_base(facets, stack.profiles.front());
  add_top(facets, stack.profiles.back(), static_cast<Index>(stack.starts[last]));
  // Each layer between convex profiles is their hull, so nothing crosses.
  const bool are_convex = std::ranges::all_of(stack.profiles, &Profile::is_convex);
  std::vector<ExactPoint> vertices = std::move(stack.points).extract(facets.items);
  auto surface =
      std::make_shared<Surface>(3, are_convex ? Surface::Fill::Simple : Surface::Fill::Positive,
                                std::move(vertices), std::move(facets));
  return solid_from(are_convex ? as_convex_if_possible(surface) : surface,
                    profiles.front().space());
}

}  // namespace polychain
