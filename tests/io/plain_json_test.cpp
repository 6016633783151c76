#include "io/text/plain_json.h"

#include <string>
#include <vector>

#include <gtest/gtest.h>
#include <nlohmann/json.hpp>

namespace polychain {
namespace {

TEST(PlainJson, AcceptsNoChangeOfOneCharacterThatIsNotValid) {
  const std::string sample = R"( {"a": [0, -12.50, "x y", [], {}], "": [true, false, null]} )";
  ASSERT_TRUE(is_plain_json(sample));
  const std::string characters = std::string("\"\\,:[]{}-+.01et \t\n\f\x7f\xff") + '\0';
  for (std::size_t i = 0; i < sample.size(); ++i) {
    std::vector<std::string> texts{sample.substr(0, i), std::string(sample).erase(i, 1)};
    for (const char c : characters) {
      texts.push_back(std::string(sample).insert(i, 1, c));
      texts.push_back(std::string(sample).replace(i, 1, 1, c));
    }
    for (const std::string& text : texts) {
      const bool is_valid = text.find('\0') == std::string::npos && nlohmann::json::accept(text);
      EXPECT_TRUE(is_valid || !is_plain_json(text)) << text;
    }
  }
}

TEST(PlainJson, LeavesLongNumbersAndDeepNestingToTheFullParser) {
  EXPECT_TRUE(is_plain_json(std::string(300, '9')));
  EXPECT_FALSE(is_plain_json(std::string(309, '9')));
  EXPECT_FALSE(is_plain_json(std::string(100'000, '[') + std::string(100'000, ']')));
}

}  // namespace
}  // namespace polychain
