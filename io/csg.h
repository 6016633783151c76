// OpenSCAD's .csg format.
#pragma once

#include <filesystem>
#include <string_view>

#include <polychain/io.h>

namespace polychain {

[[nodiscard]] Solid read_csg(const std::filesystem::path& path, const ReadOptions& options,
                             const Space& space);

/// What to tell somebody who passes OpenSCAD source instead.
inline constexpr std::string_view export_advice =
    "export it with 'openscad -o model.csg model.scad', and pass the .csg file";

}  // namespace polychain
