// The `polychain` that pip puts on the PATH. The real command has to lie beside its libraries, in
// site-packages, and this finds it from its own place. A script would have to start Python, which
// takes several times as long as a small model. For the same reason, this needs only the C library.
#include <array>
#include <climits>
#include <cstdio>
#include <cstdlib>
#include <cstring>

#include <glob.h>
#include <unistd.h>

namespace {

/// From the folder of scripts to that of packages: under a prefix, which a virtual environment and
/// ~/.local are too; with `pip install --target`; and in an unpacked wheel, which uv may link to.
constexpr std::array package_folders{"../lib*/python*/*-packages", "..", "../.."};

using Pattern = std::array<char, 2 * PATH_MAX + 256>;

/// Writes this program's folder with a final "/" as a pattern for glob(), and returns its length.
std::size_t write_own_folder(Pattern& pattern) {
  std::array<char, PATH_MAX> path{};
  if (readlink("/proc/self/exe", path.data(), path.size() - 1) < 0) return 0;
  const char* last = std::strrchr(path.data(), '/');
  std::size_t length = 0;
  for (const char* c = path.data(); last != nullptr && c <= last; ++c) {
    if (std::strchr("*?[\\", *c) != nullptr) pattern[length++] = '\\';
    pattern[length++] = *c;
  }
  return length;
}

}  // namespace

int main(int /*argc*/, char** argv) {
  Pattern pattern{};
  const std::size_t length = write_own_folder(pattern);
  for (const char* folder : package_folders) {
    std::snprintf(&pattern[length], pattern.size() - length, "%s/" POLYCHAIN_COMMAND, folder);
    glob_t found{};
    if (length == 0 || glob(pattern.data(), 0, nullptr, &found) != 0) continue;
    execv(found.gl_pathv[0], argv);
    std::perror(found.gl_pathv[0]);
    return EXIT_FAILURE;
  }
  std::fputs("cannot find " POLYCHAIN_COMMAND
             " among the Python packages of this prefix; link to this program rather than copy it, "
             "or install polychain again\n",
             stderr);
  return EXIT_FAILURE;
}
