// Labels and colours, which faces keep through Booleans and transforms. See docs/colours.md.
#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <polychain/mesh.h>
#include <polychain/solid.h>

namespace polychain {

/// A colour in sRGB. An alpha of 255 is opaque.
struct Color {
  std::uint8_t red = 0;
  std::uint8_t green = 0;
  std::uint8_t blue = 0;
  std::uint8_t alpha = 255;

  /// Reads a name of CSS, in any case, or `#rgb`, `#rgba`, `#rrggbb` or `#rrggbbaa`.
  /// \throws InputError for anything else.
  [[nodiscard]] static Color parse(std::string_view text);
  /// `#rrggbb`, or `#rrggbbaa` unless it is opaque.
  [[nodiscard]] std::string to_string() const;

  friend auto operator<=>(const Color&, const Color&) = default;
};

/// What tells the faces of one operand from others. Labels with equal members are the same label,
/// and the empty one stands for "no label".
struct Label {
  std::string name{};
  std::optional<Color> color{};

  [[nodiscard]] bool empty() const noexcept { return name.empty() && !color; }

  friend auto operator<=>(const Label&, const Label&) = default;
};

/// The same solid with this label on all its faces, in place of any that they had. The empty label
/// takes them off. It takes constant time, and does not change how the solid is evaluated.
///
/// In a Boolean, each part of a face keeps the label of the operand whose boundary it is, so a cut
/// has that of the tool. Where operands share it, the last one that has a label there decides.
/// In 2D the faces are the solid itself, and what is subtracted leaves no label.
/// \throws InputError unless the name is UTF-8 without control characters.
[[nodiscard]] Solid labelled(const Solid& solid, const Label& label);

struct LabelledMesh {
  Mesh mesh;
  /// Each label of the solid's faces once, in the order of the operands, but the empty one first.
  std::vector<Label> labels;
  std::vector<std::uint32_t> triangle_labels;  ///< For each triangle, an index into `labels`.
};

/// A mesh as sound as that of Solid::mesh(), with edges wherever labels meet within a face.
/// \throws What Solid::mesh() does.
[[nodiscard]] LabelledMesh labelled_mesh(const Solid& solid,
                                         Precision precision = Precision::Double,
                                         const MeshOptions& options = {});

struct LabelArea {
  Label label;
  double area = 0;
};

/// How much of the faces has each label, in the order of LabelledMesh::labels, and as accurately as
/// Solid::area(). They add up to that in 3D, and to Solid::volume() in 2D.
/// \throws UnboundedError; DimensionError outside 2D and 3D.
[[nodiscard]] std::vector<LabelArea> areas_by_label(const Solid& solid);

}  // namespace polychain
