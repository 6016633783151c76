// Wavefront OBJ, by appendix B1, "Object Files", of the Advanced Visualizer manual. Only vertices,
// polygonal faces and their colours are read. Indices start at 1, and negative ones count back from
// the latest vertex.
#include <array>
#include <optional>
#include <set>
#include <tuple>
#include <utility>

#include <fmt/format.h>

#include "io/errors.h"
#include "io/mesh/mesh_formats.h"
#include "io/mesh/mtl.h"
#include "io/mesh/plain_lines.h"
#include "io/mesh/soup.h"
#include "io/output/mesh_output.h"
#include "io/output/normals.h"

namespace polychain {
namespace {

/// Statements that say nothing about the solid.
constexpr std::array<std::string_view, 17> ignored_statements{
    "vt", "vn",     "vp",     "vc",  "g",     "o",        "s",        "l",         "p",
    "mg", "usemap", "maplib", "lod", "bevel", "c_interp", "d_interp", "shadow_obj"};

class ObjReader {
 public:
  ObjReader(const std::filesystem::path& path, const Text& text, const ReadOptions& options)
      : path_(path),
        text_(text),
        options_(options),
        numbers_(text, options.limits),
        words_(text.content(), {.comments = true, .continuation = true}) {}

  PolygonSoup read() && {
    if (text_.content().empty()) numbers_.unexpected(text_.content(), "a statement of OBJ");
    for (std::string_view word = words_.next(); !word.empty(); word = words_.next()) {
      if (is_keyword(word, "v")) {
        points_.push_back(take_point(words_, numbers_));
        read_color();
      } else if (is_keyword(word, "usemtl")) {
        uses_.emplace_back(soup_.faces.size(), rest_of_line(words_));
      } else if (is_keyword(word, "mtllib")) {
        libraries_.push_back(rest_of_line(words_));
      } else if (is_keyword(word, "f") || is_keyword(word, "fo")) {
        read_face();
      } else {
        skip_statement(word);
      }
      words_.skip_line();
      if (!is_within(options_.limits, soup_.faces.size(), points_.size())) {
        text_.fail<LimitError>(word, too_many_facets(options_.limits));
      }
      read_plain_lines();
    }
    if (std::cmp_greater(highest_index_, points_.size())) {
      text_.fail(highest_word_, bad_index(highest_index_, points_.size(), 1));
    }
    if (!first_unknown_.empty()) {
      if (points_.empty()) numbers_.unexpected(first_unknown_, "a statement of OBJ");
      options_.on_warning(fmt::format("{}: unknown statements such as {} are ignored",
                                      text_.place(first_unknown_), quote(first_unknown_)));
    }
    soup_.points = exact_points(points_.size(), [&](std::size_t i) { return points_[i]; });
    refuse_point_cloud(soup_, text_.name());
    label_by_materials();
    label_by_corners(soup_, point_colors_);
    return std::move(soup_);
  }

 private:
  /// Stops at the limits, so that read() finds the statement that passes them.
  void read_plain_lines() {
    constexpr PlainForm form{.has_keywords = true};
    const std::size_t limit = most_faces(options_.limits);
    take_plain_points(words_, form, 3 * limit - points_.size(), numbers_, points_);
    take_plain_faces(words_, form, limit - soup_.faces.size(), points_.size(), soup_.faces);
  }

  /// Many programs put a colour after a vertex, in shares or in levels up to 255.
  void read_color() {
    Vec3 shares{};
    for (double& share : shares) {
      const std::string_view word = words_.next_on_line();
      const std::optional<double> number = word.empty() ? std::nullopt : number_if_any(word);
      if (!number) return;
      share = *number;
    }
    const double full = max_norm(shares) > 1 ? 255 : 1;
    const auto level = [&](int i) { return channel_from(shares[i] / full); };
    point_colors_.resize(points_.size());
    point_colors_.back() = Color{level(0), level(1), level(2)};
  }

  void label_by_materials() {
    if (uses_.empty()) return;
    MaterialLibrary library;
    std::set<std::string_view> seen;
    for (const std::string_view names : libraries_) {
      if (!names.empty() && seen.insert(names).second)
        read_materials(path_, names, options_, library);
    }
    if (library.empty()) return;
    std::uint32_t label = 0;
    for (const auto& [first_face, name] : uses_) {
      soup_.face_labels.resize(first_face, label);
      const auto entry = library.find(name);
      label = entry == library.end() ? 0 : soup_.labels.number(entry->second);
    }
    soup_.face_labels.resize(soup_.faces.size(), label);
  }

