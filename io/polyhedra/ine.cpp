// The H- and V-representations of cddlib and lrs, by Fukuda's cddlib Reference Manual.
//
// A block is `begin`, a line "m d+1 type", m rows, and `end`. A row "b a1 ... ad" is the inequality
// b + a.x >= 0, or in a V-representation a point (b = 1) or a direction (b = 0). Lines between
// blocks are comments or options, of which only those that change the meaning are read. As in both
// programs, the numbers of a block may be spread over its lines in any way.
#include <algorithm>
#include <optional>
#include <utility>

#include <fmt/format.h>

#include <polychain/queries.h>

#include "io/errors.h"
#include "io/polyhedra/polyhedra_formats.h"
#include "io/polyhedra/row_limits.h"
#include "io/text/numbers.h"
#include "io/text/words.h"
#include "kernel/parallel/parallel.h"
#include "ops/polyhedra/solid_cells.h"

namespace polychain {
namespace {

bool is_comment(std::string_view word) { return word.starts_with('*') || word.starts_with('%'); }

bool is_any_of(std::string_view word, std::initializer_list<std::string_view> keywords) {
  return std::ranges::any_of(keywords, [&](std::string_view k) { return is_keyword(word, k); });
}

/// The lines outside `begin` and `end` that affect one block.
struct BlockOptions {
  std::vector<std::string_view> linearity;  // The numbers of the rows that are equations or lines.
  bool is_nonnegative = false;
  bool is_hull = false;  // cddlib's old way to say V-representation.
};

struct Block {
  std::string_view begin;
  std::optional<bool> lists_points;  // Nothing if no line has said so.
  BlockOptions options{};
  std::vector<Row> rows{};          // With the first number of each moved to its end.
  std::string_view negative_row{};  // The first that starts with a negative number.
};

class IneReader {
 public:
  IneReader(const Text& text, const ReadOptions& options, bool is_ext)
      : text_(text),
        options_(options),
        is_ext_(is_ext),
        limits_(row_limits(options.limits)),
        numbers_(text, limits_),
        words_(text.content(), {.comments = true}) {}

  Solid read(const Space& space) {
    read_blocks();
    for (Block& block : blocks_) settle_representation(block);
    std::vector<Solid> parts(blocks_.size(), Solid::empty(dimension_, space));
    for_each_index(parts.size(), 4, [&](std::size_t i) { parts[i] = solid_of(blocks_[i], space); });
    for (std::size_t i = 0; i < parts.size(); ++i) {
      if (!is_empty(parts[i])) continue;
      options_.on_warning(text_.place(blocks_[i].begin) +
                          ": this block is flat or has no points, so it is empty");
    }
    return union_of(parts);
  }

 private:
  void read_blocks() {
    std::optional<bool> lists_points;
    bool has_header = false;
    for (std::string_view word = words_.next(); !word.empty(); word = words_.next()) {
      if (is_keyword(word, "begin")) {
        blocks_.push_back({word, lists_points, std::exchange(pending_, {})});
        has_header = !read_rows(blocks_.back());
        if (has_header) blocks_.pop_back();
      } else if (is_any_of(word, {"h-representation", "v-representation"})) {
        if (!std::exchange(has_header, true)) give_options_to_last_block();
        lists_points = to_lower(word.front()) == 'v';
      } else if (is_any_of(word, {"linearity", "equality", "partial_enum"})) {
        read_linearity();
      } else if (is_keyword(word, "nonnegative") && words_.next_on_line().empty()) {
        pending_.is_nonnegative = true;
      } else if (is_keyword(word, "hull") && is_at_line_end()) {
        pending_.is_hull = true;
      } else if (is_keyword(word, "end") && words_.next_on_line().empty()) {
        text_.fail(word, "this 'end' has no 'begin'");
      } else {
        words_.skip_line();
      }
    }
    if (blocks_.empty()) text_.fail(words_.rest(), "expected a line 'begin', and found none");
    if (has_header) numbers_.unexpected(words_.rest(), "'begin'");
    give_options_to_last_block();
  }

