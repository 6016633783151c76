// Wavefront OBJ, by appendix B1, "Object Files", of the Advanced Visualizer manual. Only vertices
// and polygonal faces are read. Indices start at 1, and negative ones count back from the latest
// vertex.
#include <array>
#include <tuple>
#include <utility>

#include <fmt/format.h>

#include "io/errors.h"
#include "io/mesh/mesh_formats.h"
#include "io/mesh/plain_lines.h"
#include "io/mesh/soup.h"
#include "io/output/mesh_output.h"

namespace polychain {
namespace {

/// Statements that say nothing about the solid.
constexpr std::array<std::string_view, 19> ignored_statements{
    "vt",  "vn",    "vp",       "vc",       "g",         "o",      "s",
    "l",   "p",     "mg",       "usemtl",   "mtllib",    "usemap", "maplib",
    "lod", "bevel", "c_interp", "d_interp", "shadow_obj"};

class ObjReader {
 public:
  ObjReader(const Text& text, const ReadOptions& options)
      : text_(text),
        options_(options),
        numbers_(text, options.limits),
        words_(text.content(), {.comments = true, .continuation = true}) {}

  PolygonSoup read() && {
    if (text_.content().empty()) numbers_.unexpected(text_.content(), "a statement of OBJ");
    for (std::string_view word = words_.next(); !word.empty(); word = words_.next()) {
      if (is_keyword(word, "v")) {
        points_.push_back(take_point(words_, numbers_));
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

  const Text& text_;
  const ReadOptions& options_;
  NumberReader numbers_;
  Words words_;
  std::vector<PointText> points_;
  PolygonSoup soup_;
  long long highest_index_ = 0;
  std::string_view highest_word_;
  std::string_view first_unknown_;
};

}  // namespace

PolygonSoup read_obj(const std::filesystem::path& path, const ReadOptions& options) {
  return ObjReader(Text(path), options).read();
}

Output write_obj(const Solid& solid, const WriteOptions& options) {
  const std::vector<Mesh> objects = manifold_objects(solid, Precision::Double, options);
  Output output{.triangles = triangle_count(objects)};
  append_text(output, "# OBJ from polychain\n");
  std::size_t first_vertex = 1;
  for (std::size_t i = 0; i < objects.size(); ++i) {
    append_text(output, "o " + object_name(i, options) + "\n");
    append_each(output, objects[i].vertices, 62, [](std::string& out, const Vec3& vertex) {
      out += "v ";
      append_point(out, vertex);
      out += '\n';
    });
    append_each(output, objects[i].triangles, 24, [&](std::string& out, const Triangle& triangle) {
      out += "f ";
      append_indices(out, triangle, first_vertex);
      out += '\n';
    });
    first_vertex += objects[i].vertices.size();
  }
  return output;
}

}  // namespace polychain
