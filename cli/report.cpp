#include "cli/report.h"

#include <algorithm>

#include <nlohmann/json.hpp>

namespace polychain::cli {

void Report::set_json(const std::string& key, std::string json) {
  // Within a string of JSON, these would be escaped.
  std::ranges::replace_if(
      json, [](char c) { return c == '\n' || c == '\r'; }, ' ');
  verbatim_ += '"' + key + "\":" + json + ',';
}

std::string Report::to_json() const {
  using Json = nlohmann::ordered_json;
  Json object = Json::object();
  for (const auto& [key, value] : entries_) {
    object[Json::json_pointer("/" + key)] =
        std::visit([](const auto& v) { return Json(v); }, value);
  }
  return object.dump(-1, ' ', false, Json::error_handler_t::replace).insert(1, verbatim_);
}

}  // namespace polychain::cli
