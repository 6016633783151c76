#include "cli/option_values.h"

#include <charconv>
#include <cmath>

#include "io/text/text.h"

namespace polychain::cli {
namespace {

/// Takes a finite number from the start of `rest`.
template <class T>
bool take_number(std::string_view& rest, T& value) {
  const auto [stop, error] = std::from_chars(rest.data(), rest.data() + rest.size(), value);
  rest.remove_prefix(stop - rest.data());
  return error == std::errc() && std::isfinite(value);
}

/// Takes a letter in either case.
bool take(std::string_view& rest, char letter) {
  if (rest.empty() || to_lower(rest.front()) != letter) return false;
  rest.remove_prefix(1);
  return true;
}

template <class T>
bool parse_pair(std::string_view word, T& first, char separator, T& second) {
  return take_number(word, first) && take(word, separator) && take_number(word, second) &&
         word.empty();
}

}  // namespace

bool parse_size(std::string_view word, Camera& camera) {
  return parse_pair(word, camera.width, 'x', camera.height) && camera.width > 0 &&
         camera.height > 0;
}

bool parse_angles(std::string_view word, Camera& camera) {
  return parse_pair(word, camera.azimuth, ',', camera.elevation);
}

bool parse_tolerance(std::string_view word, WriteOptions& writing) {
  return take_number(word, writing.tolerance) && word.empty() && writing.tolerance >= 0;
}

bool parse_crease_angle(std::string_view word, WriteOptions& writing) {
  double& degrees = writing.crease_angle.emplace();
  return take_number(word, degrees) && word.empty() && degrees >= 0 && degrees <= 180;
}

bool parse_timeout(std::string_view word, ControlOptions& budget) {
  double seconds = 0;
  if (!take_number(word, seconds) || !word.empty() || seconds <= 0) return false;
  budget.timeout.emplace(seconds);
  return true;
}

bool parse_memory(std::string_view word, ControlOptions& budget) {
  double bytes = 0;
  if (!take_number(word, bytes)) return false;
  constexpr std::string_view prefixes = "kmgt";
  for (int i = 0; i < std::ssize(prefixes); ++i) {
    if (!take(word, prefixes[i])) continue;
    bytes = std::ldexp(bytes, 10 * (i + 1));
    take(word, 'i');
    break;
  }
  take(word, 'b');
  if (!word.empty() || bytes < 1 || bytes > 0x1p62) return false;
  budget.max_memory = static_cast<std::size_t>(bytes);
  return true;
}

bool parse_keys(std::string_view word, std::set<std::string>& keys) {
  do {
    const std::string_view key = word.substr(0, word.find(','));
    if (key.empty()) return false;
    keys.emplace(key);
    word.remove_prefix(key.size());
  } while (take(word, ','));
  return true;
}

}  // namespace polychain::cli
