// Recursive descent over a subset of the grammar of RFC 8259. It keeps no value.
#include "io/text/plain_json.h"

#include <algorithm>
#include <cstddef>

namespace polychain {
namespace {

/// Each member that returns true has skipped what it names.
class PlainJsonScanner {
 public:
  explicit PlainJsonScanner(std::string_view text) : rest_(text) {}

  [[nodiscard]] bool whole_text() { return value(0) && (skip_blanks(), rest_.empty()); }

 private:
  static constexpr int max_depth = 32;
  /// A longer number may be beyond the range of doubles, which makes a text invalid here.
  static constexpr std::size_t max_digits = 300;

  template <class Test>
  std::size_t skip_while(const Test& test) {
    const std::size_t count = std::ranges::find_if_not(rest_, test) - rest_.begin();
    rest_.remove_prefix(count);
    return count;
  }
  void skip_blanks() {
    skip_while([](char c) { return c == ' ' || c == '\n' || c == '\r' || c == '\t'; });
  }
  std::size_t skip_digits() {
    return skip_while([](char c) { return c >= '0' && c <= '9'; });
  }

  template <class Text>
  bool take(Text text, std::size_t size = 1) {
    if (!rest_.starts_with(text)) return false;
    rest_.remove_prefix(size);
    return true;
  }
  bool word(std::string_view text) { return take(text, text.size()); }
  bool symbol(char c) { return skip_blanks(), take(c); }

  bool rest_of_string() {
    skip_while([](char c) { return c >= ' ' && c <= '~' && c != '"' && c != '\\'; });
    return take('"');
  }

  bool number() {
    take('-');
    if (!take('0')) {
      const std::size_t digits = skip_digits();
      if (digits == 0 || digits > max_digits) return false;
    }
    return !take('.') || skip_digits() > 0;
  }

  bool rest_of_container(char end, int depth) {
    if (symbol(end)) return true;
    do {
      if (end == '}' && !(symbol('"') && rest_of_string() && symbol(':'))) return false;
      if (depth == max_depth || !value(depth + 1)) return false;
    } while (symbol(','));
    return take(end);
  }

  bool value(int depth) {
    if (symbol('"')) return rest_of_string();
    if (take('[')) return rest_of_container(']', depth);
    if (take('{')) return rest_of_container('}', depth);
    return word("true") || word("false") || word("null") || number();
  }

  std::string_view rest_;
};

}  // namespace

bool is_plain_json(std::string_view text) { return PlainJsonScanner(text).whole_text(); }

}  // namespace polychain
