// Filters that prove triangles apart, in doubles. Where one answers false, nothing is known.
#pragma once

#include <span>

#include "brep/crossings/pair_tree.h"
#include "brep/crossings/spacing.h"

namespace polychain {

/// Whether every point of `p` is farther than `distance` from every point of `q`.
/// Rounding in doubles may shorten that by 2^-49 of their size together.
[[nodiscard]] bool are_farther_than(const TrianglePoints& p, const TrianglePoints& q,
                                    double distance);

// The next three hold for any points that round to the given vertices: the exact ones, the binary
// values, and their shortest decimals.

[[nodiscard]] bool certainly_has_area(const TrianglePoints& p, Precision precision);

/// Whether two triangles meet at most in a vertex or an edge that they share.
[[nodiscard]] bool are_certainly_apart(std::span<const Vec3> vertices, const Triangle& s,
                                       const Triangle& t, Precision precision);

/// The same for an edge, which may be one vertex, and a triangle that does not have all of it.
[[nodiscard]] bool is_certainly_clear(std::span<const Vec3> vertices, const Edge& edge,
                                      const Triangle& s, Precision precision);

}  // namespace polychain
