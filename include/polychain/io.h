// Reading and writing solids. The extension of a path, in any case, picks the format.
#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>

#include <polychain/error.h>
#include <polychain/holes.h>
#include <polychain/script.h>
#include <polychain/solid.h>
#include <polychain/space.h>

namespace polychain {

/// What a file may ask for. Beyond these it is refused with LimitError, before the work is done.
struct Limits {
  std::size_t nesting = 1'000;           ///< Levels of nodes, lists or components.
  std::size_t fragments = 100'000;       ///< Edges of one circle.
  std::size_t facets = 10'000'000;       ///< Facets of the whole input, counting every copy.
  std::size_t digits = 1'000;            ///< Digits of one number.
  std::size_t exponent = 400;            ///< Magnitude of the decimal exponent of one number.
  std::size_t unpacked_bytes = 1 << 30;  ///< Size of the content of a compressed file.
  // A script is stopped when it gets beyond these.
  std::size_t recursion = 50'000;       ///< Calls that are under way at once.
  std::size_t iterations = 10'000'000;  ///< Rounds of one loop, or tail calls in a row.
  std::size_t steps = 1'000'000'000;    ///< Calls, rounds and list items, in all.
  std::size_t script_bytes = 1 << 30;   ///< Size of its values, nodes and echoes.
};

struct ReadOptions {
  Limits limits{};
  WarningHandler on_warning{};
  /// Hears of each file that a model includes, uses or imports, before it is read, on any thread.
  std::function<void(const std::filesystem::path&)> on_import{};
  Holes holes = Holes::Small;  ///< Also for the meshes in a model.
  ScriptOptions script{};
  /// Hears the text of each echo() of a script, as `on_warning` hears warnings, and before an
  /// error.
  std::function<void(const std::string&)> on_echo{};
};

/// How a PNG picture shows a solid. A 2D solid is always seen from above.
struct Camera {
  int width = 1200;  ///< In pixels, from 1 to 8192, as the height is.
  int height = 900;
  double azimuth = 30;    ///< Degrees about z from the front view, which looks along +y.
  double elevation = 30;  ///< Degrees above the plane z = 0.
};

/// How a solid is divided into the bodies of a file.
enum class Bodies {
  One,
  Labels,  ///< One for each label.
  Parts,   ///< One for each operand of the union at the top.
};

struct WriteOptions {
  bool ascii = false;  ///< Write STL and PLY as text.
  bool cells = false;  ///< Write disjoint convex cells, each as an object of its own.
  Camera camera{};
  WarningHandler on_warning{};
  double tolerance = 0;  ///< As in MeshOptions, for meshes and outlines.
  bool strict = false;   ///< Throw LimitError, rather than warn, if the output is not sound.
  /// The significant digits of the numbers that the solid was made from, if they were rounded: 6
  /// for a `.csg` file. Without a tolerance, a wall or a gap thinner than they can mean is warned
  /// of.
  int input_digits = 0;
  /// Write each cell to a file of its own: `name-1.ine`, `name-2.ine` and so on for `name.ine`.
  bool file_per_cell = false;
  bool labels = true;  ///< Write labels and colours, in the formats that can hold them.
  /// Write normals to glTF and OBJ: sharp at the edges where faces turn by more than this many
  /// degrees, from 0 to 180, and smooth at the others.
  std::optional<double> crease_angle{};
  Bodies bodies = Bodies::One;
  bool components = false;  ///< Write each connected component as an object of its own.
};

struct WriteResult {
  std::size_t triangles = 0;  ///< Zero unless the format is a mesh.
  bool sound = true;          ///< False if a mesh or an outline has faults; a warning says where.
};

/// Reads a model, a mesh or a chain, with all its imports: no file is touched after the call.
/// Booleans in a model are deferred. Messages start with the place, as `file:line:column: `.
/// \throws FileError if the file cannot be read; InputError if its format is unknown or its content
/// is malformed, not supported or of a later version; LimitError.
[[nodiscard]] Solid read_solid(const std::filesystem::path& path, const ReadOptions& options = {},
                               const Space& space = Space::standard());

/// Runs a .scad file without making its solid, and writes its nodes to a .csg file or its echoes to
/// a .echo file, whole or not at all. read_solid() gives the same solid for either model file.
/// \throws What read_solid() does; InputError for other extensions.
void export_script(const std::filesystem::path& model, const std::filesystem::path& output,
                   const ReadOptions& options = {});

/// Evaluates a solid and writes it. The file appears whole or not at all: after an error, a file
/// that was there is unchanged. Warns if the solid is empty, or if rounding visibly changes it.
/// \throws FileError; InputError if the format is unknown or cannot honour the options;
/// DimensionError or UnboundedError if it cannot hold the solid; LimitError.
WriteResult write_solid(const Solid& solid, const std::filesystem::path& path,
                        const WriteOptions& options = {});

}  // namespace polychain
