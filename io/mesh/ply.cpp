// Stanford PLY (Turk, "The PLY Polygon File Format"), as text and in both byte orders. The header
// is parsed in ply_header.cpp. Only x, y and z of vertices, the index lists of faces and triangle
// strips, and the colours of vertices and faces are kept.
#include <algorithm>
#include <charconv>
#include <cmath>
#include <type_traits>
#include <utility>

#include <fmt/format.h>

#include "io/bytes.h"
#include "io/file.h"
#include "io/mesh/materials.h"
#include "io/mesh/mesh_formats.h"
#include "io/mesh/plain_lines.h"
#include "io/mesh/ply_header.h"
#include "io/mesh/soup.h"
#include "kernel/support/job.h"

namespace polychain::ply {
namespace {

// The data of a file is read through one of the following two classes.

/// If there is a line for each element, values that the header does not list may follow on it, and
/// unused ones may be missing from its end. Otherwise line ends mean nothing.
class TextData {
 public:
  using Coordinate = std::string_view;

  TextData(const Text& text, const Header& header, const Limits& limits)
      : text_(text), numbers_(text, limits), words_(header.rest), word_(header.rest.substr(0, 0)) {
    std::size_t lines = 0;
    for (Words words = words_; !words.next().empty(); words.skip_line()) ++lines;
    std::size_t elements = 0;  // Capped, so that huge counts cannot overflow to a match.
    for (const Element& element : header.elements) {
      if (!element.properties.empty()) elements = std::min(elements + element.count, lines + 1);
    }
    is_by_lines_ = lines == elements;
  }

  void begin_element() {
    const std::string_view extra = is_by_lines_ ? words_.next_on_line() : std::string_view();
    if (first_extra_.empty()) first_extra_ = extra;
    if (!extra.empty()) words_.skip_line();
    words_.skip_space();
  }
  Coordinate coordinate(Type) { return numbers_.decimal(next()); }
  long long integer(Type, std::string_view what) {
    return numbers_.integer(without_zero_fraction(next()), what);
  }
  void skip(Type, bool is_in_list) {
    if (!next().empty()) return;
    if (is_in_list || !is_by_lines_) numbers_.unexpected(word_, "a value");
    if (first_missing_.data() == nullptr) first_missing_ = word_;
  }
  /// Reads up to `most` elements if they are plain points or faces, and counts them.
  std::size_t take_plain(const Element& element, std::size_t most, std::size_t vertex_count,
                         std::vector<PointText>& points, PolygonSoup& soup) {
    const std::vector<Property>& properties = element.properties;
    if (!is_by_lines_) return 0;
    if (properties.size() == 1 && properties[0].role == Role::Corners)
      return take_plain_faces(words_, {}, most, vertex_count, soup.faces);
    if (properties.size() < 3) return 0;
    for (std::size_t i = 0; i < properties.size(); ++i) {
      const Role plain = i < 3 ? static_cast<Role>(i) : Role::None;
      if (properties[i].role != plain || properties[i].count_type) return 0;
    }
    const PlainForm form{.extra_words = properties.size() - 3};
    return take_plain_points(words_, form, most, numbers_, points);
  }

  std::optional<double> loose_number(Type type) {
    skip(type, false);
    return number_if_any(word_);
  }
  void finish(const WarningHandler& warn) {
    begin_element();
    if (!next().empty()) fail("the file goes on after what its header lists");
    if (!first_extra_.empty())
      warn(text_.place(first_extra_) + ": values that the header does not list are ignored");
    if (first_missing_.data() != nullptr)
      warn(text_.place(first_missing_) + ": values that the header lists are missing");
  }
  [[noreturn]] void fail(const std::string& cause) const { text_.fail(word_, cause); }

  static ExactPoint exact(const PointText& point) { return exact_point(point); }

 private:
  std::string_view next() { return word_ = is_by_lines_ ? words_.next_on_line() : words_.next(); }

