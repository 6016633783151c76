#include "io/mesh/materials.h"

#include <array>
#include <cassert>
#include <charconv>
#include <cmath>
#include <unordered_map>
#include <utility>

#include <fmt/format.h>

#include "io/output/mesh_output.h"

namespace polychain {
namespace {

constexpr std::string_view name_of_no_label = "unlabelled";

Color palette_color(std::size_t index) {
  const auto [red, green, blue] = object_colour(index);
  return {red, green, blue};
}

std::string name_of_color(const Color& color) { return "color_" + color.to_string().substr(1); }

}  // namespace

std::string Material::escaped_name() const {
  std::string text;
  for (const char c : name) {
    // By name, since lib3mf refuses a reference by number.
    constexpr std::array entities{"&amp;", "&lt;", "&gt;", "&quot;"};
    const std::size_t markup = std::string_view("&<>\"").find(c);
    text += markup < entities.size() ? entities[markup] : std::string(1, c);
  }
  return text;
}

std::vector<Material> materials_of(std::span<const Label> labels) {
  std::vector<Material> materials;
  materials.reserve(labels.size());
  std::unordered_map<std::string, std::size_t> uses;
  std::size_t picked = 0;
  for (const Label& label : labels) {
    // The first of the palette is for faces without a label, as in a file without any.
    const Color color = label.color ? *label.color : palette_color(label.empty() ? 0 : ++picked);
    const std::string wanted = label.empty()        ? std::string(name_of_no_label)
                               : label.name.empty() ? name_of_color(color)
                                                    : label.name;
    std::string name = wanted;
    while (!uses.try_emplace(name, 1).second) name = fmt::format("{}.{}", wanted, ++uses[wanted]);
    materials.push_back({std::move(name), color});
  }
  return materials;
}

Label label_from(std::string_view name, const Color& color) {
  if (name == name_of_no_label && color == palette_color(0)) return {};
  return {name == name_of_color(color) || !is_label_name(name) ? "" : std::string(name), color};
}

std::optional<double> number_if_any(std::string_view word) {
  if (word.starts_with('+')) word.remove_prefix(1);
  double value = 0;
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
  const bool is_whole = error == std::errc() && end == word.data() + word.size();
  return is_whole && std::isfinite(value) ? std::optional(value) : std::nullopt;
}

Color mean_of(std::span<const Color> colors) {
  assert(!colors.empty());
  const auto mean = [&](std::uint8_t Color::*channel) {
    std::size_t sum = colors.size() / 2;
    for (const Color& color : colors) sum += color.*channel;
    return static_cast<std::uint8_t>(sum / colors.size());
  };
  return {mean(&Color::red), mean(&Color::green), mean(&Color::blue), mean(&Color::alpha)};
}

void label_by_corners(PolygonSoup& soup, std::span<const std::optional<Color>> point_colors) {
  if (point_colors.empty()) return;
  soup.face_labels.resize(soup.faces.size());
  std::vector<Color> colors;
  for (std::size_t f = 0; f < soup.faces.size(); ++f) {
    if (f % 4096 == 0) checkpoint();
    if (soup.face_labels[f] != 0) continue;
    colors.clear();
    for (const std::uint32_t v : soup.faces[f]) {
      if (v < point_colors.size() && point_colors[v]) colors.push_back(*point_colors[v]);
    }
    if (!colors.empty() && colors.size() == soup.faces[f].size())
      soup.face_labels[f] = soup.labels.number({.color = mean_of(colors)});
  }
}

double linear_from_srgb(double share) {
  return share <= 0.04045 ? share / 12.92 : std::pow((share + 0.055) / 1.055, 2.4);
}

double srgb_from_linear(double share) {
  return share <= 0.0031308 ? 12.92 * share : 1.055 * std::pow(share, 1 / 2.4) - 0.055;
}

}  // namespace polychain
