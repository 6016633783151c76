#pragma once

#include <cstdint>
#include <string_view>

#include "io/gltf/gltf_document.h"
#include "shapes/repair/mesh_repair.h"

namespace polychain::gltf {

class PrimitiveColors {
 public:
  explicit PrimitiveColors(Document& file) : file_(file) {}

  /// Labels the last faces of a soup by the base colour of a primitive's material, times the mean
  /// colour of their vertices if those have any. Textures are ignored.
  /// \param faces The same faces, with the primitive's own numbers for their vertices.
  /// \return False, with no face labelled, if the colours are faulty, missing or beyond a limit.
  [[nodiscard]] bool try_label(JsonView primitive, const JaggedArray<std::uint32_t>& faces,
                               PolygonSoup& soup);

 private:
  void label(JsonView primitive, const JaggedArray<std::uint32_t>& faces, PolygonSoup& soup);

  Document& file_;
  Values colors_;  // Of the accessor that was read last, which the next primitives often share.
  std::string_view source_;
};

}  // namespace polychain::gltf
