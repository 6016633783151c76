// The quick test for plain JSON, against the full parser that it spares.
#include "io/text/plain_json.h"

#include <array>

#include <nlohmann/json.hpp>

#include "tests/fuzz/target.h"

namespace polychain::fuzz {
namespace {

void scan_plain_json(std::string_view text) {
  if (!is_plain_json(text)) return;
  verify(text.find('\0') == std::string_view::npos && nlohmann::json::accept(text),
         "plain JSON is valid");
}

Seeds plain_json_seeds() {
  return {R"({"rows": [[0, -12.5], ["1", "x y"], []], "more": {"": [true, false, null]}})", "-0.1"};
}

constexpr std::array plain_json_table{Target{"plain_json", scan_plain_json, plain_json_seeds}};

}  // namespace

std::span<const Target> plain_json_targets() { return plain_json_table; }

}  // namespace polychain::fuzz