  /// Options may follow their block.
  void give_options_to_last_block() {
    if (blocks_.empty()) return;
    BlockOptions& options = blocks_.back().options;
    std::ranges::copy(pending_.linearity, std::back_inserter(options.linearity));
    options.is_nonnegative |= pending_.is_nonnegative;
    options.is_hull |= pending_.is_hull;
    pending_ = {};
  }

  void settle_representation(Block& block) const {
    if (block.options.is_hull) block.lists_points = true;
    if (!block.lists_points && is_ext_) {
      options_.on_warning(
          text_.place(block.begin) +
          ": no line says 'V-representation', but the rows of a .ext file are taken as points");
    }
    block.lists_points = block.lists_points.value_or(is_ext_);
    if (*block.lists_points && !block.negative_row.empty()) {
      text_.fail(block.negative_row, "a row of a V-representation starts with 1 or 0");
    }
  }

  void read_linearity() {
    std::vector<std::string_view> numbers;
    const auto add_numbers = [&](std::string_view word) {
      if (word.empty())
        numbers_.unexpected(word,
                            numbers.empty() ? "the number of equations" : "the number of a row");
      while (!word.empty()) {
        const std::string_view number = word.substr(0, word.find(','));
        if (!number.empty()) numbers.push_back(number);
        word.remove_prefix(std::min(word.size(), number.size() + 1));
      }
    };
    while (numbers.empty()) add_numbers(words_.next_on_line());
    const std::size_t count = numbers_.count(numbers.front(), "the number of equations");
    while (numbers.size() <= count) {
      add_numbers(words_.next());
      static_cast<void>(numbers_.count(numbers.back(), "the number of a row"));
    }
    while (!is_at_line_end()) add_numbers(words_.next());
    if (numbers.size() > count + 1)
      text_.fail(numbers[count + 1], "'linearity' lists more rows than it announces");
    pending_.linearity.insert(pending_.linearity.end(), numbers.begin() + 1, numbers.end());
  }

  /// Returns false if lrs has broken the block off, to start again with longer integers.
  bool read_rows(Block& block) {
    const std::optional<std::size_t> count = read_size();
    // The first row that does not end with a line, and the first that also spans several.
    std::string_view ragged;
    std::string_view doubtful;
    const auto refuse_if_ragged = [&] {
      if (ragged.empty()) return;
      text_.fail(ragged, fmt::format("the rows are ragged: this one does not have {} numbers",
                                     dimension_ + 1));
    };
    std::string_view word = next_word(!count);
    for (; !is_keyword(word, "end"); word = next_word(!count)) {
      if (is_comment(word)) return false;
      if (word.empty() || block.rows.size() == count) {
        refuse_if_ragged();
        numbers_.unexpected(word, "'end'");
      }
      if (++row_count_ > options_.limits.facets) {
        const auto cause = fmt::format("there are more than {} rows", options_.limits.facets);
        text_.fail<LimitError>(word, beyond_limit(cause, "facets"));
      }
      std::optional<Row> row = read_row(word);
      if (!row || !is_at_line_end()) {
        if (ragged.empty()) ragged = word;
        if (!row) refuse_if_ragged();
        if (doubtful.empty() &&
            std::find(word.data(), words_.rest().data(), '\n') != words_.rest().data())
          doubtful = word;
      }
      if (sgn(row->back()) < 0 && block.negative_row.empty()) block.negative_row = word;
      block.rows.push_back(std::move(*row));
    }
    if (count && block.rows.size() != count) {
      refuse_if_ragged();
      text_.fail(word,
                 fmt::format("the block announces {} rows, but has {}", *count, block.rows.size()));
    }
    if (!doubtful.empty()) {
      options_.on_warning(text_.place(doubtful) +
                          ": this row ends within a later line; check that no number is missing");
    }
    return true;
  }

