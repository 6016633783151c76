// Reads STL, by 3D Systems' StereoLithography Interface Specification. A binary file has an 80-byte
// header, a count, and 50 bytes per triangle. An ASCII file is split between facets and parsed in
// parallel.
//
// STL has no indices, so corners with the same bytes become one vertex before any is made exact.
// Stored normals are ignored.

#include <cmath>
#include <utility>

#include <fmt/format.h>

#include "io/bytes.h"
#include "io/file.h"
#include "io/mesh/mesh_formats.h"
#include "io/mesh/soup.h"
#include "io/text/numbers.h"
#include "io/text/words.h"
#include "kernel/parallel/concatenate.h"
#include "kernel/parallel/equal_keys.h"

namespace polychain {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t header_size = 84;
constexpr std::size_t record_size = 50;

std::size_t claimed_triangles(std::string_view bytes) {
  return load<std::uint32_t>(&bytes[header_size - 4]);
}

/// The first word cannot tell, as many binary files start with "solid" too.
bool is_binary(std::string_view bytes) {
  if (bytes.size() >= header_size &&
      bytes.size() == header_size + record_size * claimed_triangles(bytes)) {
    return true;
  }
  const std::string_view start = bytes.substr(0, 512);
  if (!is_wide_text(start)) return start.find_first_of("\0\1\2\3"sv) != std::string_view::npos;
  std::string letters(start);
  std::erase_if(letters, [](unsigned char c) { return c <= ' ' || c > '~'; });
  return !is_keyword(letters.substr(0, 5), "solid");
}

/// How many triangles to read, once the header's claim has been checked.
std::size_t triangle_count(std::string_view bytes, const std::string& name,
                           const ReadOptions& options) {
  if (bytes.size() < header_size) {
    throw InputError(
        fmt::format("{}: byte {}: the file is truncated in its header", name, bytes.size()));
  }
  std::size_t count = claimed_triangles(bytes);
  const std::size_t present = (bytes.size() - header_size) / record_size;
  if (count > present) {
    throw InputError(fmt::format(
        "{}: byte {}: the file is truncated: its header claims {} triangles, but it holds {}", name,
        bytes.size(), count, present));
  }
  if (count == 0 && present > 0 && bytes.size() == header_size + record_size * present) {
    options.on_warning(fmt::format("{}: the header claims no triangles, but {} follow and are read",
                                   name, present));
    count = present;
  } else if (count < present) {
    options.on_warning(fmt::format("{}: {} bytes after the last triangle are ignored", name,
                                   bytes.size() - header_size - record_size * count));
  }
  if (!is_within(options.limits, count)) {
    throw LimitError(fmt::format("{}: byte 80: {}", name, too_many_facets(options.limits)));
  }
  return count;
}

PolygonSoup read_binary(std::string_view bytes, const std::string& name,
                        const ReadOptions& options) {
  const std::size_t count = triangle_count(bytes, name, options);
  const auto offset_of = [](std::size_t corner) {
    return header_size + corner / 3 * record_size + 12 * (1 + corner % 3);
  };
  const auto bits_of = [&](std::size_t corner) {
    const char* at = &bytes[offset_of(corner)];
    return std::pair(load<std::uint64_t>(at), load<std::uint32_t>(at + 8));
  };
  Classes vertices = classes_of_equal_keys(3 * count, bits_of, [](const auto& bits) {
    return bits.first + (bits.first >> 29) + bits.second * 0xff51afd7ed558ccd;
  });

  PolygonSoup soup;
  soup.points = exact_points(vertices.first_items.size(), [&](std::size_t vertex) {
    const std::size_t corner = vertices.first_items[vertex];
    const char* at = &bytes[offset_of(corner)];
    const std::array point{load<float>(at), load<float>(at + 4), load<float>(at + 8)};
    if (!std::ranges::all_of(point, [](float x) { return std::isfinite(x); })) {
      throw InputError(fmt::format("{}: byte {}: a coordinate of triangle {} is NaN or infinite",
                                   name, offset_of(corner), corner / 3 + 1));
    }
    return point;
  });
  soup.faces.items = std::move(vertices.class_of);
  soup.faces.starts.resize(count + 1);
  for (std::uint32_t i = 0; i <= count; ++i) soup.faces.starts[i] = 3 * i;
  return soup;
}

/// Splits a text into parts that can be read in parallel, each at a line that starts a facet.
std::vector<std::string_view> split_at_facets(std::string_view rest) {
  constexpr std::size_t part_size = 1 << 16;
  std::vector<std::string_view> parts;
  do {
    std::size_t boundary = rest.find('\n', part_size);
    while (boundary < rest.size() &&
           !is_keyword(Words(rest.substr(boundary + 1)).next_on_line(), "facet")) {
      boundary = rest.find('\n', boundary + 1);
    }
    parts.push_back(rest.substr(0, boundary));
    rest.remove_prefix(parts.back().size());
  } while (!rest.empty());
  return parts;
}

struct AsciiPart {
  JaggedArray<std::string_view> facets;  ///< For each, the text of each of its corners.
  bool is_ended = false;                 ///< Whether its last statement is "endsolid".
};

/// Reads one part of an ASCII file. Only "facet" and "vertex" carry meaning, so the other keywords
/// may be missing, split in two or followed by text.
class FacetReader {
 public:
  FacetReader(std::string_view part, bool is_last, const NumberReader& numbers)
      : words_(part), is_last_(is_last), numbers_(numbers) {}

