// Times the library's calls from a model to a mesh, again and again in one process, as the harness
// does with a peer's.
#include <algorithm>
#include <chrono>
#include <filesystem>
#include <iostream>
#include <mutex>
#include <string>
#include <vector>

#include <polychain/io.h>

#include "bench/program.h"

namespace polychain::bench {
namespace {

constexpr const char* usage = R"(Usage: model_calls MODEL RUNS BUDGET
Reads a model and makes its mesh in single precision, in a new space each time: once to warm up,
then RUNS times, but none starts after BUDGET seconds. Prints the seconds of the fastest run,
and then each file that the model imports.
)";

double seconds_to_mesh(const std::filesystem::path& model, const ReadOptions& options) {
  const auto start = std::chrono::steady_clock::now();
  const Mesh mesh = read_solid(model, options, Space()).mesh(Precision::Single);
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

void time_calls(const Arguments& arguments) {
  std::mutex mutex;
  std::vector<std::filesystem::path> imports;
  const auto note = [&](const std::filesystem::path& path) {
    const std::scoped_lock lock(mutex);
    imports.push_back(path);
  };
  double spent = seconds_to_mesh(arguments[0], {.on_import = note});
  double best = spent;
  for (int run = 0; run < std::stoi(arguments[1]) && spent < std::stod(arguments[2]); ++run) {
    const double seconds = seconds_to_mesh(arguments[0], {});
    best = std::min(best, seconds);
    spent += seconds;
  }
  std::cout << best << '\n';
  for (const auto& path : imports) std::cout << path.string() << '\n';
}

}  // namespace
}  // namespace polychain::bench

int main(int argc, char** argv) {
  using namespace polychain::bench;
  return run_program(argc, argv, 3, 3, usage, time_calls);
}
