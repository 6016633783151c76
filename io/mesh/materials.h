// How labels pass to and from the materials and colours of mesh formats.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <polychain/labels.h>

#include "shapes/repair/soup_labels.h"

namespace polychain {

/// A label as a file shows it. The formats want both a name and a colour.
struct Material {
  std::string name;
  Color color;

  /// For the value of an attribute of XML, between double quotes.
  [[nodiscard]] std::string escaped_name() const;
};

/// One for each label, with distinct names. Those without a colour get one of the palette.
[[nodiscard]] std::vector<Material> materials_of(std::span<const Label> labels);

/// The label of a file's material. A name that materials_of() has made up is dropped again, and so
/// is one that no label can have.
[[nodiscard]] Label label_from(std::string_view name, const Color& color);

/// The value of a word, if all of it is a finite number. A faulty colour never spoils a file.
[[nodiscard]] std::optional<double> number_if_any(std::string_view word);

/// The mean of some colours.
/// \pre There are some.
[[nodiscard]] Color mean_of(std::span<const Color> colors);

/// Gives each face that has no label the mean colour of its corners, if they all have one.
void label_by_corners(PolygonSoup& soup, std::span<const std::optional<Color>> point_colors);

/// glTF's colours are linear. These convert a share from 0 to 1.
[[nodiscard]] double linear_from_srgb(double share);
[[nodiscard]] double srgb_from_linear(double share);

}  // namespace polychain
