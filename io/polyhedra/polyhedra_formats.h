// The formats that hold chains of any dimension, and lists of points to ask them about.
#pragma once

#include <filesystem>
#include <vector>

#include "io/format.h"

namespace polychain {

/// The format of cddlib and lrs. Several blocks mean a union. It is the same for `.ine` and `.ext`,
/// but the first is written as inequalities, and the second as generators.
[[nodiscard]] Solid read_ine(const std::filesystem::path& path, const ReadOptions& options,
                             const Space& space);
[[nodiscard]] Output write_ine(const Solid& solid, const WriteOptions& options);
[[nodiscard]] Output write_ext(const Solid& solid, const WriteOptions& options);

/// What encode_solid() does with WriteOptions::file_per_cell.
WriteResult encode_cell_files(const Solid& solid, const std::filesystem::path& path,
                              WriteOptions options, std::vector<FileContent>& files);

/// The native format, which keeps the hyperplanes and the h-vectors with all their flags.
[[nodiscard]] Solid read_chain_json(const std::filesystem::path& path, const ReadOptions& options,
                                    const Space& space);
[[nodiscard]] Output write_chain_json(const Solid& solid, const WriteOptions& options);

/// Reads one point per line. Blanks, commas or semicolons separate its coordinates.
/// \throws FileError; InputError; DimensionError; LimitError.
[[nodiscard]] std::vector<Point> read_points(const std::filesystem::path& path, int dimension,
                                             const Limits& limits);

}  // namespace polychain
