// The two halves of the 3MF writer: packages, and the parts of a slicer's objects.
#pragma once

#include <string>

#include "io/output/mesh_output.h"

namespace polychain {

/// A package with an object for each mesh, and with PrusaSlicer's `settings` unless they are empty.
[[nodiscard]] Output package_3mf(const LabelledObjects& all, const WriteOptions& options,
                                 std::string settings);

/// A package in which each body is a part of an object.
[[nodiscard]] Output write_3mf_bodies(const Solid& solid, const WriteOptions& options);

}  // namespace polychain
