// Warnings of what rounding has done to a solid, in the output or already in the input.
#pragma once

#include <optional>
#include <span>
#include <string>

#include <polychain/io.h>
#include <polychain/mesh.h>
#include <polychain/solid.h>

#include "brep/rounding/sound_mesh.h"

namespace polychain {

/// A warning, if the meshes differ from their solids by over a thousandth in area or in volume.
/// With a tolerance that is intended, and only a solid that vanishes is warned of.
/// \pre `meshes[i]` is the mesh of `solids[i]` at that precision and tolerance.
[[nodiscard]] std::optional<std::string> visible_rounding_loss(std::span<const Solid> solids,
                                                               std::span<const Mesh> meshes,
                                                               Precision precision,
                                                               double tolerance);

/// RoundingOptions::thin_share for the digits of the input. Zero if nothing is to be looked for.
[[nodiscard]] double thin_share_of(const WriteOptions& options);

/// The warning for a thin part of a solid whose input had so many significant digits.
[[nodiscard]] std::string describe(const ThinPart& part, int digits);

}  // namespace polychain
