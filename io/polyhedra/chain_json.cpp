// The native format: a chain as JSON (RFC 8259). "hyperplanes" lists rows of integers, and each of
// "cells" is an h-vector that refers to them, counting from 1. Its Y components are in "facets",
// its N components in "sides", and its I components in "cuts". A solid with labels has version 2,
// and the further members of chain_labels.h.

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdint>
#include <cstdlib>
#include <map>
#include <optional>
#include <utility>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <polychain/polyhedra.h>

#include "io/errors.h"
#include "io/polyhedra/chain_labels.h"
#include "io/polyhedra/polyhedra_formats.h"
#include "io/polyhedra/row_limits.h"
#include "io/text/json.h"
#include "io/text/text.h"
#include "kernel/parallel/concatenate.h"
#include "ops/polyhedra/portable_chain.h"

namespace polychain {
namespace {

constexpr std::string_view format_name = "polychain";
constexpr int plain_version = 1;
constexpr int labelled_version = 2;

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

using Member = std::optional<JsonView>;

JsonView list_of(const Member& member, const char* key, std::string_view owner) {
  if (member && member->is_list()) return *member;
  throw InputError(fmt::format("{} needs a list \"{}\"", owner, key));
}

/// A whole number that is not zero, and whose magnitude fits a PlaneId; or else 0.
std::int32_t small_integer(std::string_view text) {
  constexpr auto limit = static_cast<std::int32_t>(Component::max_planes);
  std::int32_t number = 0;
  const bool is_whole = std::from_chars(text.begin(), text.end(), number).ptr == text.end();
  return is_whole && number > -limit && number < limit ? number : 0;
}

[[noreturn]] void refuse_small_integer(const std::string& what) {
  throw InputError(what + " must be a small whole number other than 0");
}

std::int32_t small_integer(const Member& value, const std::string& what) {
  const std::int32_t number = value ? small_integer(value->source()) : 0;
  if (number == 0) refuse_small_integer(what);
  return number;
}

bool is_json_blank(char c) { return c == ' ' || c == '\n' || c == '\r' || c == '\t'; }

/// Calls `visit` with the text between the commas of a list. These lists are most of a file, and
/// may hold only numbers. Any other item is still refused, whether it arrives whole or in parts.
template <class Visit>
void for_each_number_in(JsonView list, const Visit& visit) {
  std::string_view rest = list.source().substr(1, list.source().size() - 2);
  while (!rest.empty()) {
    std::string_view item = rest.substr(0, rest.find(','));
    rest.remove_prefix(std::min(item.size() + 1, rest.size()));
    while (!item.empty() && is_json_blank(item.front())) item.remove_prefix(1);
    while (!item.empty() && is_json_blank(item.back())) item.remove_suffix(1);
    if (!item.empty()) visit(item);
  }
}

Integer coefficient(std::string_view word, std::size_t row, const Limits& limits) {
  if (word.size() >= 2 && word.starts_with('"') && word.ends_with('"')) {
    word = word.substr(1, word.size() - 2);
  }
  const std::string_view digits = word.substr(word.starts_with('-') ? 1 : 0);
  if (digits.empty() || !std::ranges::all_of(digits, is_digit)) {
    throw InputError(fmt::format(
        "hyperplane {} must be integers, written as strings if they are long", row + 1));
  }
  if (digits.size() > limits.digits) {
    const auto cause =
        fmt::format("hyperplane {} has a number of more than {} digits", row + 1, limits.digits);
    throw LimitError(beyond_limit(cause, "digits"));
  }
  thread_local std::string terminated;
  return Integer(terminated.assign(word), 10);
}

Row read_hyperplane(JsonView entries, std::size_t position, const Limits& limits) {
  if (!entries.is_list())
    throw InputError(fmt::format("hyperplane {} must be a list", position + 1));
  Row row;
  row.reserve(4);
  const auto add = [&](std::string_view word) {
    row.push_back(coefficient(word, position, limits));
  };
  if (entries.source().find('\\') == std::string_view::npos) {
    for_each_number_in(entries, add);
  } else {
    entries.for_each_item(
        [&](JsonView x) { add(x.is_string() ? '"' + x.string() + '"' : x.source()); });
  }
  return row;
}

void read_cell(JsonView cell, std::size_t position, CellList& cells) {
  std::array<Member, component_lists.size()> members;
  if (cell.is_object()) {
    cell.for_each_member([&](const std::string& key, JsonView value) {
      for (std::size_t i = 0; i < members.size(); ++i) {
        if (key == component_lists[i].key && value.source() != "null") members[i] = value;
      }
    });
  }
  for (std::size_t i = 0; i < members.size(); ++i) {
    const ComponentList& list = component_lists[i];
    if (list.below != Flag::BelowY && !members[i]) continue;
    const JsonView entries = list_of(members[i], list.key, "cell " + std::to_string(position + 1));
    for_each_number_in(entries, [&](std::string_view entry) {
      const std::int32_t number = small_integer(entry);
      if (number == 0) refuse_small_integer(fmt::format("each entry of cell {}", position + 1));
      cells.items.emplace_back(static_cast<PlaneId>(std::abs(number) - 1),
                               number < 0 ? list.below : list.above);
    });
  }
  cells.close();
}

PortableChain chain_in(JsonView root, const Limits& limits, bool& has_labels) {
  std::map<std::string, Member> members;
  if (root.is_object()) {
    root.for_each_member([&](const std::string& key, JsonView value) { members[key] = value; });
  }
  const Member& format = members["format"];
  if (!format || !format->is_string() || format->string() != format_name) {
    throw InputError(fmt::format(R"(this is not a chain: it lacks "format": "{}")", format_name));
  }
  const std::int32_t version = small_integer(members["version"], "the version");
  has_labels = version == labelled_version;
  if (version != plain_version && !has_labels) {
    throw InputError(fmt::format("the file has version {}, but this program reads up to {}",
                                 version, labelled_version));
  }
  if (has_labels) list_of(members["labels"], "labels", "a chain of version 2");
  PortableChain chain{small_integer(members["dimension"], "the dimension"), {}, {}};
  std::vector<JsonView> items;
  list_of(members["hyperplanes"], "hyperplanes", "a chain").for_each_item([&](JsonView row) {
    if (items.size() == limits.facets) {
      const auto cause = fmt::format("there are more than {} hyperplanes", limits.facets);
      throw LimitError(beyond_limit(cause, "facets"));
    }
    items.push_back(row);
  });
  chain.hyperplanes.resize(items.size());
  for_each_index(items.size(), 512, [&](std::size_t i) {
    chain.hyperplanes[i] = read_hyperplane(items[i], i, limits);
  });
  items = list_of(members["cells"], "cells", "a chain").items();
  chain.cells = concatenate(map_blocks(items.size(), 1024, [&](std::size_t begin, std::size_t end) {
    CellList cells;
    for (std::size_t i = begin; i < end; ++i) read_cell(items[i], i, cells);
    return cells;
  }));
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
  const JsonView root(text);
  // The messages of these steps have no place of their own.
  const auto with_place = [&](const auto& step) {
    try {
      return step();
    } catch (const Error&) {
      rethrow_at(text.name());
    }
  };
  bool has_labels = false;
  Solid solid = with_place([&] {
    const PortableChain chain = chain_in(root, row_limits(options.limits), has_labels);
    Solid cells = from_portable(chain, space);
    if (const std::size_t lost = chain.cells.size() - cells.cell_count()) {
      options.on_warning(
          fmt::format("{}: cells that are flat or have no points are empty: {} of {}", text.name(),
                      lost, chain.cells.size()));
    }
    return cells;
  });
  if (!has_labels) return solid;
  PortableLabels labels =
      read_chain_labels(text, root, solid.dimension(), row_limits(options.limits));
  return with_place([&] { return with_labels(solid, std::move(labels)); });
}

Output write_chain_json(const Solid& solid, const WriteOptions& options) {
  const PortableChain chain = to_portable(options.cells ? make_disjoint(solid) : solid);
  const std::optional<PortableLabels> labels =
      options.labels ? portable_labels(solid) : std::nullopt;
  if (options.labels && !can_keep_labels(solid))
    options.on_warning("only a bounded 2D or 3D solid keeps more than one label");
  return {{fmt::format("{{\n  \"format\": \"{}\",\n  \"version\": {},\n  \"dimension\": {},",
                       format_name, labels ? labelled_version : plain_version, chain.dimension),
           "\n  \"hyperplanes\": ", lines_of(chain.hyperplanes),
           ",\n  \"cells\": ", lines_of(chain.cells),
           labels ? chain_label_members(*labels, chain.dimension) : "", "\n}\n"}};
}

}  // namespace polychain