  AsciiPart read() && {
    for (std::string_view word = next_keyword(); !word.empty(); word = next_keyword()) {
      if (is_keyword(word, "facet")) {
        read_facet();
        part_.is_ended = false;
        continue;
      }
      if (is_keyword(word, "end")) word = ending(words_.next_on_line());
      if (has_prefix(word, "endsolid") || has_prefix(word, "solid")) {
        part_.is_ended = has_prefix(word, "end");
      } else if (!has_prefix(word, "endloop") && !has_prefix(word, "endfacet") &&
                 !is_keyword(word, "color") && (!part_.is_ended || is_keyword(word, "vertex"))) {
        numbers_.unexpected(word, "'facet' or 'endsolid'");
      }
      skip_text();
    }
    return std::move(part_);
  }

 private:
  static bool has_prefix(std::string_view word, std::string_view keyword) {
    return is_keyword(word.substr(0, keyword.size()), keyword);
  }

  /// The keyword that "end" and `word` make.
  [[nodiscard]] std::string_view ending(std::string_view word) const {
    for (const std::string_view keyword : {"endloop"sv, "endfacet"sv, "endsolid"sv}) {
      if (is_keyword(word, keyword.substr(3))) return keyword;
    }
    numbers_.unexpected(word, "'loop', 'facet' or 'solid'");
  }

  /// Passes over comments.
  std::string_view next_keyword() {
    std::string_view word = words_.next();
    for (; word.starts_with('#') || word.starts_with(';') || word.starts_with("//");
         word = words_.next()) {
      words_.skip_line();
    }
    return word;
  }

  /// A name or a number runs to the end of its line, unless the file has no lines.
  void skip_text() {
    for (Words ahead = words_; true; words_ = ahead) {
      const std::string_view word = ahead.next_on_line();
      if (word.empty() || is_keyword(word, "endsolid")) return;
      if (is_keyword(word, "facet") && is_keyword(ahead.peek(), "normal")) return;
    }
  }

  void read_facet() {
    // The order of the corners gives the orientation, so the normal may be anything.
    constexpr int words_before_corners = 6;
    std::string_view word = next_keyword();
    for (int i = 0; i < words_before_corners && !is_keyword(word, "vertex"); ++i) {
      const bool is_last = is_keyword(word, "loop") || is_keyword(word, "outerloop");
      word = next_keyword();
      if (is_last) break;
    }
    Words after = words_;
    int corners = 0;
    for (; is_keyword(word, "vertex"); word = next_keyword(), ++corners) {
      const std::string_view x = numbers_.decimal(words_.next());
      static_cast<void>(numbers_.decimal(words_.next()));
      part_.facets.items.emplace_back(x.begin(), numbers_.decimal(words_.next()).end());
      after = words_;
    }
    // At the end of the file, the last number may be cut short.
    if (corners < 3 || (word.empty() && is_last_))
      numbers_.unexpected(word, corners < 3 ? "'vertex'" : "'endloop'");
    words_ = after;
    part_.facets.close();
  }

  Words words_;
  bool is_last_;
  const NumberReader& numbers_;
  AsciiPart part_;
};

PolygonSoup read_ascii(const Text& text, const ReadOptions& options) {
  const Limits& limits = options.limits;
  const NumberReader numbers(text, limits);
  const std::vector<std::string_view> pieces = split_at_facets(text.content());
  auto parts = map_blocks(pieces.size(), 1, [&](std::size_t i, std::size_t end) {
    return FacetReader(pieces[i], end == pieces.size(), numbers).read();
  });
  if (!parts.back().is_ended) {
    const std::string_view end = text.content().substr(text.content().size());
    if (parts.back().facets.empty()) numbers.unexpected(end, "'facet' or 'endsolid'");
    options.on_warning(text.place(end) + ": 'endsolid' is missing, so the file may be truncated");
  }

  std::vector<JaggedArray<std::string_view>> facets_by_part;
  facets_by_part.reserve(parts.size());
  for (AsciiPart& part : parts) facets_by_part.push_back(std::move(part.facets));
  JaggedArray<std::string_view> facets = concatenate(std::move(facets_by_part));
  if (!is_within(limits, facets.size()))
    text.fail<LimitError>(facets[most_faces(limits)].front(), too_many_facets(limits));

  PolygonSoup soup;
  soup.faces.starts = std::move(facets.starts);
  const std::vector<std::string_view>& corners = facets.items;
  Classes vertices = classes_of_equal_keys(
      corners.size(), [&](std::size_t i) { return corners[i]; }, std::hash<std::string_view>());
  soup.points = exact_points(vertices.first_items.size(), [&](std::size_t vertex) {
    Words words(corners[vertices.first_items[vertex]]);
    return PointText{words.next(), words.next(), words.next()};
  });
  soup.faces.items = std::move(vertices.class_of);
  return soup;
}

}  // namespace

PolygonSoup read_stl(const std::filesystem::path& path, const ReadOptions& options) {
  std::string bytes = read_file(path);
  if (is_binary(bytes)) return read_binary(bytes, path.string(), options);
  return read_ascii(Text(path.string(), std::move(bytes)), options);
}

}  // namespace polychain
