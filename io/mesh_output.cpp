#include "io/mesh_output.h"

#include <array>
#include <charconv>

#include <fmt/core.h>

#include <polychain/error.h>

namespace polychain {

std::vector<Mesh> rounded_objects(const Solid& solid, Precision precision,
                                  const WriteOptions& /*options*/) {
  if (solid.dimension() != 3) {
    throw DimensionError(fmt::format("a mesh holds a 3D solid, but this one is {}D{}",
                                     solid.dimension(),
                                     solid.dimension() == 2 ? "; write it as .svg" : ""));
  }
  std::vector<Mesh> objects;
  objects.push_back(solid.mesh(precision));
  std::erase_if(objects, [](const Mesh& mesh) { return mesh.triangles.empty(); });
  return objects;
}

std::size_t triangle_count(const std::vector<Mesh>& objects) {
  std::size_t count = 0;
  for (const Mesh& mesh : objects) count += mesh.triangles.size();
  return count;
}

std::string object_name(std::size_t index, const WriteOptions& options) {
  return options.cells ? fmt::format("cell_{}", index + 1) : "model";
}

void append_number(std::string& out, double value) {
  std::array<char, 32> text{};
  out.append(text.data(), std::to_chars(text.data(), text.data() + text.size(), value).ptr);
}

void append_point(std::string& out, const Vec3& point) {
  for (int i = 0; i < 3; ++i) {
    if (i > 0) out += ' ';
    append_number(out, point[i]);
  }
}

void append_text(Output& output, std::string_view text) {
  if (output.blocks.empty()) output.blocks.emplace_back();
  output.blocks.back() += text;
}

}  // namespace polychain
