#pragma once

#include <algorithm>
#include <span>
#include <string_view>

namespace polychain::cli {

/// Whether the words of a command line may need the parameter with these names, such as
/// "-o,--output": to parse it, or to print its help. It errs on the side of yes.
[[nodiscard]] inline bool may_need(std::span<char* const> words, std::string_view names) {
  return !names.starts_with('-') || std::ranges::any_of(words, [&](std::string_view word) {
    if (!word.starts_with('-')) return false;
    const std::string_view name = word.substr(0, word.find('='));
    const bool may_be_several = !name.starts_with("--") && word.size() > 2;
    return may_be_several || name == "-h" || name == "--help" || names.find(name) != names.npos;
  });
}

}  // namespace polychain::cli
