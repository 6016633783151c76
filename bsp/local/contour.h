// A closed mesh as it is seen along one direction, to which none of its facets is parallel.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "bsp/scene/scene.h"

namespace polychain {

/// The edges of the contour are those between a front facet and a back facet.
struct Contour {
  std::vector<std::uint8_t> is_front;  ///< By facet: whether it faces the viewer.
  /// By vertex: whether it is on the contour, and its facets certainly make a disc (star.h).
  std::vector<std::uint8_t> is_disc;
  /// For each set of contour edges that such vertices connect, a facet on one of them.
  std::vector<std::uint32_t> samples;
};

/// Nothing if a facet happens to be parallel to the direction, which hardly any model aligns with.
/// \pre The scene is lone and not placed, and its surface has paired edges.
[[nodiscard]] std::optional<Contour> contour_of(const Scene& scene);

}  // namespace polychain
