// The Object File Format (OFF) of the Geomview manual, as text and in three dimensions. Colours and
// normals are skipped.
#include <fmt/format.h>

#include "io/errors.h"
#include "io/mesh/mesh_formats.h"
#include "io/mesh/plain_lines.h"
#include "io/mesh/soup.h"
#include "io/output/mesh_output.h"

namespace polychain {
namespace {

/// Reads the optional keyword, whose prefixes announce data after each vertex, and returns the
/// first count. Some data sets join the two, as in "OFF8 6 0".
std::string_view take_header(const Text& text, Words& words, const NumberReader& numbers) {
  const std::string_view word = words.next();
  if (!word.empty() && std::ranges::all_of(word, is_digit)) return word;
  const auto keyword = std::ranges::search(word, std::string_view("off"), {}, to_lower);
  if (keyword.empty()) numbers.unexpected(word, "'OFF'");
  if (word.starts_with("nOFF") || word.find("4OFF") != std::string_view::npos) {
    text.fail(word, fmt::format("{} is not supported; only three dimensions are", quote(word)));
  }
  const std::string_view count =
      keyword.end() == word.end() ? words.next() : std::string_view(keyword.end(), word.end());
  if (is_keyword(count, "binary")) text.fail(count, "binary OFF is not supported; export text");
  return count;
}

}  // namespace

PolygonSoup read_off(const std::filesystem::path& path, const ReadOptions& options) {
  const Text text(path);
  const NumberReader numbers(text, options.limits);
  Words words(text.content(), {.comments = true});
  const std::string_view counts = take_header(text, words, numbers);
  const std::size_t vertex_count = numbers.count(counts, "the number of vertices");
  const std::size_t face_count = numbers.count(words.next_on_line(), "the number of faces");
  if (!is_within(options.limits, face_count, vertex_count)) {
    text.fail<LimitError>(counts, too_many_facets(options.limits));
  }

  // What follows the count of faces, a vertex or a face on its line is no part of the shape.
  std::vector<PointText> points;
  for (words.skip_line(); points.size() < vertex_count; words.skip_line()) {
    words.skip_space();
    points.push_back(take_point(words, numbers));
    take_plain_points(words, {}, vertex_count - points.size(), numbers, points);
  }
  PolygonSoup soup;
  for (; soup.faces.size() < face_count; words.skip_line()) {
    const std::size_t corners = numbers.count(words.next(), "the number of corners of a face");
    for (std::size_t i = 0; i < corners; ++i) {
      const std::string_view word = words.next();
      const long long index = numbers.integer(word, "a vertex index");
      if (index < 0 || index >= std::ssize(points)) text.fail(word, bad_index(index, vertex_count));
      soup.faces.items.push_back(static_cast<std::uint32_t>(index));
    }
    soup.faces.close();
    take_plain_faces(words, {}, face_count - soup.faces.size(), vertex_count, soup.faces);
  }
  if (const std::string_view extra = words.next(); !extra.empty()) {
    text.fail(extra, fmt::format("the file goes on after the {} faces of its header", face_count));
  }
  soup.points = exact_points(points.size(), [&](std::size_t i) { return points[i]; });
  refuse_point_cloud(soup, text.name());
  return soup;
}

Output write_off(const Solid& solid, const WriteOptions& options) {
  LabelledObjects objects = labelled_manifolds(solid, Precision::Double, without_labels(options));
  const Mesh mesh = joined(std::move(objects.meshes));
  Output output{.triangles = mesh.triangles.size(), .is_sound = objects.is_sound};
  append_text(output, fmt::format("OFF\n{} {} 0\n", mesh.vertices.size(), mesh.triangles.size()));
  append_plain_mesh(output, mesh);
  return output;
}

}  // namespace polychain
