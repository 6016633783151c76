// Makes a solid from the polygons that a file or a caller lists, and repairs them if need be.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include <polychain/holes.h>
#include <polychain/solid.h>

#include "kernel/geometry/point.h"
#include "kernel/support/jagged_array.h"
#include "kernel/surface/surface.h"
#include "ops/labels/labelling.h"
#include "shapes/repair/repairs.h"

namespace polychain {

/// Consecutive faces that enclose a solid of their own, under the fill rule.
struct SoupObject {
  std::size_t first_face;
  std::size_t end_face;
  std::size_t group = 0;     ///< The objects of a group follow each other.
  bool is_negative = false;  ///< It is cut from the objects before it in its group.
};

/// Faces are counter-clockwise seen from outside. They need not be planar or convex, and points
/// may repeat or go unused.
struct PolygonSoup {
  std::vector<ExactPoint> points;
  JaggedArray<std::uint32_t> faces;
  Surface::Fill fill = Surface::Fill::NonZero;
  std::vector<SoupObject> objects{};  ///< They unite. Without any, all faces are one.
  Holes holes = Holes::Small;
  bool fills_planar_holes = false;  ///< Whether those count as small, whatever their size.
  LabelTable labels{};
  std::vector<std::uint32_t> face_labels{};  ///< Numbers in `labels`. Those after its end are 0.
};

struct RepairedSolid {
  Solid solid;
  Repairs repairs;
};

/// The points that the soup encloses by its fill rule, after these repairs: degenerate and
/// duplicate faces are dropped, two-sided ones count once, seams that only rounding left open are
/// welded, holes are treated as the soup says, and flipped faces are turned.
/// \throws InputError for an index out of range, or for holes that stay, with their count and the
/// place of one; LimitError if a coordinate is beyond max_coordinate.
[[nodiscard]] RepairedSolid repair_soup(PolygonSoup soup, const Space& space);

/// The same, but tells `warn` (if that is set) of each kind of repair, and of faces that turn out
/// to enclose nothing.
[[nodiscard]] Solid solid_from_soup(PolygonSoup soup, const Space& space,
                                    const std::function<void(const std::string&)>& warn);

/// Whether some faces may only take away from the solid, so that their corners lie outside it.
[[nodiscard]] bool may_have_void_faces(const PolygonSoup& soup);

}  // namespace polychain
