// The text encoding of STEP, ISO 10303-21: numbered entities, each on a line.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <fmt/format.h>

#include "io/format.h"
#include "kernel/geometry/point.h"
#include "kernel/support/job.h"

namespace polychain::step {

/// The number of an entity. Zero is none.
using Entity = std::uint64_t;

/// A real, with the point that the syntax requires and the fewest digits that read back the same.
[[nodiscard]] std::string real(double value);
/// Three reals in parentheses.
[[nodiscard]] std::string reals(const Vec3& values);
/// UTF-8 as a string in quotes, of printable ASCII alone.
[[nodiscard]] std::string text(std::string_view utf8);
/// References in parentheses.
[[nodiscard]] std::string list(std::span<const Entity> entities);

class ExchangeFile {
 public:
  /// Writes the header, which has no time stamp, so that equal solids give equal bytes.
  ExchangeFile();

  /// Adds an entity, such as `VERTEX_POINT('',#{})`.
  template <class... Arguments>
  Entity add(fmt::format_string<const Arguments&...> form, const Arguments&... arguments) {
    return add_formatted(form, fmt::make_format_args(arguments...));
  }

  [[nodiscard]] Output finish() &&;

 private:
  Entity add_formatted(fmt::string_view form, fmt::format_args arguments);

  Output output_;
  std::vector<MemoryCharge> charges_;  // One for each full block.
  Entity count_ = 0;
};

}  // namespace polychain::step
