// Keeps rooms in a database, finds one by a point, and walks and extends their complex.
#include <filesystem>
#include <iostream>
#include <vector>

#include <polychain/shapes.h>
#include <polychain/store.h>

int main() try {
  using namespace polychain;
  std::filesystem::remove("building.db");
  Store store("building.db");
  const std::vector<NamedSolid> rooms{{"hall", cube({4, 4, 3}), R"({"use": "entrance"})"},
                                      {"office", cube({4, 4, 3}).translated({4, 0, 0})}};
  store.put(rooms);
  std::cout << "the desk is in the " << store.containing({5, 1, 1}).at(0) << '\n';

  store.put_complex("building", CellComplex(rooms));
  StoredComplex stored = store.open_complex("building", {.memory_budget = 64 << 20});
  const std::vector<NamedSolid> more{{"attic", cube({8, 4, 2}).translated({0, 0, 3})}};
  const CellComplex::Volume attic = stored.add(more).front();
  stored.commit();
  const CellComplex complex = stored.complex();
  for (const auto& neighbour : complex.neighbours(attic))
    std::cout << complex.name(neighbour.volume) << ": " << neighbour.area << '\n';
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
