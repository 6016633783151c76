// Parses the header of a PLY file (Turk, "The PLY Polygon File Format"), and checks its counts
// against the limits before any data is read.

#include "io/mesh/ply_header.h"

#include <array>
#include <utility>

#include <fmt/format.h>

#include "io/mesh/soup.h"

namespace polychain::ply {
namespace {

/// Both spellings, in the order of Type.
constexpr std::array<std::pair<std::string_view, std::string_view>, 10> type_names{{
    {"char", "int8"},
    {"uchar", "uint8"},
    {"short", "int16"},
    {"ushort", "uint16"},
    {"int", "int32"},
    {"uint", "uint32"},
    {"int64", "int64"},
    {"uint64", "uint64"},
    {"float", "float32"},
    {"double", "float64"},
}};

Type type_of(std::string_view word, const NumberReader& numbers) {
  const auto found = std::ranges::find_if(type_names, [&](const auto& names) {
    return is_keyword(word, names.first) || is_keyword(word, names.second);
  });
  if (found == type_names.end()) numbers.unexpected(word, "a type such as 'float'");
  return static_cast<Type>(found - type_names.begin());
}

Role role_of(std::string_view element, std::string_view name, bool is_list) {
  if (is_keyword(element, "vertex") && !is_list) {
    if (is_keyword(name, "x")) return Role::X;
    if (is_keyword(name, "y")) return Role::Y;
    if (is_keyword(name, "z")) return Role::Z;
  }
  if (!is_list && (is_keyword(element, "vertex") || is_keyword(element, "face"))) {
    if (is_keyword(name, "red") || is_keyword(name, "diffuse_red")) return Role::Red;
    if (is_keyword(name, "green") || is_keyword(name, "diffuse_green")) return Role::Green;
    if (is_keyword(name, "blue") || is_keyword(name, "diffuse_blue")) return Role::Blue;
    if (is_keyword(name, "alpha")) return Role::Alpha;
  }
  const bool names_corners = is_keyword(name, "vertex_indices") || is_keyword(name, "vertex_index");
  if (!is_list || !names_corners) return Role::None;
  if (is_keyword(element, "tristrips")) return Role::Strips;
  return is_keyword(element, "face") ? Role::Corners : Role::None;
}

void add_property(Element& element, Words& words, const NumberReader& numbers) {
  std::string_view type = words.next_on_line();
  std::optional<Type> count_type;
  if (is_keyword(type, "list")) {
    count_type = type_of(words.next_on_line(), numbers);
    type = words.next_on_line();
  }
  const Role role = role_of(element.name, words.next_on_line(), count_type.has_value());
  element.properties.push_back({type_of(type, numbers), count_type, role});
}

/// Whether a line looks like a misspelt property, which would shift all values after it.
bool is_like_property(std::string_view first, Words rest) {
  const std::string_view second = rest.next_on_line();
  return !is_keyword(first, "comment") && !is_keyword(first, "obj_info") &&
         (second == "list" || std::ranges::any_of(type_names, [&](const auto& names) {
            return second == names.first || second == names.second;
          }));
}

std::optional<std::endian> byte_order_of(std::string_view word, const NumberReader& numbers) {
  if (is_keyword(word, "binary_little_endian")) return std::endian::little;
  if (is_keyword(word, "binary_big_endian")) return std::endian::big;
  if (!is_keyword(word, "ascii")) numbers.unexpected(word, "'ascii' or a binary format");
  return std::nullopt;
}

/// Checks what the header claims, and finds the number of vertices.
void check_elements(Header& header, const Text& text, const Limits& limits) {
  std::size_t face_count = 0;
  for (Element& element : header.elements) {
    const auto require = [&](Role role, std::string_view name) {
      if (element.count == 0 ||
          std::ranges::count(element.properties, role, &Property::role) == 1) {
        return;
      }
      text.fail(element.name, fmt::format("this element needs one property '{}'", name));
    };
    if (is_keyword(element.name, "vertex")) {
      require(Role::X, "x");
      require(Role::Y, "y");
      require(Role::Z, "z");
      header.vertex_count += element.count;
    } else if (is_keyword(element.name, "face")) {
      // The only list of a face is its corners, whatever it is called.
      const auto is_list = [](const Property& p) { return p.count_type && p.type < Type::Float32; };
      if (std::ranges::count(element.properties, Role::Corners, &Property::role) == 0 &&
          std::ranges::count_if(element.properties, is_list) == 1) {
        std::ranges::find_if(element.properties, is_list)->role = Role::Corners;
      }
      require(Role::Corners, "vertex_indices");
      face_count += element.count;
    } else if (is_keyword(element.name, "tristrips")) {
      require(Role::Strips, "vertex_indices");
    }
    if (!is_within(limits, face_count, header.vertex_count)) {
      text.fail<LimitError>(element.name, too_many_facets(limits));
    }
  }
}

}  // namespace

Header parse_header(const Text& text, const Limits& limits) {
  const NumberReader numbers(text, limits);
  Words words(text.content());
  if (const auto word = words.next(); !is_keyword(word, "ply")) numbers.unexpected(word, "'ply'");
  Header header;
  for (std::string_view word = words.next(); !is_keyword(word, "end_header"); word = words.next()) {
    if (is_keyword(word, "format")) {
      header.byte_order = byte_order_of(words.next_on_line(), numbers);
    } else if (is_keyword(word, "element")) {
      const std::string_view name = words.next_on_line();
      header.elements.push_back({name, numbers.count(words.next_on_line(), "a count"), {}});
    } else if (is_keyword(word, "property") && !header.elements.empty()) {
      add_property(header.elements.back(), words, numbers);
    } else if (word.empty() || is_keyword(word, "property") || is_like_property(word, words)) {
      numbers.unexpected(word, "'element', 'property' or 'end_header'");
    }
    // Any other line is a comment, with that keyword or without.
    words.skip_line();
  }
  header.rest = words.rest();
  check_elements(header, text, limits);
  return header;
}

std::optional<std::size_t> binary_start(std::string_view bytes) {
  bool is_binary = false;
  bool only_cr = true;  // Then a line feed after the header is data.
  for (std::size_t start = 0; start < bytes.size();) {
    std::size_t end = std::min(bytes.find_first_of("\r\n", start), bytes.size());
    Words words(bytes.substr(start, end - start));
    const std::string_view word = words.next();
    if (is_keyword(word, "end_header")) {
      if (!is_binary) return std::nullopt;
      if (!only_cr && bytes.substr(end).starts_with("\r\n")) ++end;
      return std::min(end + 1, bytes.size());
    }
    if (is_keyword(word, "format")) is_binary = !is_keyword(words.next(), "ascii");
    only_cr = only_cr && !bytes.substr(end).starts_with('\n');
    start = end + 1;
  }
  return std::nullopt;
}

}  // namespace polychain::ply
