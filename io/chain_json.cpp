#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>
#include <utility>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <polychain/polyhedra.h>

#include "io/errors.h"
#include "io/polyhedra_formats.h"
#include "io/text.h"
#include "ops/portable_chain.h"

namespace polychain {
namespace {

using Json = nlohmann::json;

constexpr std::string_view format_name = "polychain";
constexpr int format_version = 1;

/// One list of a cell. Its entries are the numbers of hyperplanes, negative for the side below.
struct ComponentList {
  const char* key;
  Flag below;
  Flag above;
};

constexpr std::array component_lists{
    ComponentList{"facets", Flag::BelowY, Flag::AboveY},
    ComponentList{"sides", Flag::BelowN, Flag::AboveN},
    ComponentList{"cuts", Flag::Cuts, Flag::Cuts},
};

Json parse(const Text& text) {
  // The parser would take a zero byte for the end.
  if (const std::size_t zero = text.content().find('\0'); zero != std::string_view::npos)
    text.fail(text.content().substr(zero), "this is not valid JSON");
  try {
    return Json::parse(text.content());
  } catch (const Json::parse_error& error) {
    const std::string_view rest = text.content().substr(
        std::min(std::max<std::size_t>(error.byte, 1) - 1, text.content().size()));
    text.fail(rest, rest.empty() ? "the file is truncated" : "this is not valid JSON");
  } catch (const Json::out_of_range&) {
    throw InputError(text.name() + ": a number is out of range; write long integers as strings");
  }
}

const Json& list_in(const Json& object, const char* key, const std::string& owner) {
  const auto found = object.find(key);
  if (found == object.end() || !found->is_array()) {
    throw InputError(fmt::format("{} needs a list \"{}\"", owner, key));
  }
  return *found;
}

/// A whole number that is not zero, and whose magnitude fits a PlaneId.
std::int64_t small_integer(const Json& value, const std::string& what) {
  const double magnitude = value.is_number_integer() ? std::abs(value.get<double>()) : 0;
  if (magnitude == 0 || magnitude >= Component::max_planes) {
    throw InputError(what + " must be a small whole number other than 0");
  }
  return value.get<std::int64_t>();
}

Integer coefficient(const Json& value, const std::string& owner, const Limits& limits) {
  const std::string word = value.is_string()           ? value.get<std::string>()
                           : value.is_number_integer() ? value.dump()
                                                       : "";
  const std::string_view digits = std::string_view(word).substr(word.starts_with('-') ? 1 : 0);
  if (digits.empty() || !std::ranges::all_of(digits, is_digit)) {
    throw InputError(owner + " must be integers, written as strings if they are long");
  }
  if (digits.size() > limits.digits) {
    const auto cause = fmt::format("{} has a number of more than {} digits", owner, limits.digits);
    throw LimitError(beyond_limit(cause, "digits"));
  }
  return Integer(word, 10);
}

void read_cell(const Json& cell, CellList& cells) {
  const std::string owner = fmt::format("cell {}", cells.size() + 1);
  const std::string entry_name = "each entry of " + owner;
  for (const ComponentList& list : component_lists) {
    if (list.below != Flag::BelowY && !cell.contains(list.key)) continue;
    for (const Json& entry : list_in(cell, list.key, owner)) {
      const std::int64_t number = small_integer(entry, entry_name);
      cells.items.emplace_back(static_cast<PlaneId>(std::abs(number) - 1),
                               number < 0 ? list.below : list.above);
    }
  }
  cells.close();
}

PortableChain chain_in(const Json& root, const Limits& limits) {
  const auto member = [&](const char* key) -> const Json& {
    static const Json missing;
    return root.contains(key) ? root[key] : missing;
  };
  if (member("format") != std::string(format_name)) {
    throw InputError(fmt::format(R"(this is not a chain: it lacks "format": "{}")", format_name));
  }
  if (const auto version = small_integer(member("version"), "the version");
      version != format_version) {
    throw InputError(fmt::format("the file has version {}, but this program reads version {}",
                                 version, format_version));
  }
  PortableChain chain{
      static_cast<int>(small_integer(member("dimension"), "the dimension")), {}, {}};
  const Json& hyperplanes = list_in(root, "hyperplanes", "a chain");
  if (hyperplanes.size() > limits.facets) {
    const auto cause = fmt::format("there are more than {} hyperplanes", limits.facets);
    throw LimitError(beyond_limit(cause, "facets"));
  }
  for (const Json& entries : hyperplanes) {
    Row& row = chain.hyperplanes.emplace_back();
    const std::string owner = fmt::format("hyperplane {}", chain.hyperplanes.size());
    if (!entries.is_array()) throw InputError(owner + " must be a list");
    for (const Json& entry : entries) row.push_back(coefficient(entry, owner, limits));
  }
  for (const Json& cell : list_in(root, "cells", "a chain")) read_cell(cell, chain.cells);
  return chain;
}

std::string line_of(const Row& row) {
  std::vector<std::string> entries;
  for (const Integer& entry : row) {
    // Many readers of JSON round numbers to doubles.
    const bool is_short = mpz_sizeinbase(entry.get_mpz_t(), 2) <= 53;
    entries.push_back(is_short ? entry.get_str() : '"' + entry.get_str() + '"');
  }
  return fmt::format("[{}]", fmt::join(entries, ", "));
}

std::string line_of(std::span<const Component> cell) {
  std::vector<std::string> members;
  for (const ComponentList& list : component_lists) {
    std::vector<std::int64_t> numbers;
    for (const Component component : cell) {
      const std::int64_t number = static_cast<std::int64_t>(component.plane()) + 1;
      if (component.flag() == list.above) {
        numbers.push_back(number);
      } else if (component.flag() == list.below) {
        numbers.push_back(-number);
      }
    }
    if (numbers.empty() && list.below != Flag::BelowY) continue;
    members.push_back(fmt::format(R"("{}": [{}])", list.key, fmt::join(numbers, ", ")));
  }
  return fmt::format("{{{}}}", fmt::join(members, ", "));
}

/// One item to a line, so that files can be read and compared.
template <class Items>
std::string lines_of(const Items& items) {
  std::string text = "[";
  for (std::size_t i = 0; i < items.size(); ++i) {
    text.append(i == 0 ? "\n    " : ",\n    ").append(line_of(items[i]));
  }
  return text + (items.empty() ? "]" : "\n  ]");
}

}  // namespace

Solid read_chain_json(const std::filesystem::path& path, const ReadOptions& options,
                      const Space& space) {
  const Text text(path);
  const Json root = parse(text);
  try {
    const PortableChain chain = chain_in(root, options.limits);
    Solid solid = from_portable(chain, space);
    if (const std::size_t lost = chain.cells.size() - solid.cell_count()) {
      options.on_warning(
          fmt::format("{}: cells that are flat or have no points are empty: {} of {}", text.name(),
                      lost, chain.cells.size()));
    }
    return solid;
  } catch (const Error&) {
    rethrow_at(text.name());
  }
}

Output write_chain_json(const Solid& solid, const WriteOptions& options) {
  const PortableChain chain = to_portable(options.cells ? make_disjoint(solid) : solid);
  return {{fmt::format("{{\n  \"format\": \"{}\",\n  \"version\": {},\n  \"dimension\": {},",
                       format_name, format_version, chain.dimension),
           "\n  \"hyperplanes\": ", lines_of(chain.hyperplanes),
           ",\n  \"cells\": ", lines_of(chain.cells), "\n}\n"}};
}

}  // namespace polychain
