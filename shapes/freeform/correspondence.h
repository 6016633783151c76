// Which loops and vertices of two profiles a loft joins.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "shapes/extrude/profile.h"

namespace polychain {

/// A loop or a point of the lower profile, and one of the upper.
using Counterparts = std::array<std::uint32_t, 2>;

/// Pairs each outer loop with an outer loop, and each of its holes with a hole of that. Nothing if
/// the counts do not allow it.
[[nodiscard]] std::optional<std::vector<Counterparts>> match_loops(const Profile& lower,
                                                                   const Profile& upper);

/// Pairs of points, once around two loops and back to the first pair. Each step goes on by one
/// vertex in either loop, or in both.
[[nodiscard]] std::vector<Counterparts> match_vertices(const Profile& lower, const Profile& upper,
                                                       Counterparts loops);

}  // namespace polychain