  /// Returns the number of rows. lrs writes asterisks there, since it does not know it in advance.
  std::optional<std::size_t> read_size() {
    std::string_view rows = words_.next();
    const auto is_open = [&] {
      const std::string_view width = Words(words_).next_on_line();
      return rows == "*****" && !width.empty() && is_digit(width.front());
    };
    for (; is_comment(rows) && !is_open(); rows = words_.next()) words_.skip_line();
    const auto count =
        is_open() ? std::nullopt : std::optional(numbers_.count(rows, "the number of rows"));
    const std::string_view width = words_.next();
    const long long dimension = numbers_.count(width, "the number of columns") - 1;
    if (dimension < 1 || dimension > max_dimension) {
      text_.fail<DimensionError>(width, fmt::format("the dimension is {}, but must be from 1 to {}",
                                                    dimension, max_dimension));
    }
    if (dimension_ != 0 && dimension != dimension_) {
      text_.fail<DimensionError>(
          width,
          fmt::format("this block has {} dimensions, but the first has {}", dimension, dimension_));
    }
    dimension_ = static_cast<int>(dimension);
    const std::string_view type = words_.next();
    if (!is_any_of(type, {"integer", "rational", "real"})) {
      numbers_.unexpected(type, "'integer', 'rational' or 'real'");
    }
    return count;
  }

  /// Nothing if the block ends first.
  std::optional<Row> read_row(std::string_view first) {
    const Number constant = numbers_.number(first);
    Point rest;
    rest.reserve(dimension_);
    while (std::ssize(rest) < dimension_) {
      const std::string_view word = next_word(false);
      if (is_keyword(word, "end")) return std::nullopt;
      rest.push_back(numbers_.number(word));
    }
    return to_row(rest, constant);
  }

  /// Skips comments, and the lines "V#1 R#0 B#1 ..." and "F#1 B#1 ..." that lrs prints on request.
  /// It may stop at the comment with which lrs starts.
  std::string_view next_word(bool stops_at_restart) {
    while (true) {
      const std::string_view word = words_.next();
      const bool is_cobasis = (word == "V" || word == "F") && words_.rest().starts_with('#');
      if (!is_comment(word) && !is_cobasis) return word;
      words_.skip_line();
      if (stops_at_restart && word.starts_with("*lrs:")) return word;
    }
  }

  [[nodiscard]] bool is_at_line_end() const {
    const std::string_view word = Words(words_).next_on_line();
    return word.empty() || is_comment(word);
  }

  [[nodiscard]] Solid solid_of(const Block& block, const Space& space) const {
    // For a system without points, lrs may still announce lines.
    if (*block.lists_points && block.rows.empty()) return Solid::empty(dimension_, space);
    std::vector<Row> rows = block.rows;
    for (const std::string_view word : block.options.linearity) {
      const std::size_t number = numbers_.count(word, "the number of a row");
      if (number < 1 || number > block.rows.size()) {
        text_.fail(word, fmt::format("the block has no row {}", number));
      }
      if (*block.lists_points && sgn(block.rows[number - 1].back()) != 0) {
        text_.fail(word, fmt::format("row {} is a point, so it cannot be a line", number));
      }
      negate(rows.emplace_back(block.rows[number - 1]));
    }
    const auto add_unit_row = [&](int column) { rows.emplace_back(dimension_ + 1)[column] = 1; };
    if (*block.lists_points) {
      // Directions alone start at the origin.
      const auto is_point = [](const Row& row) { return sgn(row.back()) > 0; };
      if (std::ranges::none_of(rows, is_point)) add_unit_row(dimension_);
      return solid_spanned_by(dimension_, std::move(rows), space);
    }
    for (int axis = 0; block.options.is_nonnegative && axis < dimension_; ++axis)
      add_unit_row(axis);
    for (Row& row : rows) negate(row);
    return solid_from(dimension_, std::move(rows), space);
  }

  const Text& text_;
  const ReadOptions& options_;
  bool is_ext_;
  Limits limits_;
  NumberReader numbers_;
  Words words_;
  std::vector<Block> blocks_;
  BlockOptions pending_;
  int dimension_ = 0;
  std::size_t row_count_ = 0;
};

}  // namespace

Solid read_ine(const std::filesystem::path& path, const ReadOptions& options, const Space& space) {
  const Text text(path);
  return IneReader(text, options, is_keyword(path.extension().string(), ".ext")).read(space);
}

}  // namespace polychain
