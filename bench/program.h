#pragma once

#include <cstddef>
#include <cstdio>
#include <cstdlib>
#include <exception>
#include <string>
#include <vector>

namespace polychain::bench {

using Arguments = std::vector<std::string>;

/// The `main` of a program that takes from `least` to `most` arguments.
inline int run_program(int argc, char** argv, std::size_t least, std::size_t most,
                       const char* usage, void (*program)(const Arguments&)) noexcept {
  try {
    const Arguments arguments(argv + 1, argv + argc);
    const bool wants_help = arguments == Arguments{"--help"};
    if (wants_help || arguments.size() < least || arguments.size() > most) {
      std::fputs(usage, wants_help ? stdout : stderr);
      return wants_help ? EXIT_SUCCESS : 2;
    }
    program(arguments);
    return EXIT_SUCCESS;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return EXIT_FAILURE;
  }
}

}  // namespace polychain::bench
