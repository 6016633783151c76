// What the writers share for a solid that is written as several bodies.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include <polychain/bodies.h>

#include "io/output/mesh_output.h"

namespace polychain {

/// Whether the options ask for bodies or for components.
[[nodiscard]] inline bool wants_bodies(const WriteOptions& options) {
  return options.bodies != Bodies::One || options.components;
}

/// The bodies, components or cells that the options ask for; or else the solid, even if it is
/// empty. \throws InputError if they ask for cells as well as for one of the others.
[[nodiscard]] std::vector<Body> bodies_to_write(const Solid& solid, const WriteOptions& options);

/// Warns of the first wall or gap, of a 3D solid or of one of its bodies, that is thinner than
/// WriteOptions::input_digits can mean.
void warn_of_thin_part(const Solid& solid, std::span<const Body> bodies, Precision precision,
                       const WriteOptions& options);

/// For each body that rounding has left anything of.
struct RoundedBodies {
  std::vector<LabelledMesh> meshes;  ///< Each has its body's label, unless none is to be written.
  std::vector<std::string> names;
  /// Bodies that shared walls connect have the same number.
  std::vector<std::uint32_t> groups;
  bool is_sound = true;
};

/// Sound meshes with identical triangles on their shared walls. Warns as labelled_objects() does,
/// and of each body that vanishes.
/// \throws DimensionError; UnboundedError; LimitError
[[nodiscard]] RoundedBodies rounded_bodies(const Solid& solid, Precision precision,
                                           const WriteOptions& options);

}  // namespace polychain
