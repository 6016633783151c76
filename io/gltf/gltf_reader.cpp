// Reads the scene of a glTF 2.0 file. Each node with a mesh is an object of the soup. Transforms
// are exact: a quaternion that rounding has left short of unit length still gives an exact
// rotation. glTF is in metres with y upwards, which become millimetres with z upwards, as the
// writer has it.
#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <numeric>
#include <ranges>
#include <set>
#include <utility>

#include <fmt/format.h>

#include "io/errors.h"
#include "io/gltf/gltf_colors.h"
#include "io/gltf/gltf_document.h"
#include "io/mesh/mesh_formats.h"
#include "io/mesh/soup.h"

namespace polychain::gltf {
namespace {

constexpr std::size_t triangle_list = 4;
constexpr std::size_t triangle_strip = 5;
constexpr std::size_t triangle_fan = 6;

constexpr std::string_view instancing = "EXT_mesh_gpu_instancing";

/// Any other extension that is required may change the shape.
bool is_understood(std::string_view extension) {
  const auto has = [&](std::string_view word) { return extension.find(word) != extension.npos; };
  return extension == "KHR_mesh_quantization" || extension == instancing ||
         std::ranges::any_of(std::array{"_materials_", "_texture_", "_lights_", "_technique"}, has);
}

/// Scales, then turns by the quaternion (x, y, z, w), then moves.
Affine posed(const Point& translation, const Point& q, const Point& scale) {
  Number norm = 0;
  for (const Number& entry : q) norm = norm + entry * entry;
  const Number twice = norm == 0 ? Number(0) : 2 / norm;
  Matrix rows(3, Point(4));
  for (int i = 0; i < 3; ++i) {
    const int j = (i + 1) % 3;
    const int k = (i + 2) % 3;
    rows[i][i] = (1 - twice * (q[j] * q[j] + q[k] * q[k])) * scale[i];
    rows[i][j] = twice * (q[i] * q[j] - q[k] * q[3]) * scale[j];
    rows[i][k] = twice * (q[i] * q[k] + q[j] * q[3]) * scale[k];
    rows[i][3] = translation[i];
  }
  return Affine(rows);
}

class SceneReader {
 public:
  SceneReader(const std::filesystem::path& path, const ReadOptions& options)
      : options_(options), file_(path, options) {}

  PolygonSoup read() && {
    for (const JsonView name : file_.list("extensionsRequired")) {
      if (is_understood(name.string())) continue;
      name.fail(fmt::format("the required extension {} is not supported; export without it",
                            quote(name.string())));
    }
    const Affine to_model(Matrix{{1000, 0, 0, 0}, {0, 0, -1000, 0}, {0, 1000, 0, 0}});
    const std::vector<JsonView>& nodes = file_.list("nodes");
    for (std::size_t i = 0; nodes.empty() && i < file_.list("meshes").size(); ++i)
      place(i, to_model, file_.list("meshes")[i]);
    std::vector<std::pair<std::size_t, Affine>> stack;
    const std::vector<std::size_t> tops = roots();
    for (const std::size_t root : tops | std::views::reverse) stack.emplace_back(root, to_model);
    std::vector<bool> is_seen(nodes.size());
    while (!stack.empty()) {
      checkpoint();
      const auto [number, outer] = std::move(stack.back());
      stack.pop_back();
      const JsonView node = nodes[number];
      if (is_seen[number]) node.fail("this node occurs twice in the scene, or within itself");
      is_seen[number] = true;
      const Affine map = outer * transform_of(node);
      require_short(map, node);
      // The joints place a skinned mesh, and its own node does not.
      if (node.find("mesh")) place_mesh(node, node.find("skin") ? to_model : map);
      const std::vector<std::size_t> children = nodes_in(node, "children");
      for (const std::size_t child : children | std::views::reverse) stack.emplace_back(child, map);
    }
    if (soup_.faces.empty() && has_other_primitives_)
      throw InputError(file_.text().name() + ": there are points or lines, but no triangles");
    return std::move(soup_);
  }

 private:
  std::vector<std::size_t> nodes_in(JsonView object, std::string_view key) {
    std::vector<std::size_t> nodes;
    if (const auto list = object.find(key))
      list->for_each_item([&](JsonView item) { nodes.push_back(file_.index("nodes", item)); });
    return nodes;
  }

  /// Those of the default scene, or of the first. Without scenes, the nodes that have no parent.
  std::vector<std::size_t> roots() {
    if (!file_.list("scenes").empty()) {
      const std::optional<JsonView> chosen = file_.root().find("scene");
      return nodes_in(chosen ? file_.item("scenes", *chosen) : file_.list("scenes")[0], "nodes");
    }
    std::vector<std::size_t> all(file_.list("nodes").size());
    std::iota(all.begin(), all.end(), 0);
    std::vector<bool> is_child(all.size());
    for (const JsonView node : file_.list("nodes")) {
      for (const std::size_t child : nodes_in(node, "children")) is_child[child] = true;
    }
    std::erase_if(all, [&](std::size_t node) { return is_child[node]; });
    return all;
  }

