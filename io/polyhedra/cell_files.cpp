#include <fmt/format.h>

#include <polychain/polyhedra.h>

#include "io/errors.h"
#include "io/output/body_output.h"
#include "io/polyhedra/polyhedra_formats.h"

namespace polychain {

WriteResult encode_cell_files(const Solid& solid, const std::filesystem::path& path,
                              WriteOptions options, std::vector<FileContent>& files) {
  const auto numbered = [&](std::size_t number) {
    return std::filesystem::path(path).replace_filename(
        fmt::format("{}-{}{}", path.stem().string(), number, path.extension().string()));
  };
  std::vector<Solid> parts =
      options.cells || wants_bodies(options) ? objects_of(solid, options) : cells(solid);
  if (parts.empty()) parts.push_back(solid);
  options.cells = options.file_per_cell = options.components = false;
  options.bodies = Bodies::One;
  WriteResult result;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    const WriteResult own = encode_solid(parts[i], numbered(i + 1), options, files);
    result.triangles += own.triangles;
    result.sound = result.sound && own.sound;
  }
  std::error_code ignored;
  if (const auto next = numbered(parts.size() + 1); std::filesystem::exists(next, ignored)) {
    warnings_at(next.string(),
                options.on_warning)("this file was there before, and is no cell of this solid");
  }
  return result;
}

}  // namespace polychain
