// What the commands that ask about one solid share.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "cli/command.h"

namespace polychain::cli {

/// The solid to ask about: a file, perhaps without the solid of another one. That difference is not
/// written anywhere, so it need not be expanded.
class Subject {
 public:
  void declare(Parameters& parameters);
  /// Unless it `needs_whole`, the command may never evaluate all of the solid.
  [[nodiscard]] Solid read(Context& context, bool needs_whole = true) const;

 private:
  std::filesystem::path input_;
  std::string minus_;
};

/// Reads a further operand.
/// \throws DimensionError, naming both files, unless it has the dimension of `first`.
[[nodiscard]] Solid read_like(Context& context, const std::filesystem::path& path,
                              const Solid& first, const std::filesystem::path& first_path);

[[nodiscard]] std::vector<double> rounded(const Point& point);
/// As fractions in strings, or else rounded.
[[nodiscard]] Report::Value reported(const Number& number, bool is_exact);
[[nodiscard]] Report::Value reported(const Point& point, bool is_exact);

/// Unless --json was given, prints a line of a table at once.
void show_fact(const Context& context, const std::string& name, const Report::Value& value);
/// Reports and shows an answer, where null means that there is none.
void tell(Context& context, const std::string& key, const Report::Value& value);

}  // namespace polychain::cli
