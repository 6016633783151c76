// What no kernel can avoid between two files: starting a process, reading and writing.
#include <algorithm>
#include <cstddef>
#include <fstream>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

#include "bench/program.h"

namespace polychain::bench {
namespace {

constexpr const char* usage = R"(Usage: file_floor OUTPUT BYTES INPUT...
Reads the inputs without looking at them, and writes that many bytes.
)";

void read_and_write(const Arguments& arguments) {
  constexpr std::streamsize block = 1 << 16;
  std::vector<char> buffer(block);
  for (const std::string& path : std::span(arguments).subspan(2)) {
    std::ifstream input(path, std::ios::binary);
    while (input.read(buffer.data(), block)) {
    }
    if (!input.eof()) throw std::runtime_error("cannot read " + path);
  }
  std::ofstream output(arguments[0], std::ios::binary);
  for (std::streamsize left = std::stoll(arguments[1]); left > 0; left -= block) {
    output.write(buffer.data(), std::min(left, block));
  }
  if (!output.flush()) throw std::runtime_error("cannot write " + arguments[0]);
}

}  // namespace
}  // namespace polychain::bench

int main(int argc, char** argv) {
  using namespace polychain::bench;
  return run_program(argc, argv, 3, static_cast<std::size_t>(argc) + 3, usage, read_and_write);
}
