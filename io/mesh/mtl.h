// The material libraries of OBJ files.
#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <span>
#include <string>
#include <string_view>

#include "io/format.h"
#include "io/mesh/materials.h"
#include "io/text/words.h"

namespace polychain {

/// The labels of materials, by their names as they are written.
using MaterialLibrary = std::map<std::string, Label, std::less<>>;

/// The words that are left on a line, as they stand there. Names may have spaces.
[[nodiscard]] std::string_view rest_of_line(Words& words);

/// Adds the materials of a text. Those without a colour, and faulty lines, are passed over.
void parse_materials(const Text& text, MaterialLibrary& library);

/// Adds those of the files that an OBJ file names after `mtllib`. Meshes often travel without them,
/// so one that is missing or may not be read is no error.
void read_materials(const std::filesystem::path& obj, std::string_view names,
                    const ReadOptions& options, MaterialLibrary& library);

/// A name as one word of OBJ or MTL, with "%" and two hexadecimal digits for what would end it.
[[nodiscard]] std::string obj_word(std::string_view name);

[[nodiscard]] std::string library_text(std::span<const Material> materials);

/// The file beside an OBJ file that holds Output::materials. Makes the output name that file.
/// \throws FileError if it could not be written.
[[nodiscard]] FileContent material_file(const std::filesystem::path& obj, Output& output);

}  // namespace polychain
