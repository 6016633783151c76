#include "cli/report.h"

#include <nlohmann/json.hpp>

namespace polychain::cli {

std::string Report::to_json() const {
  using Json = nlohmann::ordered_json;
  Json object = Json::object();
  for (const auto& [key, value] : entries_) {
    object[Json::json_pointer("/" + key)] =
        std::visit([](const auto& v) { return Json(v); }, value);
  }
  return object.dump(-1, ' ', false, Json::error_handler_t::replace);
}

}  // namespace polychain::cli
