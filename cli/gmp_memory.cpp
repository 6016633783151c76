#include "cli/gmp_memory.h"

#include <cstdio>
#include <cstdlib>
#include <mutex>

#include <gmp.h>

#include "io/file.h"

namespace polychain::cli {
namespace {

int failure_status = EXIT_FAILURE;

void* or_exit(void* memory) {
  if (memory != nullptr) return memory;
  // Other threads that run out wait here for the end.
  static std::mutex first;
  first.lock();
  std::fputs("out of memory\n", stderr);
  exit_after_writes(failure_status);
}

}  // namespace

void exit_when_gmp_runs_out(int status) {
  failure_status = status;
  // The default functions use malloc too, so numbers that exist already stay valid.
  mp_set_memory_functions(
      [](std::size_t size) { return or_exit(std::malloc(size)); },
      [](void* old, std::size_t, std::size_t size) { return or_exit(std::realloc(old, size)); },
      nullptr);
}

}  // namespace polychain::cli
