// What the fuzzer can be aimed at. docs/development.md says how to run it.
#pragma once

#include <filesystem>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <polychain/io.h>

namespace polychain::fuzz {

using Seeds = std::vector<std::string>;

struct Target {
  std::string_view name;
  /// Throws Error if it refuses the input. Any other exception is a fault.
  void (*run)(std::string_view input);
  /// Inputs that `run` accepts.
  Seeds (*seeds)();
};

[[nodiscard]] std::span<const Target> format_targets();
[[nodiscard]] std::span<const Target> drawing_targets();
[[nodiscard]] std::span<const Target> scene_targets();
[[nodiscard]] std::span<const Target> colour_targets();
[[nodiscard]] std::span<const Target> script_targets();
[[nodiscard]] std::span<const Target> word_targets();
[[nodiscard]] std::span<const Target> plain_json_targets();
[[nodiscard]] std::span<const Target> saved_targets();
[[nodiscard]] std::span<const Target> evaluator_targets();
[[nodiscard]] std::vector<Target> all_targets();

/// Small, so that whatever is within them takes little time and memory.
inline constexpr Limits small_limits{
    .nesting = 20, .fragments = 24, .facets = 500, .digits = 60, .unpacked_bytes = 1 << 20};

/// \throws std::logic_error unless `holds`.
void verify(bool holds, std::string_view promise);

/// For geometry, which a valid input may make slow. Work that ignores its budget still hangs.
void within_budget(const std::function<void()>& work);

/// A path in a folder that lasts as long as the process.
[[nodiscard]] std::filesystem::path scratch_path(std::string_view name);
std::filesystem::path put_file(std::string_view name, std::string_view bytes);

/// Solids to make seeds from: a tetrahedron, and two boxes that share an edge.
[[nodiscard]] std::vector<Solid> sample_solids();

}  // namespace polychain::fuzz