  [[nodiscard]] Point numbers_or(JsonView object, std::string_view key, Point otherwise) const {
    const std::optional<JsonView> list = object.find(key);
    return list ? numbers_in(*list, otherwise.size(), file_.numbers()) : std::move(otherwise);
  }

  [[nodiscard]] Affine transform_of(JsonView node) const {
    const std::optional<JsonView> matrix = node.find("matrix");
    if (!matrix) {
      return posed(numbers_or(node, "translation", {0, 0, 0}),
                   numbers_or(node, "rotation", {0, 0, 0, 1}),
                   numbers_or(node, "scale", {1, 1, 1}));
    }
    const Point columns = numbers_in(*matrix, 16, file_.numbers());
    Matrix rows(3);
    for (int i = 0; i < 16; ++i) {
      if (i % 4 < 3) rows[i % 4].push_back(columns[i]);
    }
    return Affine(rows);
  }

  /// Each level of nodes makes the numbers longer, and a small file may have thousands.
  void require_short(const Affine& map, JsonView node) const {
    std::size_t digits = mpz_sizeinbase(map.denominator().get_mpz_t(), 10);
    for (int i = 0; i < 12; ++i)
      digits = std::max(digits, mpz_sizeinbase(map.at(i / 4, i % 4).get_mpz_t(), 10));
    const std::size_t limit = options_.limits.digits;
    if (digits / 10 <= limit) return;
    const auto cause =
        fmt::format("the transforms above this node need over ten times {} digits", limit);
    file_.text().fail<LimitError>(node.source(), beyond_limit(cause, "digits"));
  }

  void place_mesh(JsonView node, const Affine& map) {
    const std::size_t mesh = file_.index("meshes", node.at("mesh"));
    if (node.find("skin")) warn_once(node, "skins are ignored, so meshes are as they were bound");
    if (mesh_at(mesh).has_weights || has_weights(node))
      warn_once(node, "morph targets are ignored, though some have a weight");
    const std::optional<JsonView> extensions = node.find("extensions");
    const std::optional<JsonView> copies = extensions ? extensions->find(instancing) : std::nullopt;
    if (copies) return place_copies(mesh, map, copies->at("attributes"));
    place(mesh, map, node);
  }

  /// One copy for each element of the accessors, which hold translations, rotations and scales.
  void place_copies(std::size_t mesh, const Affine& map, JsonView attributes) {
    if (mesh_at(mesh).soup.faces.empty()) return;
    constexpr std::array names{"TRANSLATION", "ROTATION", "SCALE"};
    const std::array<Point, 3> at_rest{Point{0, 0, 0}, Point{0, 0, 0, 1}, Point{1, 1, 1}};
    std::array<Values, 3> given;
    std::size_t count = 0;
    for (std::size_t k = 0; k < names.size(); ++k) {
      const std::size_t width = at_rest[k].size();
      if (const auto accessor = attributes.find(names[k]))
        given[k] = file_.values(*accessor, width);
      count = std::max(count, given[k].components.size() / width);
    }
    require_within_limits(attributes, placed_faces_ + count * mesh_at(mesh).soup.faces.size(), 0);
    for (std::size_t copy = 0; copy < count; ++copy) {
      std::array<Point, 3> pose = at_rest;
      for (std::size_t k = 0; k < pose.size(); ++k) {
        const std::size_t first = copy * pose[k].size();
        for (std::size_t i = 0; first < given[k].components.size() && i < pose[k].size(); ++i)
          pose[k][i] =
              Number(static_cast<float>(given[k].components[first + i])) / given[k].divisor;
      }
      place(mesh, map * posed(pose[0], pose[1], pose[2]), attributes);
    }
  }

  [[nodiscard]] bool has_weights(JsonView object) const {
    const std::optional<JsonView> weights = object.find("weights");
    return weights && std::ranges::any_of(weights->items(), [&](JsonView weight) {
             return file_.numbers().number(weight.source()) != 0;
           });
  }

  void place(std::size_t number, const Affine& map, JsonView where) {
    checkpoint();
    const PolygonSoup& mesh = mesh_at(number).soup;
    placed_faces_ += mesh.faces.size();
    require_within_limits(where, placed_faces_, soup_.points.size() + mesh.points.size());
    if (map.orientation() != 0) append_object(soup_, mesh, {0, mesh.faces.size()}, map);
  }

  void require_within_limits(JsonView where, std::size_t faces, std::size_t vertices) const {
    if (is_within(options_.limits, faces, vertices)) return;
    file_.text().fail<LimitError>(where.source(), too_many_facets(options_.limits));
  }

