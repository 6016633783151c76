// The Boolean of docs/worked-example.md, by the vector algebra and then by the BSP tree.
// It fails if a count differs from the one on that page.
#include <cstdint>
#include <cstdlib>
#include <iostream>
#include <string_view>

#include <polychain/polyhedra.h>
#include <polychain/shapes.h>

namespace {

using namespace polychain;

bool all_as_documented = true;

void show(std::string_view name, std::uint64_t count, std::uint64_t documented) {
  std::cout << "  " << name << ": " << count << '\n';
  if (count == documented) return;
  std::cerr << "the page says " << documented << '\n';
  all_as_documented = false;
}

void show_pentagon(const Solid& result) {
  show("cells", result.cell_count(), 1);
  show("corners", corners(result).size(), 5);
  std::cout << "  area: " << result.exact_volume() << "\n  perimeter: " << result.area() << '\n';
  if (result.exact_volume() * 2 != 11) all_as_documented = false;
}

/// Cells from inequalities have no facets yet, so a small intersection of them is multiplied out.
void by_vector_algebra() {
  const Space space;
  space.pause_collector();  // So that the two steps can be seen apart.
  const Solid p = from_box(Box{{0, 0}, {4, 4}}, space);
  const Solid a = from_inequalities({{-1, 0}, {0, -1}, {1, 1}}, {-2, -1, 7}, space);
  const Solid b = from_box(Box{{-2, 0}, {0, 1}}, space);
  const Solid c = from_inequalities({{-1, 0}, {0, 1}, {1, -1}}, {2, 6, -5}, space);

  std::cout << "vector algebra\n";
  const Solid result = (p & (a | b | c)).evaluated();
  show("hyperplanes", space.hyperplane_count(2), 10);
  show("settled by flags", space.statistics().settled_by_flags, 1);
  show("tagged", space.statistics().tagged, 2);

  std::cout << "collector\n";
  space.wait_for_collector();
  show("learned flags", space.statistics().learned_flags, 8);
  show("exact LPs", space.statistics().exact_lp_calls, 0);

  std::cout << "the same again\n";
  const Solid again = (p & (a | b | c)).evaluated();
  show("settled by flags, in all", space.statistics().settled_by_flags, 4);
  show("tagged, in all", space.statistics().tagged, 2);
  show_pentagon(again);
}

/// Shapes have facets, so their Booleans go to the BSP tree.
void by_bsp_tree() {
  const Space space;
  const Solid p = polygon({{0, 0}, {4, 0}, {4, 4}, {0, 4}}, space);
  const Solid a = polygon({{2, 1}, {6, 1}, {2, 5}}, space);
  const Solid b = polygon({{-2, 0}, {0, 0}, {0, 1}, {-2, 1}}, space);
  const Solid c = polygon({{-2, 3}, {1, 6}, {-2, 6}}, space);

  std::cout << "BSP tree\n";
  const Solid result = (p & (a | b | c)).evaluated();
  static_cast<void>(result.cell_count());  // The tree of cells is only built on demand.
  show("leaves", space.statistics().settled_by_proofs, 9);
  show("tagged", space.statistics().tagged, 0);
  show_pentagon(result);
}

}  // namespace

int main() {
  by_vector_algebra();
  by_bsp_tree();
  return all_as_documented ? EXIT_SUCCESS : EXIT_FAILURE;
}
