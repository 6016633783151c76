// Under LD_AUDIT, makes a machine look like one with next to no libraries: the loader finds none
// but those of the C and C++ runtimes, those in the folder BARE_SYSTEM_FOLDER, and those that
// BARE_SYSTEM_NAMES lists. That holds for dlopen() and for child processes too, and needs no
// privileges. See rtld-audit(7).
#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>
#include <string_view>

#include <link.h>

namespace {

constexpr std::array<std::string_view, 9> runtime{"libc.",    "libdl.",      "libgcc_s.",
                                                  "libm.",    "libpthread.", "librt.",
                                                  "libutil.", "libstdc++.",  "libz."};

std::string_view variable(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : "";
}

bool is_in_reach(std::string_view path) {
  const std::size_t slash = path.rfind('/');
  if (slash == std::string_view::npos) return true;  // The loader asks again for each folder.
  const std::string_view name(path.begin() + slash + 1, path.end());
  const std::string_view folder = variable("BARE_SYSTEM_FOLDER");
  // Python's own modules are not named lib*.
  return !name.starts_with("lib") || (!folder.empty() && path.starts_with(folder)) ||
         variable("BARE_SYSTEM_NAMES").find(name) != std::string_view::npos ||
         std::ranges::any_of(runtime, [&](auto start) { return name.starts_with(start); });
}

}  // namespace

extern "C" unsigned la_version(unsigned version) { return version; }

extern "C" char* la_objsearch(const char* name, std::uintptr_t* /*cookie*/, unsigned /*flag*/) {
  return is_in_reach(name) ? const_cast<char*>(name) : nullptr;
}