  const Text& text_;
  NumberReader numbers_;
  Words words_;
  std::string_view word_;  // The last one read.
  bool is_by_lines_;
  std::string_view first_extra_;
  std::string_view first_missing_;
};

class BinaryData {
 public:
  struct Coordinate {
    double value;
    bool is_float;  ///< Then it means the shortest decimal of that float.
  };

  BinaryData(const std::string& name, std::string_view bytes, std::size_t start, std::endian order)
      : name_(name), bytes_(bytes), last_(start), next_(start), order_(order) {}

  void begin_element() {}
  Coordinate coordinate(Type type) {
    const double value = take(type);
    if (!std::isfinite(value)) fail("a coordinate is NaN or infinite");
    return {value, type == Type::Float32};
  }
  long long integer(Type type, std::string_view what) {
    const double value = take(type);
    if (!(std::abs(value) < 0x1p53) || value != std::floor(value)) {
      fail(fmt::format("expected {}, found {}", what, value));
    }
    return static_cast<long long>(value);
  }
  void skip(Type type, bool /*is_in_list*/) { take(type); }
  std::optional<double> loose_number(Type type) { return take(type); }
  void finish(const WarningHandler& warn) const {
    if (std::ranges::all_of(bytes_.substr(next_), is_space)) return;
    warn(fmt::format("{}: {} bytes after the last element are ignored", name_,
                     bytes_.size() - next_));
  }
  [[noreturn]] void fail(const std::string& cause) const {
    throw InputError(fmt::format("{}: byte {}: {}", name_, last_, cause));
  }

  static ExactPoint exact(const std::array<Coordinate, 3>& point) {
    std::array<std::array<char, 32>, 3> buffers{};
    PointText text;
    for (int i = 0; i < 3; ++i) {
      const auto print = [first = buffers[i].data()](auto value) {
        const auto format = std::chars_format::scientific;
        return std::string_view(first, std::to_chars(first, first + 32, value, format).ptr);
      };
      const auto [value, is_float] = point[i];
      text[i] = is_float ? print(static_cast<float>(value)) : print(value);
    }
    return exact_point(text);
  }

 private:
  template <class T>
  double take() {
    last_ = std::exchange(next_, next_ + sizeof(T));
    if (next_ > bytes_.size()) fail("the file is truncated: its header lists more data");
    return static_cast<double>(load<T>(&bytes_[last_], order_));
  }

  double take(Type type) {
    switch (type) {
      case Type::Int8:
        return take<std::int8_t>();
      case Type::UInt8:
        return take<std::uint8_t>();
      case Type::Int16:
        return take<std::int16_t>();
      case Type::UInt16:
        return take<std::uint16_t>();
      case Type::Int32:
        return take<std::int32_t>();
      case Type::UInt32:
        return take<std::uint32_t>();
      case Type::Int64:
        return take<std::int64_t>();
      case Type::UInt64:
        return take<std::uint64_t>();
      case Type::Float32:
        return take<float>();
      default:
        return take<double>();
    }
  }