  void read_face() {
    int corners = 0;
    std::string_view word;
    for (; !(word = words_.next_on_line()).empty(); ++corners) {
      const std::size_t slash = std::max<std::size_t>(word.find('/'), 1);
      long long index = numbers_.integer(word.substr(0, slash), "a vertex index");
      if (index == 0 || index < -std::ssize(points_)) {
        text_.fail(word, bad_index(index, points_.size(), 1));
      }
      if (index < 0) index += std::ssize(points_) + 1;
      // A face may come before its vertices, so this is checked at the end.
      if (index > highest_index_) std::tie(highest_index_, highest_word_) = std::pair(index, word);
      soup_.faces.items.push_back(static_cast<std::uint32_t>(index - 1));
    }
    // Elsewhere than at the end of a file that is cut short, it is only a degenerate face.
    if (corners < 3 && words_.peek().empty()) numbers_.unexpected(word, "a vertex index");
    soup_.faces.close();
  }

  void skip_statement(std::string_view word) {
    const auto is_this = [&](std::string_view keyword) { return is_keyword(word, keyword); };
    if (std::ranges::any_of(ignored_statements, is_this)) return;
    if (is_this("surf") || is_this("call")) {
      text_.fail(word, fmt::format("{} is not supported; export polygons", quote(word)));
    }
    if (first_unknown_.empty()) first_unknown_ = word;
  }

  const std::filesystem::path& path_;
  const Text& text_;
  const ReadOptions& options_;
  NumberReader numbers_;
  Words words_;
  std::vector<PointText> points_;
  std::vector<std::optional<Color>> point_colors_;
  std::vector<std::string_view> libraries_;
  std::vector<std::pair<std::size_t, std::string_view>> uses_;  // A first face, and its material.
  PolygonSoup soup_;
  long long highest_index_ = 0;
  std::string_view highest_word_;
  std::string_view first_unknown_;
};

void append_vectors(Output& output, const std::vector<Vec3>& vectors, const char* keyword) {
  append_each(output, vectors, 62, [&](std::string& out, const Vec3& vector) {
    append_point(out.append(keyword), vector);
    out += '\n';
  });
}

}  // namespace

PolygonSoup read_obj(const std::filesystem::path& path, const ReadOptions& options) {
  return ObjReader(path, Text(path), options).read();
}

Output write_obj(const Solid& solid, const WriteOptions& options) {
  const LabelledObjects objects = labelled_manifolds(solid, Precision::Double, options);
  const std::vector<Material> materials = materials_of(objects.labels);
  Output output{.triangles = triangle_count(objects.meshes), .is_sound = objects.is_sound};
  if (objects.has_labels()) output.materials = library_text(materials);
  append_text(output, "# OBJ from polychain\n");
  std::size_t first_vertex = 1;
  std::size_t first_normal = 1;
  for (std::size_t i = 0; i < objects.meshes.size(); ++i) {
    const Mesh& mesh = objects.meshes[i];
    const CornerNormals shading =
        options.crease_angle ? corner_normals(mesh, *options.crease_angle) : CornerNormals();
    append_text(output, "o " + object_name(i, options) + "\n");
    append_vectors(output, mesh.vertices, "v ");
    append_vectors(output, shading.normals, "vn ");
    const JaggedArray<std::uint32_t> lists = objects.triangles_by_label(i);
    for (std::size_t k = 0; k < lists.size(); ++k) {
      if (objects.has_labels()) {
        const Material& material = materials[objects.triangle_labels[i][lists[k].front()]];
        append_text(output, "usemtl " + obj_word(material.name) + "\n");
      }
      append_each(output, lists[k], 24, [&](std::string& out, std::uint32_t t) {
        out += 'f';
        for (int corner = 0; corner < 3; ++corner) {
          append_index(out += ' ', first_vertex + mesh.triangles[t][corner]);
          if (!options.crease_angle) continue;
          append_index(out += "//", first_normal + shading.corners[t][corner]);
        }
        out += '\n';
      });
    }
    first_vertex += mesh.vertices.size();
    first_normal += shading.normals.size();
  }
  return output;
}

}  // namespace polychain
