// The values of options that have a form of their own. Each function tells whether it took `word`.
#pragma once

#include <set>
#include <string>
#include <string_view>

#include <polychain/control.h>
#include <polychain/io.h>

namespace polychain::cli {

/// "800x600"
[[nodiscard]] bool parse_size(std::string_view word, Camera& camera);
/// "30,-10"
[[nodiscard]] bool parse_angles(std::string_view word, Camera& camera);
/// A length, not below zero.
[[nodiscard]] bool parse_tolerance(std::string_view word, WriteOptions& writing);
/// Degrees, from 0 to 180.
[[nodiscard]] bool parse_crease_angle(std::string_view word, WriteOptions& writing);
/// Seconds, above zero.
[[nodiscard]] bool parse_timeout(std::string_view word, ControlOptions& budget);
/// Bytes, or with a unit such as "1.5G", "512MiB" or "64kb", each 1024 times the last.
[[nodiscard]] bool parse_memory(std::string_view word, ControlOptions& budget);
/// "volume,cells"
[[nodiscard]] bool parse_keys(std::string_view word, std::set<std::string>& keys);

}  // namespace polychain::cli
