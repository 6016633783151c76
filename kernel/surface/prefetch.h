// The vertices of a large mesh are scattered in memory, so a pass over its facets mostly waits for
// them, unless it asks ahead.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "kernel/surface/surface.h"

namespace polychain {

inline constexpr std::size_t prefetch_distance = 24;

/// For a pass that is at list i of `lists`, each of which has at least three numbers of `points`.
template <class Lists, class Points>
[[gnu::always_inline]] inline void prefetch_ahead(const Lists& lists, const Points& points,
                                                  std::size_t i) {
  if (i + prefetch_distance >= lists.size()) return;
  for (std::size_t k = 0; k < 3; ++k) __builtin_prefetch(&points[lists[i + prefetch_distance][k]]);
}

/// \pre The surface is 3D.
[[gnu::always_inline]] inline void prefetch_ahead(const Surface& surface, std::size_t facet) {
  prefetch_ahead(surface.facets(), surface.approximations(), facet);
}

}  // namespace polychain