  struct LoadedMesh {
    PolygonSoup soup;
    bool has_weights = false;
  };

  const LoadedMesh& mesh_at(std::size_t number) {
    const auto [entry, is_new] = meshes_.try_emplace(number);
    LoadedMesh& mesh = entry->second;
    if (!is_new) return mesh;
    const JsonView json = file_.list("meshes")[number];
    mesh.has_weights = has_weights(json);
    json.at("primitives").for_each_item([&](JsonView primitive) {
      add_primitive(mesh, primitive);
    });
    return mesh;
  }

  /// Primitives that follow each other often share one accessor, which is then read once.
  const Values& positions_at(JsonView accessor) {
    if (accessor.source() != positions_source_) positions_ = file_.values(accessor, 3);
    positions_source_ = accessor.source();
    return positions_;
  }

  /// Adds triangles with only the points that they use, as one accessor may hold a whole scene.
  static void add_triangles(PolygonSoup& soup, const JaggedArray<std::uint32_t>& triangles,
                            const Values& positions) {
    std::vector<std::uint32_t> used = triangles.items;
    std::ranges::sort(used);
    used.erase(std::unique(used.begin(), used.end()), used.end());
    const std::size_t first = soup.points.size();
    soup.points.resize(first + used.size());
    for_each_index(used.size(), 1024, [&](std::size_t i) {
      const auto at = [&](std::size_t axis) {
        return static_cast<float>(positions.components[3 * std::size_t{used[i]} + axis]);
      };
      ExactPoint& point = soup.points[first + i] = exact_point(std::array{at(0), at(1), at(2)});
      if (positions.divisor == 1) return;
      point[3] *= positions.divisor;
      make_primitive(point);
    });
    for (std::size_t f = 0; f < triangles.size(); ++f) {
      for (const std::uint32_t corner : triangles[f]) {
        const std::size_t rank = std::ranges::lower_bound(used, corner) - used.begin();
        soup.faces.items.push_back(static_cast<std::uint32_t>(first + rank));
      }
      soup.faces.close();
    }
  }

  void add_primitive(LoadedMesh& mesh, JsonView primitive) {
    checkpoint();
    const std::size_t mode = file_.whole(primitive, "mode", triangle_list);
    if (mode > triangle_fan) primitive.fail(fmt::format("there is no mode {}", mode));
    const std::optional<JsonView> accessor = primitive.at("attributes").find("POSITION");
    if (mode < triangle_list || !accessor) {
      has_other_primitives_ = true;
      return warn_once(primitive, "points and lines are ignored");
    }
    const Values& positions = positions_at(*accessor);
    const std::size_t count = positions.components.size() / 3;

    std::vector<std::uint32_t> corners;
    if (const auto indices = primitive.find("indices")) {
      for (const double index : file_.values(*indices, 1).components) {
        if (index < 0 || index >= static_cast<double>(count) || index != std::floor(index))
          indices->fail(bad_index(std::llround(index), count));
        corners.push_back(static_cast<std::uint32_t>(index));
      }
    } else {
      corners.resize(count);
      std::iota(corners.begin(), corners.end(), 0U);
    }
    JaggedArray<std::uint32_t> faces;
    if (mode == triangle_list && corners.size() % 3 != 0)
      primitive.fail(fmt::format("{} corners are no whole number of triangles", corners.size()));
    if (mode == triangle_strip) append_strip(faces, corners);
    for (std::size_t i = 2; mode != triangle_strip && i < corners.size(); ++i) {
      if (mode == triangle_fan) faces.push_back({corners[0], corners[i - 1], corners[i]});
      if (mode == triangle_list && i % 3 == 2)
        faces.push_back(std::span(corners).subspan(i - 2, 3));
    }
    require_within_limits(primitive, placed_faces_ + mesh.soup.faces.size() + faces.size(), 0);
    add_triangles(mesh.soup, faces, positions);
    if (!colors_.try_label(primitive, faces, mesh.soup))
      warn_once(primitive, "faulty colours are ignored");
  }

  void warn_once(JsonView where, std::string_view message) {
    if (!warned_.insert(message).second) return;
    options_.on_warning(fmt::format("{}: {}", file_.text().place(where.source()), message));
  }

  const ReadOptions& options_;
  Document file_;
  PrimitiveColors colors_{file_};
  std::map<std::size_t, LoadedMesh> meshes_;
  Values positions_;  // Of the accessor that was read last.
  std::string_view positions_source_;
  PolygonSoup soup_;
  std::size_t placed_faces_ = 0;  // Also those that a singular transform removes.
  std::set<std::string_view> warned_;
  bool has_other_primitives_ = false;
};

}  // namespace
}  // namespace polychain::gltf

namespace polychain {

PolygonSoup read_gltf(const std::filesystem::path& path, const ReadOptions& options) {
  return gltf::SceneReader(path, options).read();
}

}  // namespace polychain
