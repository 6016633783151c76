// JSON (RFC 8259). The text is validated once, by nlohmann::json unless it is plain. After that,
// values are delimited by matching quotes and brackets without bounds checks, so a JsonView must
// only ever hold valid JSON.

#include "io/text/json.h"

#include <algorithm>
#include <cassert>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "io/errors.h"
#include "io/text/plain_json.h"

namespace polychain {
namespace {

using Json = nlohmann::json;

constexpr std::string_view between_values = " \t\r\n,:";

/// The end of the string at `start`: the next quote after an even number of backslashes.
std::size_t closing_quote(std::string_view text, std::size_t start) {
  for (std::size_t end = start;;) {
    end = text.find('"', end + 1);
    std::size_t plain = end - 1;
    while (text[plain] == '\\') --plain;
    if ((end - plain) % 2 == 1) return end;
  }
}

/// The length of the value that valid JSON starts with.
std::size_t value_length(std::string_view rest) {
  assert(!rest.empty());
  if (rest[0] != '"' && rest[0] != '[' && rest[0] != '{')
    return std::min(rest.find_first_of(" \t\r\n,]}"), rest.size());
  std::size_t depth = 0;
  for (std::size_t i = 0;; ++i) {
    const char c = rest[i];
    if (c == '"') i = closing_quote(rest, i);
    depth += (c == '[' || c == '{') - (c == ']' || c == '}');
    if (depth == 0) return i + 1;
  }
}

std::string_view trimmed(std::string_view piece) {
  piece = piece.substr(0, piece.find_last_not_of(" \t\n") + 1);
  return piece.substr(std::min(piece.find_first_not_of(" \t\n"), piece.size()));
}

bool is_json(std::string_view content) {
  if (is_plain_json(content)) return true;
  // The parser would take a zero byte for the end, and skip a byte-order mark.
  return !content.starts_with('\xef') && content.find('\0') == std::string_view::npos &&
         Json::accept(content);
}

/// Returns the value that a piece of the text holds.
std::string_view checked_value(const Text& text, std::string_view content) {
  if (is_json(content)) return trimmed(content);
  if (const std::size_t zero = content.find('\0'); zero != std::string_view::npos)
    text.fail(content.substr(zero), "this is not valid JSON");
  try {
    const Json nothing =
        Json::parse(content, [](int, Json::parse_event_t, Json&) { return false; });
  } catch (const Json::parse_error& error) {
    const std::string_view rest =
        content.substr(std::min(std::max<std::size_t>(error.byte, 1) - 1, content.size()));
    if (rest.empty()) text.fail(rest, "the file is truncated");
    text.fail(rest, is_plain_utf8(std::string(content)) ? "this is not valid JSON"
                                                        : "this is not valid JSON in UTF-8");
  } catch (const Json::out_of_range&) {
    throw InputError(text.name() + ": a number is out of range");
  }
  text.fail(content, "this is not valid JSON");
}

}  // namespace

JsonView::JsonView(const Text& text) : JsonView(&text, checked_value(text, text.content())) {}

std::vector<JsonView> JsonView::sequence(const Text& text) {
  std::string_view rest = trimmed(text.content());
  const auto next_line = [&] { return rest.substr(0, rest.find('\n')); };
  if (next_line().size() == rest.size() || !Json::accept(next_line())) return {JsonView(text)};
  std::vector<JsonView> values;
  while (!rest.empty()) {
    const std::string_view line = next_line();
    values.push_back({&text, checked_value(text, line)});
    rest = trimmed(rest.substr(line.size()));
  }
  return values;
}

std::string JsonView::string() const {
  if (!is_string()) fail("expected a string, found " + quote(source_));
  if (source_.find('\\') != std::string_view::npos) return Json::parse(source_).get<std::string>();
  return std::string(source_.substr(1, source_.size() - 2));
}

void JsonView::for_each_part(const std::function<void(JsonView)>& visit) const {
  const std::string_view inside = source_.substr(1, source_.size() - 2);
  for (std::size_t at = inside.find_first_not_of(between_values); at != std::string_view::npos;) {
    const std::size_t length = value_length(inside.substr(at));
    visit({text_, inside.substr(at, length)});
    at = inside.find_first_not_of(between_values, at + length);
  }
}

void JsonView::for_each_item(const std::function<void(JsonView)>& visit) const {
  if (!is_list()) fail("expected a list, found " + quote(source_));
  for_each_part(visit);
}

std::vector<JsonView> JsonView::items() const {
  std::vector<JsonView> items;
  for_each_item([&](JsonView item) { items.push_back(item); });
  return items;
}

void JsonView::for_each_member(
    const std::function<void(const std::string&, JsonView)>& visit) const {
  if (!is_object()) fail("expected an object, found " + quote(source_));
  std::string key;
  bool is_key = false;
  for_each_part([&](JsonView part) {
    is_key = !is_key;
    if (is_key) {
      key = part.string();
    } else {
      visit(key, part);
    }
  });
}

std::optional<JsonView> JsonView::find(std::string_view key) const {
  std::optional<JsonView> found;
  for_each_member([&](const std::string& name, JsonView value) {
    if (name == key && value.source() != "null") found = value;
  });
  return found;
}

JsonView JsonView::at(std::string_view key) const {
  if (const auto found = find(key)) return *found;
  fail(std::string("this object needs a member \"").append(key) + '"');
}

Point numbers_in(JsonView list, std::size_t count, const NumberReader& numbers) {
  Point values;
  list.for_each_item([&](JsonView item) { values.push_back(numbers.number(item.source())); });
  if (values.size() != count)
    list.fail(fmt::format("expected {} numbers, found {}", count, values.size()));
  return values;
}

void require_json_object(std::string_view text) {
  if (!is_json(text) || text[text.find_first_not_of(" \t\r\n")] != '{')
    throw InputError("attributes must be a JSON object, found " + quote(text));
}

std::string json_string(const std::string& text) {
  return Json(text).dump(-1, ' ', false, Json::error_handler_t::replace);
}

bool is_plain_utf8(const std::string& text) {
  if (std::ranges::all_of(text, [](unsigned char c) { return c > 0 && c < 0x80; })) return true;
  try {
    return !Json(text).dump().empty() && text.find('\0') == std::string::npos;
  } catch (const Json::type_error&) {
    return false;
  }
}

}  // namespace polychain
