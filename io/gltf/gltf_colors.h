#pragma once

#include <cstddef>
#include <cstdint>

#include "io/gltf/gltf_document.h"
#include "shapes/repair/mesh_repair.h"

namespace polychain::gltf {

/// Labels the last faces of a soup by the base colour of a primitive's material, times the mean
/// colour of their vertices if those have any. Textures are ignored.
/// \param faces The same faces, with the primitive's own numbers for their vertices.
/// \throws InputError if the material or the colours are faulty.
void label_primitive(Document& file, JsonView primitive, const JaggedArray<std::uint32_t>& faces,
                     PolygonSoup& soup);

}  // namespace polychain::gltf
