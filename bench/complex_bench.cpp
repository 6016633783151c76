// How the time to make a cell complex grows with the rooms of a building.
#include <string>
#include <vector>

#include <benchmark/benchmark.h>

#include <polychain/cell_complex.h>
#include <polychain/shapes.h>

namespace polychain::bench {
namespace {

/// Each storey is a corridor with rooms on both sides. Odd storeys are shifted, so that nearly all
/// floors and ceilings have to be split, as have the walls of the corridors.
std::vector<NamedSolid> building(std::int64_t rooms, std::int64_t storeys, int degrees) {
  const Space space;
  const std::int64_t per_side = rooms / storeys / 2;
  std::vector<NamedSolid> solids;
  for (std::int64_t storey = 0; storey < storeys; ++storey) {
    const auto add = [&](std::int64_t x, int y, std::int64_t length, int depth) {
      const Solid box = cube({length, depth, 3}, {}, space);
      solids.push_back({std::to_string(solids.size()),
                        box.translated({x + storey % 2, y, 3 * storey}).rotated(degrees)});
    };
    add(0, 0, 4 * per_side, 2);
    for (std::int64_t i = 0; i < per_side; ++i) {
      add(4 * i, -5, 4, 5);
      add(4 * i, 2, 4, 5);
    }
  }
  return solids;
}

/// \param storeys Zero for as many of 100 rooms each as it takes.
void make_complex(benchmark::State& state, std::int64_t storeys, int degrees) {
  const std::int64_t rooms = state.range(0);
  while (state.KeepRunning()) {
    const CellComplex complex(building(rooms, storeys > 0 ? storeys : rooms / 100, degrees));
    state.counters["faces"] = static_cast<double>(complex.faces().size());
  }
}

void sizes(benchmark::internal::Benchmark* run) {
  run->ArgName("rooms")->Arg(1'000)->Arg(3'000)->Arg(10'000);
  run->Iterations(1)->MeasureProcessCPUTime()->UseRealTime()->Unit(benchmark::kMillisecond);
}

BENCHMARK_CAPTURE(make_complex, taller, 0, 0)->Apply(sizes);
BENCHMARK_CAPTURE(make_complex, longer, 10, 0)->Apply(sizes);
BENCHMARK_CAPTURE(make_complex, longer_and_turned, 10, 30)->Apply(sizes);

}  // namespace
}  // namespace polychain::bench
