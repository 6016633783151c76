#include "io/text/text.h"

#include <cassert>
#include <charconv>
#include <cstring>
#include <optional>
#include <utility>

#include <fmt/format.h>

#include "io/file.h"

namespace polychain {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view utf8_mark = "\xef\xbb\xbf";

/// UTF-16 or UTF-32.
struct WideEncoding {
  std::size_t width;
  bool big_endian;
};

/// Every format starts with ASCII, so zero bytes reveal a wide encoding that has no mark.
std::optional<WideEncoding> wide_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xff\xfe\0\0"sv)) return WideEncoding{4, false};
  if (bytes.starts_with("\0\0\xfe\xff"sv)) return WideEncoding{4, true};
  if (bytes.starts_with("\xff\xfe")) return WideEncoding{2, false};
  if (bytes.starts_with("\xfe\xff")) return WideEncoding{2, true};
  if (bytes.size() < 4) return std::nullopt;
  const auto is_zero = [&](int i) { return bytes[i] == '\0'; };
  if (is_zero(0) == is_zero(1) || is_zero(0) != is_zero(2) || is_zero(1) != is_zero(3)) {
    return std::nullopt;
  }
  return WideEncoding{2, is_zero(0)};
}

/// Appends the UTF-8 for `bytes` as far as they are valid, and tells whether all were.
bool decode(std::string_view bytes, WideEncoding encoding, std::string& text) {
  const auto take_unit = [&] {
    char32_t unit = 0;
    for (std::size_t i = 0; i < encoding.width; ++i) {
      const std::size_t byte = encoding.big_endian ? i : encoding.width - 1 - i;
      unit = (unit << 8) | static_cast<unsigned char>(bytes[byte]);
    }
    bytes.remove_prefix(encoding.width);
    return unit;
  };
  while (bytes.size() >= encoding.width) {
    char32_t code_point = take_unit();
    if (code_point >= 0xd800 && code_point < 0xe000) {
      const char32_t low = bytes.size() >= encoding.width ? take_unit() : 0;
      if (code_point >= 0xdc00 || low < 0xdc00 || low >= 0xe000) return false;
      code_point = 0x10000 + ((code_point - 0xd800) << 10) + (low - 0xdc00);
    }
    if (code_point > 0x10ffff) return false;
    append_utf8(text, code_point);
  }
  return bytes.empty();
}

/// Turns CR LF and a lone CR into LF. Converting a file twice leaves CR CR LF, which is one too.
void unify_line_ends(std::string& text) {
  std::size_t size = text.find('\r');
  if (size == std::string::npos) return;
  for (std::size_t at = size; at < text.size();) {
    const std::size_t next = std::min(text.find('\r', at + 1), text.size());
    const std::string_view after = std::string_view(text).substr(at + 1);
    if (!after.starts_with('\n') && !after.starts_with("\r\n")) text[size++] = '\n';
    std::memmove(&text[size], after.data(), next - at - 1);
    size += next - at - 1;
    at = next;
  }
  text.resize(size);
}

}  // namespace

bool is_wide_text(std::string_view bytes) { return wide_encoding(bytes).has_value(); }

void append_utf8(std::string& text, char32_t code_point) {
  assert(code_point <= 0x10ffff);
  const int trailing = (code_point >= 0x80) + (code_point >= 0x800) + (code_point >= 0x10000);
  const char32_t lead = trailing == 0 ? 0 : 0xff80 >> trailing;
  text += static_cast<char>(lead | (code_point >> (6 * trailing)));
  for (int i = trailing - 1; i >= 0; --i) {
    text += static_cast<char>(0x80 | ((code_point >> (6 * i)) & 0x3f));
  }
}

std::string percent_decoded(std::string_view text) {
  std::string decoded;
  for (std::size_t i = 0; i < text.size(); ++i) {
    auto byte = static_cast<unsigned char>(text[i]);
    if (byte == '%' && i + 2 < text.size()) {
      const char* end = &text[i + 2] + 1;
      unsigned char code = 0;
      if (std::from_chars(&text[i + 1], end, code, 16).ptr == end) byte = code, i += 2;
    }
    decoded += static_cast<char>(byte);
  }
  return decoded;
}

Text::Text(const std::filesystem::path& path) : Text(path.string(), read_file(path)) {}

Text::Text(std::string name, std::string bytes) : name_(std::move(name)) {
  const std::optional<WideEncoding> encoding = wide_encoding(bytes);
  bool valid = true;
  if (encoding) {
    valid = decode(bytes, *encoding, content_);
  } else {
    content_ = std::move(bytes);
  }
  std::size_t marks = 0;
  while (content().substr(marks).starts_with(utf8_mark)) marks += utf8_mark.size();
  content_.erase(0, marks);
  // Some programs pad a file with zeros, or end it with the control-Z of DOS.
  content_.resize(content_.find_last_not_of("\0\x1a"sv) + 1);
  unify_line_ends(content_);
  if (!valid) {
    fail(content().substr(content_.size()),
         fmt::format("the UTF-{} text is broken or truncated", 8 * encoding->width));
  }
}

std::string Text::place(std::string_view piece) const {
  assert(piece.data() >= content_.data() && piece.data() <= content_.data() + content_.size());
  const std::vector<std::size_t>& starts = line_starts_.get([&] {
    std::vector<std::size_t> found{0};
    while (const std::size_t start = content_.find('\n', found.back()) + 1) found.push_back(start);
    return found;
  });
  const std::size_t offset = piece.data() - content_.data();
  const std::size_t line = std::ranges::upper_bound(starts, offset) - starts.begin();
  const auto starts_character = [](char c) { return (c & 0xc0) != 0x80; };
  const auto before = std::count_if(&content_[starts[line - 1]], piece.data(), starts_character);
  return fmt::format("{}:{}:{}", name_, line, before + 1);
}

}  // namespace polychain
