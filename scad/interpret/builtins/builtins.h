// OpenSCAD's built-in functions, and its modules that make a node. As there, an argument of the
// wrong type is at most a warning.
#pragma once

#include <array>
#include <cmath>
#include <initializer_list>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "scad/interpret/machine.h"

namespace polychain::scad::script {

struct BuiltinCall {
  Machine& machine;
  std::string_view name;  ///< A view into the source, where the call stands.
  std::span<const Value> values;
  /// By value: the parameters if the built-in lists them, and else the names in the call.
  std::span<const std::string_view> names;

  [[nodiscard]] std::size_t size() const { return values.size(); }
  /// Undefined if there is none.
  [[nodiscard]] const Value& operator[](std::size_t i) const {
    return i < size() ? values[i] : undefined;
  }
  [[nodiscard]] const Value& named(std::string_view parameter) const;
  [[nodiscard]] std::optional<double> number(std::string_view parameter) const;
  [[nodiscard]] std::optional<double> finite_number(std::string_view parameter) const;
  /// Only `true` counts.
  [[nodiscard]] bool flag(std::string_view parameter) const;
  /// Empty for undef. Any other value is converted as by str().
  [[nodiscard]] std::string text(std::string_view parameter) const;

  /// Whether there are exactly these arguments. Warns if not.
  [[nodiscard]] bool has(std::initializer_list<Value::Type> types) const {
    bool all_fit = types.size() == size();
    for (std::size_t i = 0; all_fit && i < types.size(); ++i)
      all_fit = values[i].type() == types.begin()[i];
    if (!all_fit) warn_of_arguments();
    return all_fit;
  }
  /// The message gains the place and the built-in's name.
  void warn(const std::string& message) const;
  /// Warns that the built-in does not take the arguments that it has.
  void warn_of_arguments() const;
  /// The same for one argument, unless that is undef.
  void warn_of(std::string_view parameter) const;
};

struct BuiltinFunction {
  std::string_view name;
  Value (*call)(const BuiltinCall&);
  /// As for a module. If there are none, arguments go by position, whatever their names.
  std::string_view parameters{};
  std::optional<Value::Type> tested_type{};  ///< Of is_list() and the like.
};

struct BuiltinModule {
  std::string_view name;
  /// Separated by single spaces. Those after a "|" can only be given by name.
  std::string_view parameters;
  /// Gives the node's label.
  std::string (*describe)(const BuiltinCall&);
  bool is_leaf = false;
  std::string_view old_parameters{};  ///< If those of OpenSCAD 2021.01 differ.
};

/// Null if there is none.
[[nodiscard]] const BuiltinFunction* find_builtin_function(std::string_view name);
[[nodiscard]] const BuiltinModule* find_builtin_module(std::string_view name);

[[nodiscard]] std::span<const BuiltinFunction> math_functions();
/// Also those of strings, objects and types.
[[nodiscard]] std::span<const BuiltinFunction> list_functions();
/// Those that look beyond their arguments: at files, fonts and the running script.
[[nodiscard]] std::span<const BuiltinFunction> query_functions();
[[nodiscard]] std::span<const BuiltinModule> shape_modules();
[[nodiscard]] std::span<const BuiltinModule> transform_modules();
[[nodiscard]] std::span<const BuiltinModule> operator_modules();

/// For is_num(), NaN is not a number.
[[nodiscard]] inline bool has_type(const Value& value, Value::Type type) {
  return value.type() == type && !(value.is_number() && std::isnan(value.number()));
}

/// Of degrees. They are exact at multiples of 90, and have the symmetries of the circle.
[[nodiscard]] double sine(double degrees);
[[nodiscard]] double cosine(double degrees);

}  // namespace polychain::scad::script