  const std::string& name_;
  std::string_view bytes_;
  std::size_t last_;  // Where the last value read starts.
  std::size_t next_;
  std::endian order_;
};

template <class Data>
void read_list(Data& data, const Property& property, std::size_t vertex_count, PolygonSoup& soup) {
  const long long count = data.integer(*property.count_type, "the length of a list");
  if (count < 0) data.fail("the length of a list cannot be negative");
  if (property.role == Role::None) {
    for (long long i = 0; i < count; ++i) data.skip(property.type, true);
    return;
  }
  const bool has_strips = property.role == Role::Strips;
  std::vector<std::uint32_t> strip;
  for (long long i = 0; i < count; ++i) {
    const long long index = data.integer(property.type, "a vertex index");
    if (has_strips && index == -1) {
      append_strip(soup.faces, std::exchange(strip, {}));
      continue;
    }
    if (index < 0 || std::cmp_greater_equal(index, vertex_count)) {
      data.fail(bad_index(index, vertex_count));
    }
    (has_strips ? strip : soup.faces.items).push_back(static_cast<std::uint32_t>(index));
  }
  if (has_strips) return append_strip(soup.faces, strip);
  soup.faces.close();
}

/// The channels of one element's colour, as they come.
class Channels {
 public:
  void set(const Property& property, std::optional<double> value) {
    if (!value) return;
    const bool is_share = property.type >= Type::Float32 && *value <= 1;
    const double full = is_share ? 1 : property.type == Type::UInt16 ? 65535 : 255;
    levels_[static_cast<int>(property.role) - static_cast<int>(Role::Red)] =
        channel_from(*value / full);
  }
  [[nodiscard]] std::optional<Color> color() const {
    const auto [red, green, blue, alpha] = levels_;
    if (!red || !green || !blue) return std::nullopt;
    return Color{*red, *green, *blue, alpha.value_or(255)};
  }

 private:
  std::array<std::optional<std::uint8_t>, 4> levels_;
};

/// Reserves nothing, so memory grows with what the file holds rather than with what it claims.
template <class Data>
PolygonSoup read_elements(Data data, const Header& header, const WarningHandler& warn) {
  PolygonSoup soup;
  std::vector<std::array<typename Data::Coordinate, 3>> points;
  std::vector<std::optional<Color>> point_colors;
  for (const Element& element : header.elements) {
    const bool is_vertex = is_keyword(element.name, "vertex");
    for (std::size_t i = 0; i < element.count && !element.properties.empty(); ++i) {
      if constexpr (std::is_same_v<Data, TextData>) {
        i += data.take_plain(element, element.count - i, header.vertex_count, points, soup);
        if (i == element.count) break;
      }
      if (i % 1024 == 0) checkpoint();
      data.begin_element();
      if (is_vertex) points.emplace_back();
      const std::size_t first_face = soup.faces.size();
      Channels channels;
      for (const Property& property : element.properties) {
        if (property.count_type) {
          read_list(data, property, header.vertex_count, soup);
        } else if (property.role == Role::None) {
          data.skip(property.type, false);
        } else if (property.role >= Role::Red) {
          channels.set(property, data.loose_number(property.type));
        } else {
          points.back()[static_cast<int>(property.role)] = data.coordinate(property.type);
        }
      }
      const std::optional<Color> color = channels.color();
      if (color && is_vertex) {
        point_colors.resize(points.size());
        point_colors.back() = color;
      } else if (color) {
        label_faces(soup, first_face, {.color = color});
      }
    }
  }
  data.finish(warn);
  label_by_corners(soup, point_colors);
  soup.points.resize(points.size());
  for_each_index(points.size(), 1024,
                 [&](std::size_t i) { soup.points[i] = Data::exact(points[i]); });
  return soup;
}

}  // namespace
}  // namespace polychain::ply

namespace polychain {

PolygonSoup read_ply(const std::filesystem::path& path, const ReadOptions& options) {
  std::string bytes = read_file(path);
  const std::optional<std::size_t> start = ply::binary_start(bytes);
  const Text text(path.string(), start ? bytes.substr(0, *start) : std::exchange(bytes, {}));
  const ply::Header header = ply::parse_header(text, options.limits);
  if (header.byte_order.has_value() != start.has_value()) {
    text.fail(header.rest, "the data is binary, but the file has been saved as text");
  }
  PolygonSoup soup =
      start
          ? read_elements(ply::BinaryData(text.name(), bytes, *start, *header.byte_order), header,
                          options.on_warning)
          : read_elements(ply::TextData(text, header, options.limits), header, options.on_warning);
  // The header does not say how many triangles its strips have.
  if (!is_within(options.limits, soup.faces.size()))
    throw LimitError(text.name() + ": " + too_many_facets(options.limits));
  refuse_point_cloud(soup, text.name());
  return soup;
}

}  // namespace polychain
