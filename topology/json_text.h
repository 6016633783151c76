// JSON that is kept as text, so that numbers and the order of keys stay as they were given.
#pragma once

#include <string>
#include <string_view>

namespace polychain {

/// \throws InputError unless the text is one JSON object.
void require_json_object(std::string_view text);

/// A JSON string. Bytes that are not UTF-8 become U+FFFD.
[[nodiscard]] std::string json_string(const std::string& text);

}  // namespace polychain
