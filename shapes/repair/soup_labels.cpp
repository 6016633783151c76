#include "shapes/repair/soup_labels.h"

#include <algorithm>
#include <unordered_map>
#include <utility>

#include "kernel/parallel/bulk.h"
#include "shapes/parts.h"

namespace polychain {

void label_faces(PolygonSoup& soup, std::size_t first_face, const Label& label) {
  if (label.empty()) return;
  soup.face_labels.resize(first_face);
  soup.face_labels.resize(soup.faces.size(), soup.labels.number(label));
}

SoupLabels::SoupLabels(const PolygonSoup& soup) : face_labels_(soup.face_labels) {
  if (face_labels_.empty()) return;
  face_labels_.resize(soup.faces.size());
  labels_ = keep_used(soup.labels.labels(), face_labels_);
  if (!are_mixed()) return;
  const auto centre_of = [&](std::size_t i) { return to_interval(soup.points[i]).centre; };
  faces_ = {tabulate(soup.points.size(), centre_of), soup.faces};
}

void SoupLabels::apply_to(std::span<Solid> parts) const {
  if (labels_.empty()) return;
  if (!are_mixed()) {
    for (Solid& part : parts) part = labelled(part, labels_.front());
    return;
  }
  Polygons facets;
  double reach = 0;
  for (const Solid& part : parts) {
    const SurfacePtr surface = leaf_surface(part);
    if (!surface) continue;
    const auto first = static_cast<std::uint32_t>(facets.points.size());
    for (const IntervalPoint& point : surface->approximations()) {
      facets.points.push_back(point.centre);
      reach = std::max(reach, max_norm(point.centre));
    }
    for (std::size_t f = 0; f < surface->facets().size(); ++f) {
      for (const std::uint32_t v : surface->facets()[f]) facets.corners.items.push_back(first + v);
      facets.corners.close();
    }
  }
  const std::vector<std::uint32_t> sources = nearest_polygons(faces_, facets, 0x1p-40 * reach);
  auto source = sources.begin();
  std::vector<std::uint32_t> numbers(labels_.size() + 1, no_index);  // The last is for no source.
  for (Solid& part : parts) {
    const SurfacePtr surface = leaf_surface(part);
    if (!surface) continue;
    Labelling labelling;
    std::vector<std::size_t> used;
    for (std::size_t f = 0; f < surface->facets().size(); ++f, ++source) {
      const std::size_t label = *source == no_index ? labels_.size() : face_labels_[*source];
      if (numbers[label] == no_index) {
        numbers[label] = static_cast<std::uint32_t>(used.size());
        used.push_back(label);
        labelling.labels.push_back(label < labels_.size() ? labels_[label] : Label());
      }
      labelling.facet_labels.push_back(numbers[label]);
    }
    for (const std::size_t label : used) numbers[label] = no_index;
    part = used.size() == 1 ? labelled(part, labelling.labels.front())
                            : with_labels(part, labelled_facets(surface, std::move(labelling)));
  }
}

}  // namespace polychain
