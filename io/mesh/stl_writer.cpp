// Writes STL, by 3D Systems' StereoLithography Interface Specification: binary in single precision,
// or ASCII with the shortest decimals of doubles.

#include <fmt/format.h>

#include "io/bytes.h"
#include "io/mesh/mesh_formats.h"
#include "io/output/mesh_output.h"

namespace polychain {
namespace {

Output write_binary(const std::vector<Mesh>& objects) {
  Output output{.triangles = triangle_count(objects)};
  std::string header = fmt::format("{:80}", "Binary STL from polychain");
  append_binary(header, static_cast<std::uint32_t>(output.triangles));
  append_text(output, header);
  for (const Mesh& mesh : objects) {
    append_each(output, mesh.triangles, 50, [&](std::string& out, const Triangle& triangle) {
      append_floats(out, unit_normal(mesh, triangle));
      for (const std::uint32_t vertex : triangle) append_floats(out, mesh.vertices[vertex]);
      append_binary(out, std::uint16_t{0});
    });
  }
  return output;
}

Output write_ascii(const std::vector<Mesh>& objects, const WriteOptions& options) {
  Output output{.triangles = triangle_count(objects)};
  if (objects.empty()) append_text(output, "solid empty\nendsolid empty\n");
  for (std::size_t i = 0; i < objects.size(); ++i) {
    const Mesh& mesh = objects[i];
    const std::string name = object_name(i, options);
    append_text(output, "solid " + name + "\n");
    append_each(output, mesh.triangles, 340, [&](std::string& out, const Triangle& triangle) {
      out += "  facet normal ";
      append_point(out, unit_normal(mesh, triangle));
      out += "\n    outer loop";
      for (const std::uint32_t vertex : triangle) {
        out += "\n      vertex ";
        append_point(out, mesh.vertices[vertex]);
      }
      out += "\n    endloop\n  endfacet\n";
    });
    append_text(output, "endsolid " + name + "\n");
  }
  return output;
}

}  // namespace

Output write_stl(const Solid& solid, const WriteOptions& options) {
  const LabelledObjects objects =
      rounded_objects(solid, options.ascii ? Precision::Double : Precision::Single, options);
  Output output =
      options.ascii ? write_ascii(objects.meshes, options) : write_binary(objects.meshes);
  output.is_sound = objects.is_sound;
  return output;
}

}  // namespace polychain
