#pragma once

#include <string_view>

namespace polychain {

/// Whether the text is valid JSON of the plainest kind, which large files mostly are: ASCII,
/// without escapes, exponents or deep nesting. That is many times quicker to tell than validity
/// itself. False proves nothing.
[[nodiscard]] bool is_plain_json(std::string_view text);

}  // namespace polychain
