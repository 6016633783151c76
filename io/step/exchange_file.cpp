#include "io/step/exchange_file.h"

#include <algorithm>
#include <bit>
#include <cassert>
#include <cmath>
#include <iterator>
#include <utility>

#include "io/output/mesh_output.h"

namespace polychain::step {
namespace {

constexpr const char* file_header = R"(ISO-10303-21;
HEADER;
FILE_DESCRIPTION(('Solids with planar faces'),'2;1');
FILE_NAME('','1970-01-01T00:00:00',(''),(''),'polychain','polychain','');
FILE_SCHEMA(('AUTOMOTIVE_DESIGN { 1 0 10303 214 3 1 1 }'));
ENDSEC;
DATA;
)";

constexpr std::size_t block_bytes = 1 << 18;

/// Removes the first character of some UTF-8, and returns it.
char32_t take_character(std::string_view& utf8) {
  const auto lead = static_cast<unsigned char>(utf8.front());
  const int ones = std::countl_one(lead);
  const std::string_view bytes = utf8.substr(0, std::max(ones, 1));
  utf8.remove_prefix(bytes.size());
  char32_t code = lead & (0x7f >> ones);
  for (const char byte : bytes.substr(1)) code = code << 6 | (byte & 0x3f);
  return code;
}

}  // namespace

std::string real(double value) {
  assert(std::isfinite(value));
  std::string digits;
  append_number(digits, value + 0.0);  // Adding zero turns -0 into 0.
  const std::size_t exponent = std::min(digits.find('e'), digits.size());
  if (exponent < digits.size()) digits[exponent] = 'E';
  if (digits.find('.') == std::string::npos) digits.insert(exponent, 1, '.');
  return digits;
}

std::string reals(const Vec3& values) {
  return fmt::format("({},{},{})", real(values[0]), real(values[1]), real(values[2]));
}

// Quotes and backslashes could be doubled instead. But readers differ on a doubled one next to a
// comma or an escape, and as a code it cannot end the string in any of them.
std::string text(std::string_view utf8) {
  std::string quoted = "'";
  while (!utf8.empty()) {
    const std::uint32_t code = take_character(utf8);
    if (code >= ' ' && code <= '~' && code != '\'' && code != '\\') {
      quoted += static_cast<char>(code);
    } else if (code <= 0xffff) {
      quoted += fmt::format(R"(\X2\{:04X}\X0\)", code);
    } else {
      quoted += fmt::format(R"(\X4\{:08X}\X0\)", code);
    }
  }
  return quoted + "'";
}

std::string list(std::span<const Entity> entities) {
  std::string references = "(";
  for (std::size_t i = 0; i < entities.size(); ++i) {
    references += i == 0        ? "#"
                  : i % 12 == 0 ? ",\n#"
                                : ",#";  // Some readers limit a line's length.
    append_index(references, entities[i]);
  }
  return references + ")";
}

ExchangeFile::ExchangeFile() : output_{.blocks = {file_header}} {}

Entity ExchangeFile::add_formatted(fmt::string_view form, fmt::format_args arguments) {
  if (output_.blocks.back().size() > block_bytes) {
    checkpoint();
    charges_.emplace_back(output_.blocks.back().capacity());
    output_.blocks.emplace_back().reserve(block_bytes + 1024);
  }
  std::string& block = output_.blocks.back();
  append_index(block += '#', ++count_);
  fmt::vformat_to(std::back_inserter(block += '='), form, arguments);
  block += ";\n";
  return count_;
}

Output ExchangeFile::finish() && {
  output_.blocks.back() += "ENDSEC;\nEND-ISO-10303-21;\n";
  return std::move(output_);
}

}  // namespace polychain::step
