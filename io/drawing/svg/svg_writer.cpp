// Writes a 2D solid as the W3C's Scalable Vector Graphics (SVG) 1.1: one path per object or
// label, in millimetres.
#include <utility>

#include <fmt/format.h>

#include "brep/assembly/faces.h"
#include "io/drawing/drawing.h"
#include "io/mesh/materials.h"
#include "io/mesh/mesh_formats.h"
#include "io/output/mesh_output.h"
#include "kernel/geometry/double_box.h"

namespace polychain {
namespace {

/// SVG has y downwards. Subtracting from zero, unlike negating, never gives -0.
double flipped(double y) { return 0.0 - y; }

/// The `d` attribute of a path. Holes run against their outlines, so either fill rule will do.
std::string path_data(const RoundedOutline& outline) {
  std::string data;
  for (std::size_t i = 0; i < outline.loops.size(); ++i) {
    const char* command = i == 0 ? "M " : "\nM ";
    for (const std::uint32_t vertex : outline.loops[i]) {
      data += std::exchange(command, " L ");
      append_number(data, outline.vertices[vertex][0]);
      data += ' ';
      append_number(data, flipped(outline.vertices[vertex][1]));
    }
    data += " Z";
  }
  return data;
}

/// Some faces as a boundary of their own.
Boundary part_of(const Boundary& boundary, std::span<const std::uint32_t> faces) {
  FaceList list;
  for (const std::uint32_t i : faces) list.add_copy(boundary, i);
  return boundary.with_faces(std::move(list), {});
}

}  // namespace

Output write_svg(const Solid& solid, const WriteOptions& options) {
  require_flat(solid, "SVG");
  const std::vector<Solid> objects = objects_of(solid, options);
  std::string paths;
  DoubleBox box;
  bool is_sound = true;
  const auto add_path = [&](const RoundedOutline& outline, const std::string& id, Color color,
                            const std::string& attributes) {
    is_sound = is_sound && !outline.unsoundness;
    if (outline.loops.empty()) return;
    for (const std::uint32_t vertex : outline.loops.items) box.add(outline.vertices[vertex]);
    const std::uint8_t alpha = std::exchange(color.alpha, 255);
    const std::string opacity =
        alpha == 255 ? "" : fmt::format(R"( fill-opacity="{:.6g}")", alpha / 255.0);
    paths += fmt::format("<path id=\"{}\"{} fill=\"{}\"{} d=\"{}\"/>\n", id, attributes,
                         color.to_string(), opacity, path_data(outline));
  };
  for (std::size_t i = 0; i < objects.size(); ++i) {
    const std::string name = object_name(i, options);
    const auto faces = labels_to_write(objects[i], options);
    if (!faces || faces->labels.empty() || faces->labels.back().empty()) {
      const auto [red, green, blue] = object_colour(i);
      add_path(rounded_outline(objects[i], options), name, {red, green, blue}, "");
      continue;
    }
    const std::vector<Material> materials = materials_of(faces->labels);
    const auto lists = group<std::uint32_t>(materials.size(), [&](const auto& add) {
      for (std::uint32_t f = 0; f < faces->face_labels.size(); ++f) add(faces->face_labels[f], f);
    });
    for (std::size_t k = 0; k < materials.size(); ++k) {
      add_path(rounded_outline(part_of(*faces->boundary, lists[k]), options),
               fmt::format("{}_{}", name, k + 1), materials[k].color,
               fmt::format(R"( data-label="{}")", materials[k].escaped_name()));
    }
  }
  if (paths.empty()) box = {{0, -1, 0}, {1, 0, 0}};
  const Vec3 size = box.high - box.low;
  Output output{
      {fmt::format("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                   "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{2}mm\" height=\"{3}mm\" "
                   "viewBox=\"{0} {1} {2} {3}\">\n",
                   box.low[0], flipped(box.high[1]), size[0], size[1]),
       std::move(paths), "</svg>\n"}};
  output.is_sound = is_sound;
  return output;
}

}  // namespace polychain
