// The labels of a solid without its expression, for files and databases.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "ops/expression/node.h"
#include "ops/labels/labelled_boundary.h"

namespace polychain {

struct PortableLabels {
  std::vector<Label> labels;
  // Exact triangles that tile the faces. There are none if the whole solid has one label.
  std::vector<ExactPoint> points{};
  std::vector<Triangle> triangles{};
  std::vector<std::uint32_t> triangle_labels{};
};

[[nodiscard]] PortableLabels to_portable(const LabelledBoundary& faces);

/// False if a solid has several labels, but no boundary to hold them: it is unbounded, or neither
/// 2D nor 3D.
[[nodiscard]] bool can_keep_labels(const Solid& solid);

/// Nothing if no face has a label, or unless can_keep_labels().
[[nodiscard]] std::optional<PortableLabels> portable_labels(const Solid& solid);

/// A labelled expression for the solid that the triangles bound, or in 2D cover.
/// \throws InputError if a name, an index or a point is malformed, if a triangle has no area, or
/// unless they are closed; LimitError.
[[nodiscard]] NodePtr expression_of(PortableLabels labels, int dimension);

/// Triangles that are not those of the solid's faces leave it with wrong labels, but no worse.
/// \throws What expression_of() does.
[[nodiscard]] Solid with_labels(const Solid& solid, PortableLabels labels);

}  // namespace polychain
