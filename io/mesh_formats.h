// The readers and writers of meshes and outlines, as the table of formats needs them.
#pragma once

#include <filesystem>

#include "io/format.h"

namespace polychain {

[[nodiscard]] PolygonSoup read_stl(const std::filesystem::path& path, const ReadOptions& options);

[[nodiscard]] Output write_stl(const Solid& solid, const WriteOptions& options);

}  // namespace polychain
