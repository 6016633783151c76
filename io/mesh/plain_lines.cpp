// Where a run of plain lines ends is not known beforehand. So its first block of text is read
// serially, and then windows of more and more blocks in parallel, up to the first block that stops
// short. What was read beyond that is dropped.
//
// A position is always at the line end before a line. Scanning relies on the zero byte after the
// text.
#include "io/mesh/plain_lines.h"

#include <algorithm>
#include <atomic>

namespace polychain {
namespace {

/// The words of one line. Each `take` fails unless a blank or the line's end follows its word.
class PlainLine {
 public:
  PlainLine(const char* at, const char* text_end) : at_(at), text_end_(text_end) { skip_blanks(); }

  [[nodiscard]] bool is_at_end() const { return *at_ == '\n'; }
  [[nodiscard]] const char* position() const { return at_; }

  bool take_keyword(std::string_view keyword) {
    return rest().starts_with(keyword) && end_word(at_ + keyword.size());
  }

  bool take_decimal(const NumberReader& numbers, std::string_view& decimal) {
    try {
      decimal = numbers.leading_decimal(rest());
    } catch (const LimitError&) {
      return false;
    }
    return !decimal.empty() && end_word(decimal.end());
  }

  bool take_index(bool may_have_slashes, std::uint32_t& index) {
    constexpr int most_digits = 9;
    const char* end = at_;
    std::uint32_t value = 0;
    for (; is_digit(*end) && end - at_ < most_digits; ++end) value = 10 * value + (*end - '0');
    if (end == at_) return false;
    if (may_have_slashes && *end == '/') {
      while (is_digit(*end) || *end == '/') ++end;
    }
    index = value;
    return end_word(end);
  }

  /// Any word that cannot continue the line.
  bool take_word() {
    const char* end = at_;
    while (*end > ' ' && *end != '\\') ++end;
    return end != at_ && end_word(end);
  }

 private:
  static bool is_blank(char c) { return c == ' ' || c == '\t'; }
  [[nodiscard]] std::string_view rest() const { return {at_, text_end_}; }

  void skip_blanks() {
    const char* next = at_;
    while (is_blank(*next)) ++next;
    at_ = next;
  }

  bool end_word(const char* end) {
    if (!is_blank(*end) && *end != '\n') return false;
    at_ = end;
    skip_blanks();
    return true;
  }

  const char* at_;
  const char* text_end_;
};

void append_all(std::vector<PointText>& points, const std::vector<PointText>& more) {
  points.insert(points.end(), more.begin(), more.end());
}

void append_all(JaggedArray<std::uint32_t>& faces, const JaggedArray<std::uint32_t>& more) {
  const std::uint32_t offset = faces.starts.back();
  faces.items.insert(faces.items.end(), more.items.begin(), more.items.end());
  for (std::size_t i = 1; i <= more.size(); ++i) faces.starts.push_back(offset + more.starts[i]);
}

/// `read_line(line, items)` adds the item of a plain line, if it has one, or else returns false.
template <class Items, class ReadLine>
std::size_t take_plain_run(Words& words, std::size_t most, Items& items,
                           const ReadLine& read_line) {
  constexpr std::size_t block_bytes = 1 << 16;
  const char* const text_end = words.rest().end();
  const char* at = PlainLine(words.rest().begin(), text_end).position();
  if (*at != '\n') return 0;
  const std::size_t before = items.size();
  const auto room = [&] { return most - (items.size() - before); };
  const auto ahead = [&](const char* from, std::size_t bytes) {
    return from + std::min<std::size_t>(bytes, text_end - from);
  };
  // Reads the lines that start before `stop`, and returns how far it came.
  const auto read_lines = [&](const char* from, const char* stop, std::size_t limit, Items& out) {
    for (const std::size_t first = out.size(); from < stop && out.size() - first < limit;) {
      PlainLine line(from + 1, text_end);
      if (!line.is_at_end() && !read_line(line, out)) break;
      from = line.position();
    }
    return from;
  };

  const char* stop = ahead(at, block_bytes);
  at = read_lines(at, stop, most, items);
  for (std::size_t count = 8; at >= stop; count = std::min<std::size_t>(8 * count, 1024)) {
    struct Block {
      Items items;
      const char* end = nullptr;
    };
    std::vector<Block> blocks(count);
    const auto start_of = [&, first = at](std::size_t i) { return ahead(first, i * block_bytes); };
    std::atomic<std::size_t> last_needed = count;
    run_tasks(count, [&](std::size_t i) {
      if (i > last_needed) return;
      const char* first = std::find(start_of(i), start_of(i + 1), '\n');
      Block block;
      block.end = read_lines(first, start_of(i + 1), most, block.items);
      if (block.end < start_of(i + 1)) last_needed = i;
      blocks[i] = std::move(block);
    });
    // The text's last line end starts no plain line, so a block stops short there at the latest.
    for (std::size_t i = 0; i < count && at >= stop; ++i) {
      stop = start_of(i + 1);
      if (at >= stop) continue;  // One line covers this block.
      if (blocks[i].items.size() < room()) {
        append_all(items, blocks[i].items);
        at = blocks[i].end;
      } else {
        at = read_lines(at, stop, room(), items);
      }
    }
  }
  words.move_to(at);
  return items.size() - before;
}

}  // namespace

std::size_t take_plain_points(Words& words, PlainForm form, std::size_t most,
                              const NumberReader& numbers, std::vector<PointText>& points) {
  return take_plain_run(words, most, points, [&](PlainLine& line, std::vector<PointText>& out) {
    if (form.has_keywords && !line.take_keyword("v")) {
      if (!line.take_keyword("vn") && !line.take_keyword("vt")) return false;
      while (line.take_word()) {
      }
      return line.is_at_end();
    }
    PointText point;
    for (std::string_view& coordinate : point) {
      if (!line.take_decimal(numbers, coordinate)) return false;
    }
    for (std::size_t i = 0; i < form.extra_words; ++i) {
      if (!line.take_word()) return false;
    }
    if (line.is_at_end()) out.push_back(point);
    return line.is_at_end();
  });
}

std::size_t take_plain_faces(Words& words, PlainForm form, std::size_t most,
                             std::size_t vertex_count, JaggedArray<std::uint32_t>& faces) {
  const std::uint32_t first = form.has_keywords ? 1 : 0;
  return take_plain_run(words, most, faces, [&](PlainLine& line, JaggedArray<std::uint32_t>& out) {
    std::uint32_t stated = 0;
    if (!(form.has_keywords ? line.take_keyword("f") : line.take_index(false, stated)))
      return false;
    bool is_plain = true;
    while (is_plain && !line.is_at_end()) {
      std::uint32_t index = 0;
      is_plain = line.take_index(form.has_keywords, index) && index >= first &&
                 index - first < vertex_count;
      out.items.push_back(index - first);
    }
    const std::size_t corners = out.items.size() - out.starts.back();
    is_plain = is_plain && corners >= 3 && (form.has_keywords || corners == stated);
    is_plain ? out.close() : out.items.resize(out.starts.back());
    return is_plain;
  });
}

}  // namespace polychain
