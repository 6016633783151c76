// Writes the binary container (GLB) of the Khronos glTF 2.0 Specification: a header, a JSON chunk,
// and one buffer of single-precision positions and normals, and 32-bit indices.
#include <algorithm>
#include <cmath>
#include <iterator>
#include <limits>
#include <utility>

#include <nlohmann/json.hpp>

#include <polychain/error.h>

#include "io/mesh/materials.h"
#include "io/mesh/mesh_formats.h"
#include "io/output/mesh_output.h"
#include "io/output/normals.h"
#include "kernel/geometry/double_box.h"

namespace polychain {
namespace {

using Json = nlohmann::json;

/// A position, a normal and a triangle each take this many bytes.
constexpr std::size_t item_size = 12;

// OpenGL's constants, which glTF uses.
constexpr int unsigned_int_type = 5125;
constexpr int float_type = 5126;
constexpr int vertex_target = 34962;
constexpr int index_target = 34963;

/// A material of that colour. Rounding to `steps` keeps the platform's pow() out of the file.
Json material_of(const Color& color, double steps) {
  const auto rounded = [&](double share) { return std::round(steps * share) / steps; };
  const auto linear = [&](std::uint8_t level) { return rounded(linear_from_srgb(level / 255.0)); };
  const bool is_opaque = color.alpha == 255;
  const Json alpha = is_opaque ? Json(1) : Json(rounded(color.alpha / 255.0));
  Json material;
  material["pbrMetallicRoughness"] = {
      {"baseColorFactor", {linear(color.red), linear(color.green), linear(color.blue), alpha}},
      {"metallicFactor", 0}};
  if (!is_opaque) material["alphaMode"] = "BLEND";
  return material;
}

/// The triangles of an object that have one material.
struct Primitive {
  std::size_t material;
  Mesh mesh{};
  std::vector<Vec3> normals{};  ///< For each vertex, if they are wanted.
};

/// glTF has one normal for a vertex, so one at a crease is repeated.
std::vector<Primitive> primitives_of(LabelledObjects& objects, std::size_t i,
                                     const std::optional<double>& crease_angle) {
  Mesh& mesh = objects.meshes[i];
  std::vector<Primitive> primitives;
  if (!objects.has_labels() && !crease_angle) {
    primitives.push_back({i, std::move(mesh)});
    return primitives;
  }
  const CornerNormals shading =
      crease_angle ? corner_normals(mesh, *crease_angle) : CornerNormals();
  const std::vector<Triangle>& keys = crease_angle ? shading.corners : mesh.triangles;
  std::vector<std::uint32_t> numbers(std::max(shading.normals.size(), mesh.vertices.size()),
                                     no_index);
  const JaggedArray<std::uint32_t> lists = objects.triangles_by_label(i);
  for (std::size_t k = 0; k < lists.size(); ++k) {
    checkpoint();
    Primitive own{objects.has_labels() ? objects.triangle_labels[i][lists[k].front()] : i};
    for (const std::uint32_t t : lists[k]) {
      Triangle& triangle = own.mesh.triangles.emplace_back();
      for (int corner = 0; corner < 3; ++corner) {
        std::uint32_t& number = numbers[keys[t][corner]];
        if (number == no_index) {
          number = static_cast<std::uint32_t>(own.mesh.vertices.size());
          own.mesh.vertices.push_back(mesh.vertices[mesh.triangles[t][corner]]);
          if (crease_angle) own.normals.push_back(shading.normals[keys[t][corner]]);
        }
        triangle[corner] = number;
      }
    }
    for (const std::uint32_t t : lists[k]) {
      for (const std::uint32_t key : keys[t]) numbers[key] = no_index;
    }
    primitives.push_back(std::move(own));
  }
  return primitives;
}

/// The JSON chunk. Object i has node and mesh i.
class Description {
 public:
  [[nodiscard]] std::size_t buffer_size() const { return buffer_size_; }
  [[nodiscard]] std::string text() const { return json_.dump(); }

  /// One for each label or, without labels, for each object.
  void add_materials(const LabelledObjects& objects) {
    for (const auto& [name, color] : materials_of(objects.labels)) {
      json_["materials"].push_back(material_of(color, 1e6));
      json_["materials"].back()["name"] = name;
    }
    for (std::size_t i = 0; !objects.has_labels() && i < objects.meshes.size(); ++i) {
      const auto [red, green, blue] = object_colour(i);
      json_["materials"].push_back(material_of({red, green, blue}, 1e3));
    }
  }

