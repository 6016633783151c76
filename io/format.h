// The table of file formats. Each has a source file of its own, and a row in format.cpp.
#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include <polychain/io.h>

#include "io/file.h"

namespace polychain {

struct PolygonSoup;

/// The bytes of a file, in blocks that can be filled in parallel.
struct Output {
  std::vector<std::string> blocks{};
  std::size_t triangles = 0;
  std::string
      materials{};       ///< For OBJ: the text of the .mtl file beside it, if there is to be one.
  bool is_sound = true;  ///< False if a mesh or an outline has faults.
};

/// Readers put the place in their errors and warnings. Those of writers get the file's name from
/// write_solid(), which also warns of an empty solid. `on_warning` can always be called.
struct Format {
  std::string_view extension;  ///< In lower case, with the dot.
  /// A model may import the other formats, so its reader is in the next layer, `scad/`.
  bool is_model = false;
  /// For formats that describe a solid.
  Solid (*read)(const std::filesystem::path&, const ReadOptions&, const Space&) = nullptr;
  /// For formats that list polygons.
  PolygonSoup (*read_mesh)(const std::filesystem::path&, const ReadOptions&) = nullptr;
  Output (*write)(const Solid&, const WriteOptions&) = nullptr;
};

enum class Purpose { Read, ReadMesh, Write };

/// \throws InputError, listing the extensions that would do, if the path's is not among them.
[[nodiscard]] const Format& format_of(const std::filesystem::path& path, Purpose purpose);

/// To how many significant digits the numbers of a file that can be read are rounded, or 0.
[[nodiscard]] int input_digits_of(const std::filesystem::path& path);

/// Reads a file of a mesh format.
[[nodiscard]] PolygonSoup read_soup(const std::filesystem::path& path, const ReadOptions& options);

/// The solid inside the polygons of a file. Errors and warnings of the repair name that file.
[[nodiscard]] Solid solid_from_file(PolygonSoup soup, const std::filesystem::path& path,
                                    const ReadOptions& options, const Space& space);

/// All of write_solid() but the writing: adds what it would write to `files`.
WriteResult encode_solid(const Solid& solid, const std::filesystem::path& path,
                         const WriteOptions& options, std::vector<FileContent>& files);

}  // namespace polychain
