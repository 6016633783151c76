#include "topology/json_text.h"

#include <nlohmann/json.hpp>

#include <polychain/error.h>

#include "io/errors.h"

namespace polychain {

void require_json_object(std::string_view text) {
  const std::size_t start = text.find_first_not_of(" \t\r\n");
  // The parser would take a zero byte for the end.
  if (start == std::string_view::npos || text[start] != '{' ||
      text.find('\0') != std::string_view::npos || !nlohmann::json::accept(text))
    throw InputError("attributes must be a JSON object, found " + quote(text));
}

std::string json_string(const std::string& text) {
  return nlohmann::json(text).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

}  // namespace polychain
