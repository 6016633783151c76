// The program of docs/tutorial-cpp.md.
#include <iostream>

#include <polychain/error.h>
#include <polychain/io.h>
#include <polychain/modelling.h>
#include <polychain/polyhedra.h>
#include <polychain/queries.h>
#include <polychain/shapes.h>
#include <polychain/topology.h>

int main() {
  using namespace polychain;
  std::cout << std::boolalpha;

  const Solid plate = cube({60, 20, 4});
  const Solid slot = cube({10.5, 4, 4}).translated({5, 8, 0});
  const Solid hole = cylinder(4, 3, {.fragments = 64}).translated({50, 10, 0});
  const Solid part = plate - slot - hole;
  write_solid(part, "part.stl");

  std::cout << "volume " << part.volume() << '\n';
  std::cout << "exactly " << (plate - slot).exact_volume() << " before drilling\n";
  std::cout << "on the rim: " << (locate(part, Point{53, 10, 2}) == Location::Boundary) << '\n';
  std::cout << "holes " << Topology(part).genus() << '\n';

  const Solid outline = offset(shadow(part), 1, {.join = Join::Mitre});
  write_solid(linear_extrude(outline, 0.5), "gasket.3mf");

  const Solid below = half_space({1, 1, 1, 1}, 1);
  const Solid simplex = from_box(Box{{0, 0, 0, 0}, {1, 1, 1, 1}}) & below;
  std::cout << "in 4D " << simplex.exact_volume() << '\n';

  try {
    std::cout << below.volume() << '\n';
  } catch (const UnboundedError& error) {
    std::cout << error.what() << '\n';
  }
}
