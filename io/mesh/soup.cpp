// Converts decimal coordinates to exact homogeneous points. Most fit machine integers over a power
// of ten, where cancelling twos and fives gives lowest terms without a gcd. The others go through
// rationals, with the same result.

#include "io/mesh/soup.h"

#include <algorithm>
#include <cassert>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <optional>
#include <ranges>
#include <unordered_map>

#include <fmt/format.h>

#include "io/errors.h"
#include "io/text/text.h"
#include "shapes/repair/soup_labels.h"

namespace polychain {
namespace {

/// Any number of this many digits fits a long.
constexpr int short_digits = 18;

constexpr std::array<long, short_digits + 1> powers_of_ten = [] {
  std::array<long, short_digits + 1> powers{1};
  for (int i = 1; i <= short_digits; ++i) powers[i] = 10 * powers[i - 1];
  return powers;
}();

/// digits / 10^places, where the digits do not end in a zero.
struct Decimal {
  long digits = 0;
  int places = 0;
};

std::optional<Decimal> short_decimal(std::string_view text) {
  Decimal decimal;
  bool after_point = false;
  std::size_t i = 0;
  for (; i < text.size() && to_lower(text[i]) != 'e'; ++i) {
    after_point = after_point || text[i] == '.';
    if (!is_digit(text[i])) continue;
    if (decimal.digits >= powers_of_ten[short_digits - 1]) return std::nullopt;
    decimal.digits = 10 * decimal.digits + (text[i] - '0');
    decimal.places += after_point ? 1 : 0;
  }
  if (decimal.digits == 0) return Decimal{};
  if (i < text.size()) {
    std::int16_t exponent = 0;
    const char* first = &text[i + (text[i + 1] == '+' ? 2 : 1)];
    if (std::from_chars(first, text.data() + text.size(), exponent).ec != std::errc()) return {};
    decimal.places -= exponent;
  }
  for (; decimal.digits % 10 == 0; --decimal.places) decimal.digits /= 10;
  if (text.front() == '-') decimal.digits = -decimal.digits;
  return decimal;
}

/// The homogeneous coordinates in lowest terms, if they fit.
std::optional<std::array<long, 4>> short_point(const PointText& point) {
  std::array<Decimal, 4> decimals{{{}, {}, {}, {1, 0}}};
  for (int i = 0; i < 3; ++i) {
    const std::optional<Decimal> decimal = short_decimal(point[i]);
    if (!decimal) return std::nullopt;
    decimals[i] = *decimal;
  }
  const int places = std::ranges::max(decimals, {}, &Decimal::places).places;
  std::array<long, 4> row{};
  for (int i = 0; i < 4; ++i) {
    const int shift = places - decimals[i].places;
    if (shift > short_digits ||
        __builtin_mul_overflow(decimals[i].digits, powers_of_ten[shift], &row[i])) {
      return std::nullopt;
    }
  }
  const auto remove_factor = [&](auto factor) {
    while (std::ranges::all_of(row, [&](long x) { return x % factor == 0; })) {
      for (long& x : row) x /= factor;
    }
  };
  remove_factor(std::integral_constant<long, 2>());
  remove_factor(std::integral_constant<long, 5>());
  return row;
}

}  // namespace

ExactPoint exact_point(const PointText& point) {
  if (const auto row = short_point(point)) return {(*row)[0], (*row)[1], (*row)[2], (*row)[3]};
  return to_exact(
      std::array{Number::parse(point[0]), Number::parse(point[1]), Number::parse(point[2])});
}

ExactPoint exact_point(const std::array<float, 3>& point) {
  assert(std::ranges::all_of(point, [](float x) { return std::isfinite(x); }));
  std::array<std::array<char, 16>, 3> buffers{};
  PointText text;
  for (int i = 0; i < 3; ++i) {
    char* first = buffers[i].data();
    text[i] = {first,
               std::to_chars(first, first + 16, point[i], std::chars_format::scientific).ptr};
  }
  return exact_point(text);
}

PointText take_point(Words& words, const NumberReader& numbers) {
  PointText point;
  for (std::string_view& coordinate : point) coordinate = numbers.decimal(words.next_on_line());
  return point;
}

void append_object(PolygonSoup& soup, const PolygonSoup& mesh, SoupObject object,
                   const Affine& map) {
  assert(map.orientation() != 0);
  if (object.first_face == object.end_face) return;
  // The volumes of one mesh share its points, so each takes only those that it uses.
  std::vector<std::uint32_t> used;
  std::unordered_map<std::uint32_t, std::uint32_t> numbers;
  const std::size_t first = soup.points.size();
  const bool is_whole = object.end_face - object.first_face == mesh.faces.size();
  const auto number_of = [&](std::uint32_t point) {
    if (is_whole) return static_cast<std::uint32_t>(first + point);
    const auto [entry, is_new] = numbers.try_emplace(point, first + used.size());
    if (is_new) used.push_back(point);
    return entry->second;
  };
  const std::size_t first_face = soup.faces.size();
  for (std::size_t f = object.first_face; f < object.end_face; ++f) {
    for (const std::uint32_t corner : mesh.faces[f]) soup.faces.items.push_back(number_of(corner));
    soup.faces.close();
    if (f < mesh.face_labels.size())
      label_faces(soup, soup.faces.size() - 1, mesh.labels.labels()[mesh.face_labels[f]]);
    if (map.orientation() < 0) std::ranges::reverse(soup.faces[soup.faces.size() - 1].subspan(1));
  }
  soup.objects.push_back({first_face, soup.faces.size(), object.group, object.is_negative});

  soup.points.resize(first + (is_whole ? mesh.points.size() : used.size()));
  const bool is_identity = map.is_identity();
  for_each_index(soup.points.size() - first, 1024, [&](std::size_t i) {
    const ExactPoint& original = mesh.points[is_whole ? i : used[i]];
    ExactPoint& point = soup.points[first + i] = is_identity ? original : image(map, original);
    if (!is_identity) make_primitive(point);
  });
}

void append_strip(JaggedArray<std::uint32_t>& faces, std::span<const std::uint32_t> strip) {
  for (std::size_t i = 2; i < strip.size(); ++i) {
    const std::uint32_t a = strip[i - 2 + i % 2];
    const std::uint32_t b = strip[i - 1 - i % 2];
    if (a != b && a != strip[i] && b != strip[i]) faces.push_back({a, b, strip[i]});
  }
}

Point box_centre(const PolygonSoup& soup) {
  std::vector<std::uint32_t> corners = soup.faces.items;
  for (const SoupObject& object : soup.objects | std::views::reverse) {
    if (!object.is_negative) continue;
    corners.erase(corners.begin() + soup.faces.starts[object.first_face],
                  corners.begin() + soup.faces.starts[object.end_face]);
  }
  Point centre(3);
  if (corners.empty()) return centre;
  for (int axis = 0; axis < 3; ++axis) {
    const auto [low, high] = std::ranges::minmax(corners, [&](auto a, auto b) {
      return compare_coordinate(soup.points[a], soup.points[b], axis) < 0;
    });
    const auto coordinate = [&](std::uint32_t i) {
      return Number(ratio(soup.points[i][axis], soup.points[i][3]));
    };
    centre[axis] = (coordinate(low) + coordinate(high)) / 2;
  }
  return centre;
}

std::size_t most_faces(const Limits& limits) {
  // Indices have 32 bits, whatever the limit. Unshared triangles need three vertices each.
  return std::min<std::size_t>(limits.facets, UINT32_MAX / 4);
}

bool is_within(const Limits& limits, std::size_t faces, std::size_t vertices) {
  return faces <= most_faces(limits) && vertices <= 3 * most_faces(limits);
}

std::string too_many_facets(const Limits& limits) {
  return beyond_limit(
      fmt::format("the mesh has more than {} facets, or three times as many vertices",
                  limits.facets),
      "facets");
}

void refuse_point_cloud(const PolygonSoup& soup, const std::string& name) {
  if (soup.points.empty() || !soup.faces.empty()) return;
  throw InputError(
      fmt::format("{}: there are {} vertices but no faces: the file is a point cloud, or truncated",
                  name, soup.points.size()));
}

std::string bad_index(long long index, std::size_t vertex_count, int first) {
  return fmt::format("vertex index {} is out of range: there are {} vertices, counted from {}",
                     index, vertex_count, first);
}

}  // namespace polychain
