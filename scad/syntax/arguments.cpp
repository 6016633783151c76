#include "scad/syntax/arguments.h"

#include <atomic>
#include <charconv>
#include <cstring>
#include <memory>
#include <optional>

#include <fmt/format.h>

#include "io/errors.h"
#include "io/text/numbers.h"
#include "kernel/parallel/bulk.h"
#include "scad/syntax/computed_number.h"

namespace polychain::scad {
namespace {

/// OpenSCAD does not escape the string of a text node, so only what it writes next shows the end.
/// Takes that string, if the node has this form.
std::optional<Value> take_exported_text(Scanner& scanner) {
  if (scanner.peek() != '"') return std::nullopt;
  const std::string_view rest = scanner.rest();
  const auto skip_number = [](std::string_view& tail, std::string_view label) {
    if (!tail.starts_with(label)) return false;
    tail.remove_prefix(std::min(tail.find(',', label.size()), tail.size()));
    return true;
  };
  for (std::size_t i = rest.find('"', 1); i != std::string_view::npos; i = rest.find('"', i + 1)) {
    std::string_view tail = rest.substr(i + 1);
    if (skip_number(tail, ", size = ") && skip_number(tail, ", spacing = ") &&
        tail.starts_with(", font = \"")) {
      scanner.move_to(rest.data() + i + 1);
      return Value{.kind = Value::Kind::String, .text = rest.substr(0, i + 1), .is_verbatim = true};
    }
    const std::string_view before = rest.substr(0, i);
    if (before.ends_with("text = ") || before.ends_with("text=")) break;  // That is the next node.
  }
  return std::nullopt;
}

/// Expects `symbol`, where an operator would mean that the file is source code.
void close_with(Scanner& scanner, char symbol) {
  if (scanner.take(symbol)) return;
  if (std::string_view("+-*/%^?:<>").find(scanner.peek()) != std::string_view::npos) {
    scanner.refuse_source(scanner.rest().substr(0, 1), "operator");
  }
  scanner.unexpected(fmt::format("',' or '{}'", symbol));
}

/// Takes `name =` if that comes next.
std::string_view take_label(Scanner& scanner) {
  const std::string_view name = scanner.take_name();
  if (name.empty() || scanner.take('=')) return name;
  scanner.move_to(name.data());
  return {};
}

}  // namespace

double Value::approximate() const {
  // Indices are the most common by far. A zero may have a sign.
  int whole = 0;
  if (std::from_chars(text.begin(), text.end(), whole).ptr == text.end() && whole != 0)
    return whole;
  double value = 0;
  const auto result = std::from_chars(text.data(), text.data() + text.size(), value);
  return result.ec == std::errc() ? value : number().to_double();
}

Number Value::number() const {
  const std::string intended = is_computed ? intended_number(text) : "";
  return Number::parse(intended.empty() ? text : intended);
}

std::string Value::string() const {
  return is_verbatim ? std::string(text.substr(1, text.size() - 2)) : unquoted(text, false);
}

Arguments::Arguments(Scanner& scanner, const Limits& limits, bool is_computed)
    : is_computed_(is_computed) {
  list_.reserve(10);
  while (scanner.peek() != ')') {
    const std::string_view name = take_label(scanner);
    const std::string_view earlier = non_finite_;
    const auto special = name == "text" && !is_computed ? take_exported_text(scanner)
                                                        : take_long_list(scanner, limits);
    list_.push_back({name, special ? *special : take_value(scanner, limits)});
    if (name.starts_with('$')) non_finite_ = earlier;
    if (!scanner.take(',')) break;
  }
  close_with(scanner, ')');
}

/// Uses no recursion, so that no nesting limit can overflow the stack.
Value Arguments::take_value(Scanner& scanner, const Limits& limits) {
  if (scanner.peek() != '[') return take_scalar(scanner, limits);
  std::pmr::vector<std::size_t> open_lists(&arena_);
  // The lists being read, each before its items. The arena would keep each size that this outgrows.
  std::vector<Value> open_items;
  open_items.reserve(16);
  while (true) {
    if (scanner.peek() == '[') {
      if (open_lists.size() >= limits.nesting) {
        const auto cause = fmt::format("lists are nested more than {} deep", limits.nesting);
        scanner.text().fail<LimitError>(scanner.rest(), beyond_limit(cause, "nesting"));
      }
      open_lists.push_back(open_items.size());
      open_items.push_back({Value::Kind::List, scanner.rest()});
      scanner.take('[');
      continue;
    }
    // A list may be empty, or end with a comma.
    if (scanner.peek() != ']') open_items.push_back(take_scalar(scanner, limits));
    while (!scanner.take(',')) {
      close_with(scanner, ']');
      const std::size_t index = open_lists.back();
      open_lists.pop_back();
      Value& list = open_items[index];
      list.text.remove_suffix(scanner.rest().size());
      list.items = keep(std::span(open_items).subspan(index + 1));
      const Value closed = list;
      open_items.resize(open_lists.empty() ? 0 : index + 1);
      if (open_lists.empty()) return closed;
    }
  }
}

/// Reads a long list of lists, as a polyhedron has, in parallel. Where it ends and where its items
/// end are guesses, which hold if each part ends where the next one starts. If they do not, or if
/// there is a mistake, nothing is taken.
std::optional<Value> Arguments::take_long_list(Scanner& scanner, const Limits& limits) {
  constexpr std::size_t part_bytes = 1 << 16;
  if (scanner.peek() != '[' || limits.nesting < 2) return std::nullopt;
  const char* start = scanner.rest().data();
  if (searched_ != nullptr && start < searched_) return std::nullopt;
  searched_ = start + std::strcspn(start, "=()\"/;{}");
  std::string_view text(start, searched_);
  text = text.substr(0, text.rfind(']') + 1);
  if (text.size() < 2 * part_bytes) return std::nullopt;
  std::vector<const char*> cuts{start + 1};
  for (std::size_t at = part_bytes; (at = text.find("],", at)) != text.npos; at += part_bytes)
    cuts.push_back(start + at + 2);
  cuts.push_back(&text.back());

  Limits inner = limits;
  --inner.nesting;
  const std::size_t count = cuts.size() - 1;
  std::vector<std::unique_ptr<Arguments>> parts(count);
  std::vector<std::vector<Value>> items(count);
  std::atomic<bool> holds = true;
  run_tasks(count, [&](std::size_t i) {
    if (!holds) return;
    parts[i] = std::make_unique<Arguments>();
    parts[i]->is_computed_ = is_computed_;
    Scanner own(scanner.text(), cuts[i]);
    if (!parts[i]->take_items(own, cuts[i + 1], inner, items[i])) holds = false;
  });
  if (!holds) return std::nullopt;

  const auto offsets = offsets_of(count, [&](std::size_t i) { return items[i].size(); });
  Value* all = std::pmr::polymorphic_allocator<Value>(&arena_).allocate(offsets.back());
  run_tasks(count, [&](std::size_t i) {
    std::uninitialized_copy(items[i].begin(), items[i].end(), all + offsets[i]);
  });
  for (std::unique_ptr<Arguments>& part : parts) {
    if (non_finite_.empty()) non_finite_ = part->non_finite_;
    parts_.push_back(std::move(part));
  }
  scanner.move_to(text.end());
  return Value{Value::Kind::List, text, {all, offsets.back()}};
}

/// Takes values and their commas, and tells whether they end just at `end`, without a mistake.
bool Arguments::take_items(Scanner& scanner, const char* end, const Limits& limits,
                           std::vector<Value>& items) {
  try {
    while (scanner.rest().data() < end && scanner.peek() != ']') {
      items.push_back(take_value(scanner, limits));
      if (!scanner.take(',')) break;
    }
  } catch (const Error&) {
    return false;
  }
  return scanner.rest().data() == end;
}

Value Arguments::take_scalar(Scanner& scanner, const Limits& limits) {
  if (scanner.peek() == '"') return {Value::Kind::String, scanner.take_string()};
  const std::string_view rest = scanner.rest();
  const std::string_view decimal = NumberReader(scanner.text(), limits).leading_decimal(rest);
  if (!decimal.empty()) {
    scanner.move_to(rest.data() + decimal.size());
    return {.kind = Value::Kind::Number, .text = decimal, .is_computed = is_computed_};
  }
  const bool negated = scanner.take('-');
  const std::string_view name = scanner.take_name();
  if (is_keyword(name, "inf") || is_keyword(name, "nan")) {
    if (non_finite_.empty()) non_finite_ = name;
    return {Value::Kind::Undefined, name};
  }
  if (negated) scanner.refuse_source(rest.substr(0, 1), "operator");
  if (name.empty()) scanner.unexpected("a value");
  if (is_keyword(name, "true") || is_keyword(name, "false")) return {Value::Kind::Boolean, name};
  if (is_keyword(name, "undef")) return {Value::Kind::Undefined, name};
  if (scanner.rest().empty()) scanner.unexpected("the rest of an argument");
  scanner.refuse_source(name, "variable or function");
}

std::span<const Value> Arguments::keep(std::span<const Value> items) {
  Value* kept = std::pmr::polymorphic_allocator<Value>(&arena_).allocate(items.size());
  std::uninitialized_copy(items.begin(), items.end(), kept);
  return {kept, items.size()};
}

}  // namespace polychain::scad
