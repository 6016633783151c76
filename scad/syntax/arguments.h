// The argument list of a .csg node. Numbers and strings stay views into the text until needed.
#pragma once

#include <cstdint>
#include <memory>
#include <memory_resource>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <polychain/io.h>
#include <polychain/number.h>

#include "scad/syntax/scanner.h"

namespace polychain::scad {

struct Value {
  enum class Kind : std::uint8_t { Undefined, Boolean, Number, String, List };

  Kind kind = Kind::Undefined;
  std::string_view text{};         ///< As written. Empty for an argument that was not given.
  std::span<const Value> items{};  ///< Of a list.
  bool is_computed = false;        ///< Of a number: whether it is a script's double.
  bool is_verbatim = false;        ///< Of a string: whether it has no escapes.

  [[nodiscard]] bool is_undefined() const { return kind == Kind::Undefined; }
  /// "inf" or "nan", which also count as undefined.
  [[nodiscard]] bool is_non_finite() const { return is_undefined() && text.size() == 3; }
  [[nodiscard]] bool is_boolean() const { return kind == Kind::Boolean; }
  [[nodiscard]] bool is_number() const { return kind == Kind::Number; }
  [[nodiscard]] bool is_string() const { return kind == Kind::String; }
  [[nodiscard]] bool is_list() const { return kind == Kind::List; }

  // Each of these needs a value of its kind.
  [[nodiscard]] bool boolean() const { return to_lower(text.front()) == 't'; }
  [[nodiscard]] Number number() const;
  /// The nearest double, which is what OpenSCAD computes counts from.
  [[nodiscard]] double approximate() const;
  /// Without quotes and escapes.
  [[nodiscard]] std::string string() const;
};

struct Argument {
  std::string_view name;  ///< Empty if it is given by position.
  Value value;
};

class Arguments {
 public:
  /// None.
  Arguments() = default;
  /// Reads from just after a "(" up to and including its ")".
  /// `is_computed` is as in a Dialect.
  /// \throws InputError or LimitError, with the place.
  Arguments(Scanner& scanner, const Limits& limits, bool is_computed = false);

  [[nodiscard]] std::span<const Argument> list() const { return list_; }
  /// The first "inf" or "nan" that is not the value of a special variable, or nothing.
  [[nodiscard]] std::string_view non_finite() const { return non_finite_; }

 private:
  Value take_value(Scanner& scanner, const Limits& limits);
  std::optional<Value> take_long_list(Scanner& scanner, const Limits& limits);
  bool take_items(Scanner& scanner, const char* end, const Limits& limits,
                  std::vector<Value>& items);
  Value take_scalar(Scanner& scanner, const Limits& limits);
  std::span<const Value> keep(std::span<const Value> items);

  // Most lists fit the buffer, and so allocate nothing. It is left uninitialised on purpose.
  alignas(Value) std::byte buffer_[4096];
  std::pmr::monotonic_buffer_resource arena_{buffer_, sizeof buffer_};
  std::pmr::vector<Argument> list_{&arena_};
  std::vector<std::unique_ptr<Arguments>> parts_;  // They hold what the items of long lists hold.
  const char* searched_ = nullptr;                 // No long list starts before this.
  std::string_view non_finite_;
  bool is_computed_ = false;
};

}  // namespace polychain::scad
