// A run takes tens of milliseconds, a fifth of which would go to page faults. Linking mimalloc
// replaces malloc, and this has it ask for huge pages.
#ifdef POLYCHAIN_WITH_MIMALLOC
#include <bit>
#include <new>
#include <string_view>

#include <dlfcn.h>
#include <mimalloc.h>

#include "cli/block_pool.h"

namespace {

/// A template, since not every version of mimalloc has each option.
template <class Option = mi_option_t>
void prefer_huge_pages() {
  mi_option_enable(mi_option_large_os_pages);
  // Otherwise the first 32 MiB of each further thread would be in small pages.
  if constexpr (requires { Option::mi_option_eager_commit_delay; })
    mi_option_set(Option::mi_option_eager_commit_delay, 0);
  // What a phase frees, the next one needs. Given back in between, it would return in small pages.
  constexpr long milliseconds = 1000;
  if constexpr (requires { Option::mi_option_decommit_delay; }) {
    mi_option_set(Option::mi_option_decommit_delay, milliseconds);
  } else {
    mi_option_set(Option::mi_option_reset_delay, milliseconds);
  }
}

// Shared libraries allocate while they start up, so no ordinary constructor is early enough.
[[gnu::used, gnu::section(".preinit_array")]] void (*const before_all)() = prefer_huge_pages<>;

/// Each size that is in use takes a page of up to 512 KiB on each thread, and huge pages make all
/// of that resident. So medium sizes are rounded up to fewer classes.
std::size_t coarse(std::size_t size) {
  return size > 1024 && size < std::size_t{128} * 1024 ? std::bit_ceil(size) : size;
}

using polychain::cli::BlockPool;
constinit BlockPool pool;

void* or_throw(void* memory) { return memory != nullptr ? memory : throw std::bad_alloc(); }

}  // namespace

// A mimalloc that was compiled as C, such as Debian's, has operators that abort without a word
// where they should throw. Its operators delete for aligned memory remain.
// NOLINTBEGIN(misc-new-delete-overloads)
void* operator new(std::size_t size) {
  void* const block = size >= BlockPool::least_size ? pool.allocate(size) : nullptr;
  return block != nullptr ? block : or_throw(mi_malloc(coarse(size)));
}
void* operator new[](std::size_t size) { return operator new(size); }
void* operator new(std::size_t size, std::align_val_t alignment) {
  return or_throw(mi_malloc_aligned(size, static_cast<std::size_t>(alignment)));
}
void* operator new[](std::size_t size, std::align_val_t alignment) {
  return operator new(size, alignment);
}
void operator delete(void* memory) noexcept {
  pool.holds(memory) ? pool.free(memory) : mi_free(memory);
}
void operator delete[](void* memory) noexcept { operator delete(memory); }
void operator delete(void* memory, std::size_t) noexcept { operator delete(memory); }
void operator delete[](void* memory, std::size_t) noexcept { operator delete(memory); }
// NOLINTEND(misc-new-delete-overloads)

// As it starts, oneTBB loads an allocator of its own, and searches for Intel's OpenMP and thread
// server, which is a sixth of a short run. It has no setting for that. Without them it uses malloc.
// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name)
extern "C" void* dlopen(const char* path, int flags) noexcept {
  const std::string_view file = path != nullptr ? path : "";
  const std::string_view name = file.substr(file.rfind('/') + 1);
  for (const std::string_view unwanted : {"libtbbmalloc.", "libiomp5.", "libirml."}) {
    if (name.starts_with(unwanted)) return nullptr;
  }
  static auto* const next = reinterpret_cast<decltype(&dlopen)>(dlsym(RTLD_NEXT, "dlopen"));
  return next(path, flags);
}
#endif
