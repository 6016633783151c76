// A plate with two holes, written as an STL file.
#include <iostream>

#include <polychain/io.h>
#include <polychain/shapes.h>

int main() {
  using namespace polychain;
  const Solid plate = cube({60, 20, 4});
  const Solid hole = cylinder(4, 3.2, {.fragments = 64});
  const Solid part = plate - hole.translated({10, 10, 0}) - hole.translated({50, 10, 0});
  write_solid(part, "two_holes.stl");
  std::cout << "volume " << part.volume() << '\n';
}
