#pragma once

#include <algorithm>
#include <cstddef>
#include <string_view>

#include "io/text/text.h"

namespace polychain {

struct WordRules {
  bool comments = false;      ///< A '#' starts a comment that runs to the end of the line.
  bool continuation = false;  ///< A backslash at the end of a line joins the next line to it.
};

/// Splits a text at white space. Words are views into the text, so each knows its place, and so
/// does the empty word that stands for "no more".
class Words {
 public:
  /// \pre `part` is a view into a Text.
  explicit Words(std::string_view part, WordRules rules = {})
      : at_(part.data()), end_(part.data() + part.size()), rules_(rules) {}

  /// The next word on this line.
  std::string_view next_on_line() {
    skip_blanks();
    const char* start = at_;
    // Most characters can end no word under any rules.
    while ((at_ = std::find_if(at_, end_, [](char c) { return c <= '#' || c == '\\'; })) != end_ &&
           !is_space(*at_) && !starts_comment() && continuation_length() == 0) {
      ++at_;
    }
    return {start, at_};
  }

  /// The next word on this line or a later one.
  std::string_view next() {
    while (true) {
      const std::string_view word = next_on_line();
      if (!word.empty() || at_ == end_) return word;
      ++at_;
    }
  }

  /// Moves to the next word, on this line or a later one.
  void skip_space() { at_ = peek().data(); }

  /// What next() would give.
  [[nodiscard]] std::string_view peek() const { return Words(*this).next(); }

  /// Drops the words that are left on this line.
  void skip_line() {
    if (!rules_.continuation) at_ += std::min(rest().find('\n'), rest().size());
    while (!next_on_line().empty()) {
    }
  }

  /// \pre `at` is in rest(), or at its end.
  void move_to(const char* at) { at_ = at; }

  /// All that has not been read.
  [[nodiscard]] std::string_view rest() const { return {at_, end_}; }

 private:
  [[nodiscard]] bool starts_comment() const { return *at_ == '#' && rules_.comments; }

  /// The length of the backslash, blanks and line end that are here, or 0.
  [[nodiscard]] std::size_t continuation_length() const {
    if (*at_ != '\\' || !rules_.continuation) return 0;
    const std::size_t stop = rest().find_first_not_of(" \t", 1);
    return stop != std::string_view::npos && at_[stop] == '\n' ? stop + 1 : 0;
  }

  /// Moves to the next word or the end of the line.
  void skip_blanks() {
    while (at_ != end_ && *at_ != '\n') {
      if (is_space(*at_)) {
        ++at_;
      } else if (starts_comment()) {
        at_ = std::find(at_, end_, '\n');
      } else if (const std::size_t length = continuation_length()) {
        at_ += length;
      } else {
        return;
      }
    }
  }

  const char* at_;
  const char* end_;
  WordRules rules_;
};

}  // namespace polychain
