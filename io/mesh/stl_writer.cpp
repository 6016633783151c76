// Writes STL, by 3D Systems' StereoLithography Interface Specification: binary in single precision,
// or ASCII with the shortest decimals of doubles.

#include <fmt/format.h>

#include "io/bytes.h"
#include "io/mesh/mesh_formats.h"
#include "io/output/mesh_output.h"

namespace polychain {
namespace {

constexpr std::size_t binary_record_size = 50;
constexpr std::size_t records_per_block = (std::size_t{1} << 17) / binary_record_size;

/// For each triangle, its normal and its corners as floats, and two zero bytes.
std::string binary_records(const Mesh& mesh, std::span<const Triangle> triangles) {
  std::string block(binary_record_size * triangles.size(), '\0');
  for (char* record = block.data(); const Triangle& triangle : triangles) {
    char* at = record;
    for (const Vec3& point : {unit_normal(mesh, triangle), mesh.vertices[triangle[0]],
                              mesh.vertices[triangle[1]], mesh.vertices[triangle[2]]}) {
      for (const double coordinate : point) {
        const auto value = static_cast<float>(coordinate);
        std::memcpy(at, &value, sizeof value);
        if (std::endian::native != std::endian::little) std::reverse(at, at + sizeof value);
        at += sizeof value;
      }
    }
    record += binary_record_size;
  }
  return block;
}

Output write_binary(const std::vector<Mesh>& objects) {
  Output output{.triangles = triangle_count(objects)};
  std::string header = fmt::format("{:80}", "Binary STL from polychain");
  append_binary(header, static_cast<std::uint32_t>(output.triangles));
  append_text(output, header);
  for (const Mesh& mesh : objects) {
    const auto records = [&](std::size_t begin, std::size_t end) {
      return binary_records(mesh, std::span(mesh.triangles).subspan(begin, end - begin));
    };
    for (std::string& block : map_blocks(mesh.triangles.size(), records_per_block, records)) {
      // The many small objects of a file of cells share their blocks.
      if (block.size() < 4096) {
        append_text(output, block);
      } else {
        output.blocks.push_back(std::move(block));
      }
    }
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
  const LabelledObjects objects = labelled_objects(
      solid, options.ascii ? Precision::Double : Precision::Single, without_labels(options));
  Output output =
      options.ascii ? write_ascii(objects.meshes, options) : write_binary(objects.meshes);
  output.is_sound = objects.is_sound;
  return output;
}

}  // namespace polychain
