// A run takes tens of milliseconds, a fifth of which would go to page faults. Linking mimalloc
// replaces malloc, and this has it ask for huge pages.
#ifdef POLYCHAIN_WITH_MIMALLOC
#include <mimalloc.h>

namespace {

void prefer_huge_pages() { mi_option_enable(mi_option_large_os_pages); }

// Shared libraries allocate while they start up, so no ordinary constructor is early enough.
[[gnu::used, gnu::section(".preinit_array")]] void (*const before_all)() = prefer_huge_pages;

}  // namespace
#endif
