// Carves three storeys of rooms out of one block, and finds the way from a room to the exit.
#include <exception>
#include <iostream>
#include <string>
#include <vector>

#include <polychain/cell_complex.h>
#include <polychain/shapes.h>

using namespace polychain;

namespace {

std::vector<NamedSolid> building() {
  const Solid tower = cylinder(9, 3, {.fragments = 8}).translated({0, 5, 0});
  const Solid wing = cube({18, 10, 9}) - tower;
  std::vector<NamedSolid> parts;
  for (int floor = 0; floor < 3; ++floor) {
    const auto box = [&](int x, int y, int length, int depth) {
      return cube({length, depth, 3}).translated({x, y, 3 * floor});
    };
    const std::string level = std::to_string(floor);
    const Solid corridor = wing & box(0, 4, 18, 2);
    parts.push_back({"stairs " + level, tower & box(-3, 0, 6, 10), R"({"use": "stairs"})"});
    parts.push_back({"corridor " + level, corridor, R"({"use": "corridor"})"});
    for (int i = 0; i < 6; ++i) {
      const Solid room = (wing & box(6 * (i / 2), 5 * (i % 2), 6, 5)) - corridor;
      parts.push_back({"room " + level + "0" + std::to_string(i + 1), room});
    }
  }
  return parts;
}

/// Every wall of a corridor has a door. The stairs are open from floor to floor, and the exit is at
/// the far end of the lowest corridor.
bool has_door(const CellComplex& complex, CellComplex::Face face) {
  const auto [a, b] = complex.volumes(face);
  const auto is = [&](CellComplex::Volume volume, const char* kind) {
    return complex.name(volume).starts_with(kind);
  };
  if (b == CellComplex::outside) return is(a, "corridor 0") && complex.center(face)[0] == 18;
  const bool is_wall = complex.center(a)[2] == complex.center(b)[2];
  return is_wall ? is(a, "corridor") || is(b, "corridor") : is(a, "stairs");
}

}  // namespace

int main() try {
  const CellComplex complex(building());
  const CellComplex::Volume room = complex.find("room 206").value();
  for (const CellComplex::Neighbour& neighbour : complex.neighbours(room))
    std::cout << neighbour.area << " m2 shared with " << complex.name(neighbour.volume) << '\n';

  const auto is_open = [&](CellComplex::Face face) { return has_door(complex, face); };
  const CellComplex::Route route = complex.route(room, CellComplex::outside, is_open).value();
  std::cout << "route";
  for (const CellComplex::Volume volume : route.volumes) std::cout << " > " << complex.name(volume);
  std::cout << '\n' << route.length << " m\n";
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
