// Writes Stanford PLY, as text or little-endian. If there are labels, each face has a colour.
#include <utility>

#include <fmt/format.h>

#include "io/mesh/materials.h"
#include "io/mesh/mesh_formats.h"
#include "io/output/mesh_output.h"
#include "kernel/parallel/concatenate.h"

namespace polychain {

Output write_ply(const Solid& solid, const WriteOptions& options) {
  LabelledObjects objects = labelled_manifolds(solid, Precision::Double, options);
  const Mesh mesh = joined(std::move(objects.meshes));
  const std::vector<std::uint32_t> labels = concatenate(std::move(objects.triangle_labels));
  std::vector<std::string> colors;  // What follows the corners of a face, for each label.
  for (const Material& material : materials_of(objects.labels)) {
    const auto [red, green, blue, alpha] = material.color;
    std::string& bytes = colors.emplace_back();
    if (options.ascii) bytes = fmt::format(" {} {} {} {}", red, green, blue, alpha);
    if (!options.ascii) append_binary(bytes, red, green, blue, alpha);
  }
  constexpr std::string_view color_properties =
      "property uchar red\nproperty uchar green\nproperty uchar blue\nproperty uchar alpha\n";
  Output output{.triangles = mesh.triangles.size(), .is_sound = objects.is_sound};
  append_text(output,
              fmt::format("ply\nformat {} 1.0\ncomment From polychain\n"
                          "element vertex {}\n"
                          "property double x\nproperty double y\nproperty double z\n"
                          "element face {}\n"
                          "property list uchar int vertex_indices\n"
                          "{}end_header\n",
                          options.ascii ? "ascii" : "binary_little_endian", mesh.vertices.size(),
                          mesh.triangles.size(), colors.empty() ? "" : color_properties));
  if (options.ascii) {
    append_plain_vertices(output, mesh);
  } else {
    append_each(output, mesh.vertices, 24,
                [](std::string& out, const Vec3& v) { append_binary(out, v[0], v[1], v[2]); });
  }
  const std::size_t typical_size = options.ascii ? 24 : colors.empty() ? 13 : 17;
  append_each(output, mesh.triangles, typical_size, [&](std::string& out, const Triangle& t) {
    if (options.ascii) append_indices(out += "3 ", t);
    if (!options.ascii) append_binary(out, std::uint8_t{3}, t[0], t[1], t[2]);
    if (!colors.empty()) out += colors[labels[&t - mesh.triangles.data()]];
    if (options.ascii) out += '\n';
  });
  return output;
}

}  // namespace polychain
