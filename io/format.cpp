#include "io/format.h"

#include <algorithm>
#include <array>
#include <fstream>
#include <utility>

#include <fmt/format.h>

#include <polychain/error.h>
#include <polychain/queries.h>

#include "brep/rounding/sound_mesh.h"
#include "io/drawing/drawing.h"
#include "io/errors.h"
#include "io/file.h"
#include "io/mesh/mesh_formats.h"
#include "io/mesh/mtl.h"
#include "io/output/body_output.h"
#include "io/output/normals.h"
#include "io/polyhedra/polyhedra_formats.h"
#include "io/polyhedra/row_limits.h"
#include "io/step/step_writer.h"
#include "io/text/text.h"
#include "shapes/repair/mesh_repair.h"

namespace polychain {
namespace {

constexpr std::array formats{
    Format{.extension = ".csg", .is_model = true},
    Format{.extension = ".scad", .is_model = true},
    Format{.extension = ".ine", .read = read_ine, .write = write_ine},
    Format{.extension = ".ext", .read = read_ine, .write = write_ext},
    Format{.extension = ".json", .read = read_chain_json, .write = write_chain_json},
    Format{.extension = ".stl", .read_mesh = read_stl, .write = write_stl},
    Format{.extension = ".obj", .read_mesh = read_obj, .write = write_obj},
    Format{.extension = ".off", .read_mesh = read_off, .write = write_off},
    Format{.extension = ".ply", .read_mesh = read_ply, .write = write_ply},
    Format{.extension = ".3mf", .read_mesh = read_3mf, .write = write_3mf},
    Format{.extension = ".glb", .read_mesh = read_gltf, .write = write_glb},
    Format{.extension = ".gltf", .read_mesh = read_gltf},
    Format{.extension = ".step", .write = write_step},
    Format{.extension = ".stp", .write = write_step},
    Format{.extension = ".dxf", .read = read_whole_drawing, .write = write_dxf},
    Format{.extension = ".svg", .read = read_whole_drawing, .write = write_svg},
    Format{.extension = ".png", .write = write_png},
};

bool serves(const Format& format, Purpose purpose) {
  if (purpose == Purpose::Write) return format.write != nullptr;
  if (format.read_mesh != nullptr) return true;
  return purpose == Purpose::Read && (format.read != nullptr || format.is_model);
}

/// Exact transforms and sums never round, so a long chain of them can pass the limit of the
/// readers.
void warn_of_long_numbers(const Output& output, const WarningHandler& warn) {
  std::size_t longest = 0;
  for (const std::string& block : output.blocks) {
    std::size_t run = 0;
    for (const char c : block) {
      run = c >= '0' && c <= '9' ? run + 1 : 0;
      longest = std::max(longest, run);
    }
  }
  if (longest <= row_limits({}).digits) return;
  warn(fmt::format("a number has {0} digits; to read this file, pass --max-digits {0}", longest));
}

}  // namespace

const Format& format_of(const std::filesystem::path& path, Purpose purpose) {
  const std::string extension = path.extension().string();
  std::string known;
  for (const Format& format : formats) {
    if (!serves(format, purpose)) continue;
    if (is_keyword(extension, format.extension)) return format;
    known.append(" ").append(format.extension);
  }
  throw InputError(fmt::format(
      "{}: cannot {} {}; the extension must be one of{}", path.string(),
      purpose == Purpose::Write ? "write" : "read",
      extension.empty() ? "a file without an extension" : "the format " + quote(extension), known));
}

int input_digits_of(const std::filesystem::path& path) {
  if (!is_keyword(path.extension().string(), ".csg")) return 0;
  // OpenSCAD writes six digits. Our own export has them all, and ends in a comment that says so.
  std::error_code error;
  const std::uintmax_t size = std::filesystem::file_size(path, error);
  if (error) return 6;  // A pipe cannot be read twice.
  std::string end(std::min<std::uintmax_t>(size, 1 << 16), '\0');
  std::ifstream file(path, std::ios::binary);
  file.seekg(static_cast<std::streamoff>(size - end.size()));
  file.read(end.data(), std::ssize(end));
  return end.find("\n// polychain csg ") == std::string::npos ? 6 : 0;
}

PolygonSoup read_soup(const std::filesystem::path& path, const ReadOptions& options) {
  return format_of(path, Purpose::ReadMesh).read_mesh(path, options);
}

Solid solid_from_file(PolygonSoup soup, const std::filesystem::path& path,
                      const ReadOptions& options, const Space& space) {
  const WarningHandler warn = warnings_at(path.string(), options.on_warning);
  if (soup.faces.empty()) warn("there are no faces, so the solid is empty");
  soup.holes = options.holes;
  try {
    return solid_from_soup(std::move(soup), space, warn);
  } catch (const Error&) {
    rethrow_at(path.string());
  }
}

WriteResult encode_solid(const Solid& solid, const std::filesystem::path& path,
                         const WriteOptions& options, std::vector<FileContent>& files) {
  const Format& format = format_of(path, Purpose::Write);
  require_writable(path);
  if (options.file_per_cell) return encode_cell_files(solid, path, options, files);
  const WarningHandler warn = warnings_at(path.string(), options.on_warning);
  WriteOptions placed = options;
  placed.on_warning = warn;
  Output output;
  try {
    require_tolerance(options.tolerance);
    if (options.crease_angle) require_crease_angle(*options.crease_angle);
    if (format.read == read_ine || format.write == write_chain_json) {
      if (options.tolerance > 0) throw InputError("this format is exact, and takes no tolerance");
      if (wants_bodies(options))
        throw InputError("this format holds one solid; --file-per-cell gives each body a file");
    }
    output = format.write(solid, placed);
  } catch (const Error&) {
    rethrow_at(path.string());
  }
  if (is_empty(solid)) warn("the solid is empty");
  if (format.read != nullptr) warn_of_long_numbers(output, warn);
  if (!output.materials.empty()) files.push_back(material_file(path, output));
  files.push_back({path, std::move(output.blocks)});
  return {output.triangles, output.is_sound};
}

WriteResult write_solid(const Solid& solid, const std::filesystem::path& path,
                        const WriteOptions& options) {
  std::vector<FileContent> files;
  const WriteResult result = encode_solid(solid, path, options, files);
  write_files(files);
  return result;
}

}  // namespace polychain
