// The labels of a soup's faces, and how they get onto the facets that its repair makes.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "ops/labels/nearest_polygon.h"
#include "shapes/repair/mesh_repair.h"

namespace polychain {

/// Gives the label to the faces of a soup from `first_face` on.
void label_faces(PolygonSoup& soup, std::size_t first_face, const Label& label);

/// What has to be remembered of a soup, which the repair uses up.
class SoupLabels {
 public:
  /// \pre The indices are in range.
  explicit SoupLabels(const PolygonSoup& soup);

  /// Then facets must not be merged, since each can have only one label.
  [[nodiscard]] bool are_mixed() const { return labels_.size() > 1; }
  /// Gives each facet the label of the face that it comes from, or of the nearest that was mended.
  /// \param parts Each is one surface, or empty.
  void apply_to(std::span<Solid> parts) const;

 private:
  std::vector<Label> labels_;
  std::vector<std::uint32_t> face_labels_;
  Polygons faces_;
};

}  // namespace polychain