  void add(std::span<const Primitive> primitives, const std::string& name) {
    const std::size_t i = json_["nodes"].size();
    json_["scenes"][0]["nodes"].push_back(i);
    // glTF is in metres, with y upwards. The node's matrix converts both, so the coordinates are
    // written unchanged.
    constexpr double mm = 0.001;
    constexpr std::array<double, 16> placement{mm, 0, 0, 0, 0, 0, -mm, 0, 0, mm, 0, 0, 0, 0, 0, 1};
    json_["nodes"].push_back({{"name", name}, {"mesh", i}, {"matrix", placement}});
    Json list = Json::array();
    for (const Primitive& primitive : primitives) list.push_back(describe(primitive));
    json_["meshes"].push_back({{"name", name}, {"primitives", std::move(list)}});
  }

 private:
  Json describe(const Primitive& primitive) {
    const auto& [vertices, triangles] = primitive.mesh;
    const DoubleBox box = DoubleBox::around(vertices);
    const Json vectors{{"componentType", float_type}, {"type", "VEC3"}, {"count", vertices.size()}};
    Json positions = vectors;
    positions["min"] = box.low;
    positions["max"] = box.high;
    Json json{{"material", primitive.material}};
    json["attributes"]["POSITION"] =
        add_accessor(vertices.size(), vertex_target, std::move(positions));
    if (!primitive.normals.empty())
      json["attributes"]["NORMAL"] = add_accessor(vertices.size(), vertex_target, vectors);
    json["indices"] = add_accessor(triangles.size(), index_target,
                                   {{"componentType", unsigned_int_type},
                                    {"type", "SCALAR"},
                                    {"count", 3 * triangles.size()}});
    return json;
  }

  /// Gives the accessor a view of the next part of the buffer, and returns its index.
  std::size_t add_accessor(std::size_t items, int target, Json accessor) {
    const std::size_t index = json_["accessors"].size();
    accessor["bufferView"] = index;
    json_["accessors"].push_back(std::move(accessor));
    json_["bufferViews"].push_back({{"buffer", 0},
                                    {"byteOffset", buffer_size_},
                                    {"byteLength", item_size * items},
                                    {"target", target}});
    buffer_size_ += item_size * items;
    json_["buffers"][0]["byteLength"] = buffer_size_;
    return index;
  }

  // The format allows no empty list, so each appears with its first item.
  Json json_{{"asset", {{"version", "2.0"}, {"generator", "polychain"}}},
             {"scene", 0},
             {"scenes", Json::array({Json::object()})}};
  std::size_t buffer_size_ = 0;
};

std::string chunk_header(std::size_t size, std::string_view type) {
  std::string header;
  append_binary(header, static_cast<std::uint32_t>(size));
  return header.append(type);
}

}  // namespace

Output write_glb(const Solid& solid, const WriteOptions& options) {
  LabelledObjects objects = labelled_manifolds(solid, Precision::Single, options);
  const std::size_t triangles = triangle_count(objects.meshes);
  Description description;
  description.add_materials(objects);
  std::vector<Primitive> primitives;
  for (std::size_t i = 0; i < objects.meshes.size(); ++i) {
    std::vector<Primitive> own = primitives_of(objects, i, options.crease_angle);
    description.add(own, object_name(i, options));
    std::ranges::move(own, std::back_inserter(primitives));
  }
  std::string json = description.text();
  json.append(-json.size() % 4, ' ');
  std::string chunks = chunk_header(json.size(), "JSON") + json;
  if (!primitives.empty()) chunks += chunk_header(description.buffer_size(), {"BIN\0", 4});
  const std::size_t size = 12 + chunks.size() + description.buffer_size();
  if (size > std::numeric_limits<std::uint32_t>::max()) {
    throw LimitError("the mesh is beyond the 4 GiB that a glTF binary can hold");
  }

  std::string header = "glTF";
  append_binary(header, std::uint32_t{2}, static_cast<std::uint32_t>(size));
  Output output{.blocks = {header + chunks}, .triangles = triangles, .is_sound = objects.is_sound};
  for (const auto& [material, mesh, normals] : primitives) {
    append_each(output, mesh.vertices, item_size, append_floats);
    append_each(output, normals, item_size, append_floats);
    append_each(output, mesh.triangles, item_size,
                [](std::string& out, const Triangle& t) { append_binary(out, t[0], t[1], t[2]); });
  }
  return output;
}

}  // namespace polychain
