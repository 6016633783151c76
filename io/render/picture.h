// Draws meshes without a display: parallel projection, flat shading and feature edges.
#pragma once

#include <span>
#include <vector>

#include <polychain/io.h>
#include <polychain/mesh.h>

#include "io/output/mesh_output.h"

namespace polychain {

/// The pixels of a picture of the objects, by rows from the top. Each has a colour of the palette,
/// unless `colours` has one for each of its triangles.
/// \pre The camera's size is positive, and its angles are finite.
[[nodiscard]] std::vector<Colour> draw(std::vector<Mesh> objects, const Camera& camera,
                                       std::span<const std::vector<Colour>> colours = {});

}  // namespace polychain
