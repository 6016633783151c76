// Material libraries, and the colours in meshes and chains.
#include <array>
#include <cmath>

#include <polychain/labels.h>
#include <polychain/shapes.h>

#include "io/file.h"
#include "tests/fuzz/target.h"

namespace polychain::fuzz {
namespace {

void read_coloured(const std::filesystem::path& path) {
  within_budget([&] {
    const Solid solid = read_solid(path, {small_limits}, Space());
    double sum = 0;
    for (const LabelArea& own : areas_by_label(solid)) sum += own.area;
    const double whole = solid.dimension() == 2 ? solid.volume() : solid.area();
    if (!std::isfinite(whole)) return;
    verify(std::abs(sum - whole) <= 1e-8 * whole + 1e-300, "the areas by label add up");
  });
}

Seeds coloured_seeds(std::string_view name) {
  const Solid wing = labelled(cube(2), {"a b", Color{1, 2, 3, 4}}).translated({1, 0, 0});
  write_solid(cube(2) | wing, scratch_path(name), {.ascii = true});
  return {read_file(scratch_path(name))};
}

void read_material_library(std::string_view input) {
  put_file("input.mtl", input);
  read_coloured(put_file("painted.obj",
                         "mtllib input.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\n"
                         "usemtl a\nf 1 3 2\nf 1 2 4\nusemtl b%20c\nf 1 4 3\nf 2 3 4\n"));
}

Seeds material_seeds() {
  return {"newmtl a\nKd 1 0.5 0\nd 0.5\n# Grey\nnewmtl b%20c\nKd 0.2\nTr 0.1\nmap_Kd a.png\n"};
}

constexpr std::array colour_table{
    Target{"mtl", read_material_library, material_seeds},
    Target{"ply_colours", [](std::string_view in) { read_coloured(put_file("input.ply", in)); },
           [] { return coloured_seeds("seed.ply"); }},
    Target{"chain_labels", [](std::string_view in) { read_coloured(put_file("input.json", in)); },
           [] { return coloured_seeds("seed.json"); }},
};

}  // namespace

std::span<const Target> colour_targets() { return colour_table; }

}  // namespace polychain::fuzz
