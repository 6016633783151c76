// What the readers of mesh formats share: exact points from stored coordinates, and checks.
#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <polychain/io.h>

#include "io/text/numbers.h"
#include "io/text/words.h"
#include "kernel/geometry/point.h"
#include "kernel/parallel/parallel.h"
#include "shapes/repair/mesh_repair.h"

namespace polychain {

/// Three decimals that a NumberReader has checked.
using PointText = std::array<std::string_view, 3>;

// Each gives the same as to_exact() on Numbers, but without rationals where the numbers are short.
[[nodiscard]] ExactPoint exact_point(const PointText& point);
/// \pre The coordinates are finite. They mean their shortest decimals.
[[nodiscard]] ExactPoint exact_point(const std::array<float, 3>& point);

/// Reads three decimals from the present line.
[[nodiscard]] PointText take_point(Words& words, const NumberReader& numbers);

/// The exact forms of `point(i)` for each i below `count`, made in parallel.
template <class PointAt>
[[nodiscard]] std::vector<ExactPoint> exact_points(std::size_t count, const PointAt& point) {
  std::vector<ExactPoint> points(count);
  for_each_index(count, 1024, [&](std::size_t i) { points[i] = exact_point(point(i)); });
  return points;
}

/// Adds an object: the faces of `mesh` that `object` names, under a map that is not singular.
void append_object(PolygonSoup& soup, const PolygonSoup& mesh, SoupObject object,
                   const Affine& map);

/// Adds the triangles of a strip. Those that only join two strips, by repeating a corner, are none.
void append_strip(JaggedArray<std::uint32_t>& faces, std::span<const std::uint32_t> strip);

/// The centre of the box around the points that faces use, but for those of negative objects; the
/// origin if there are none.
[[nodiscard]] Point box_centre(const PolygonSoup& soup);

/// The number of faces that a mesh may have. It may have three times as many vertices.
[[nodiscard]] std::size_t most_faces(const Limits& limits);
/// Whether a mesh may have this many faces, and vertices.
[[nodiscard]] bool is_within(const Limits& limits, std::size_t faces, std::size_t vertices = 0);
/// The message for a mesh that fails is_within().
[[nodiscard]] std::string too_many_facets(const Limits& limits);

/// \throws InputError if the file `name` has points but no faces.
void refuse_point_cloud(const PolygonSoup& soup, const std::string& name);

/// The message for a vertex index that is out of range. Indices start at `first`.
[[nodiscard]] std::string bad_index(long long index, std::size_t vertex_count, int first = 0);

}  // namespace polychain
