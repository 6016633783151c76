#include "tests/fuzz/target.h"

#include <chrono>
#include <cstdlib>
#include <fstream>
#include <stdexcept>

#include <polychain/control.h>
#include <polychain/polyhedra.h>
#include <polychain/shapes.h>

namespace polychain::fuzz {
namespace {

struct ScratchFolder {
  ScratchFolder() { verify(mkdtemp(name.data()) != nullptr, "a temporary folder can be made"); }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(name, ignored);
  }

  std::string name = std::filesystem::temp_directory_path() / "polychain-fuzz-XXXXXX";
};

}  // namespace

std::vector<Target> all_targets() {
  std::vector<Target> all;
  for (const auto table :
       {format_targets(), drawing_targets(), scene_targets(), script_targets(), word_targets(),
        plain_json_targets(), saved_targets(), evaluator_targets(), colour_targets()})
    all.insert(all.end(), table.begin(), table.end());
  return all;
}

void verify(bool holds, std::string_view promise) {
  if (!holds) throw std::logic_error("it is not true that " + std::string(promise));
}

void within_budget(const std::function<void()>& work) {
  const char* seconds = std::getenv("POLYCHAIN_FUZZ_BUDGET");
  const std::chrono::duration<double> timeout(seconds != nullptr ? std::stod(seconds) : 60);
  Control({.timeout = timeout, .max_memory = 64 << 20}).run(work);
}

std::filesystem::path scratch_path(std::string_view name) {
  static const ScratchFolder folder;
  return std::filesystem::path(folder.name) / name;
}

std::filesystem::path put_file(std::string_view name, std::string_view bytes) {
  std::filesystem::path path = scratch_path(name);
  std::filesystem::remove(path);  // Some file systems flush a file that is truncated.
  std::ofstream(path, std::ios::binary) << bytes;
  return path;
}

std::vector<Solid> sample_solids() {
  const std::vector<Point> points{{0, 0, 0}, {2, 0, 0}, {0, 0.5, 0}, {0, 0, -3}};
  return {polytope(points), cube(1) | cube(1).translated({1, 1, 0})};
}

}  // namespace polychain::fuzz
