#include "cli/commands/subject.h"

#include <cstdio>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <polychain/error.h>

namespace polychain::cli {

void Subject::declare(Parameters& parameters) {
  parameters.path("FILE", input_, "The model, mesh or chain to ask about");
  parameters.word("--minus", minus_, "A file whose solid is subtracted from it first");
}

Solid Subject::read(Context& context, bool needs_whole) const {
  const Solid solid =
      needs_whole && minus_.empty() ? context.read(input_) : context.read_operand(input_);
  return minus_.empty() ? solid : solid - read_like(context, minus_, solid, input_);
}

Solid read_like(Context& context, const std::filesystem::path& path, const Solid& first,
                const std::filesystem::path& first_path) {
  Solid solid = context.read_operand(path);
  if (solid.dimension() == first.dimension()) return solid;
  throw DimensionError(fmt::format("{}: the dimension is {}, but that of {} is {}", path.string(),
                                   solid.dimension(), first_path.string(), first.dimension()));
}

std::vector<double> rounded(const Point& point) {
  std::vector<double> coordinates;
  coordinates.reserve(point.size());
  for (const Number& x : point) coordinates.push_back(x.to_double());
  return coordinates;
}

Report::Value reported(const Number& number, bool is_exact) {
  return is_exact ? Report::Value(number.to_string()) : number.to_double();
}

Report::Value reported(const Point& point, bool is_exact) {
  if (!is_exact) return rounded(point);
  std::vector<std::string> fractions;
  fractions.reserve(point.size());
  for (const Number& x : point) fractions.push_back(x.to_string());
  return fractions;
}

void show_fact(const Context& context, const std::string& name, const Report::Value& value) {
  if (context.settings().json) return;
  std::string text = "unknown";
  if (const auto* count = std::get_if<std::size_t>(&value)) text = fmt::to_string(*count);
  if (const auto* number = std::get_if<double>(&value)) text = fmt::to_string(*number);
  if (const auto* word = std::get_if<std::string>(&value)) text = *word;
  if (const auto* point = std::get_if<std::vector<double>>(&value))
    text = fmt::to_string(fmt::join(*point, " "));
  if (const auto* words = std::get_if<std::vector<std::string>>(&value))
    text = fmt::to_string(fmt::join(*words, " "));
  fmt::print("{:<13} {}\n", name, text);
  std::fflush(stdout);
}

void tell(Context& context, const std::string& key, const Report::Value& value) {
  context.report().set(key, value);
  show_fact(context, key, value == Report::Value() ? std::string("none") : value);
}

}  // namespace polychain::cli
