// CGAL's corefinement, as a peer.
#include <chrono>
#include <cstdio>
#include <stdexcept>
#include <string>

#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>
#include <CGAL/Polygon_mesh_processing/corefinement.h>
#include <CGAL/Polygon_mesh_processing/measure.h>
#include <CGAL/Surface_mesh.h>

#include "program.h"

namespace polychain::bench {
namespace {

namespace processing = CGAL::Polygon_mesh_processing;

// The faster of CGAL's kernels, which is enough for a single Boolean.
using SurfaceMesh = CGAL::Surface_mesh<CGAL::Epick::Point_3>;

constexpr const char* usage = R"(Usage: corefinement union|intersection|difference A.off B.off
Prints the seconds that the Boolean takes, and the volume of its result.
)";

SurfaceMesh read(const std::string& path) {
  SurfaceMesh mesh;
  if (!CGAL::IO::read_OFF(path, mesh)) throw std::runtime_error(path + " is not a manifold mesh");
  return mesh;
}

/// Leaves the result in `a`, which spares a copy of what is kept of it.
bool combine(const std::string& operation, SurfaceMesh& a, SurfaceMesh& b) {
  if (operation == "union") return processing::corefine_and_compute_union(a, b, a);
  if (operation == "intersection") return processing::corefine_and_compute_intersection(a, b, a);
  if (operation == "difference") return processing::corefine_and_compute_difference(a, b, a);
  throw std::runtime_error("unknown operation " + operation);
}

void time_boolean(const Arguments& arguments) {
  SurfaceMesh a = read(arguments[1]);
  SurfaceMesh b = read(arguments[2]);
  const auto start = std::chrono::steady_clock::now();
  if (!combine(arguments[0], a, b)) throw std::runtime_error("the result is not manifold");
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
  std::printf("%.6f %.17g\n", elapsed.count(), processing::volume(a));
}

}  // namespace
}  // namespace polychain::bench

int main(int argc, char** argv) {
  using namespace polychain::bench;
  return run_program(argc, argv, 3, 3, usage, time_boolean);
}
