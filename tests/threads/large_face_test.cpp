// A plane that is summed in several blocks, and triangulated in several slabs.
#include <array>
#include <vector>

#include <gtest/gtest.h>

#include <polychain/shapes.h>

namespace polychain {
namespace {

TEST(Threads, AssembleAndTriangulateOneLargeFace) {
  constexpr int side = 24;
  constexpr int corners = 16;
  std::array<Mesh, 2> meshes;
  for (const int threads : {1, 4}) {
    with_threads(threads, [&] {
      const Space space;
      const Solid drill = cylinder(3, 1, {.fragments = corners}, space);
      std::vector<Solid> holes;
      holes.reserve(side * side);
      for (int i = 0; i < side * side; ++i)
        holes.push_back(drill.translated({3 * (i % side) + 2, 3 * (i / side) + 2, -1}));
      const Solid plate = cube({3 * side + 1, 3 * side + 1, 1}, {}, space) - union_of(holes);
      meshes[threads / 4] = plate.mesh();
    });
  }
  EXPECT_TRUE(meshes[0].vertices == meshes[1].vertices);
  EXPECT_TRUE(meshes[0].triangles == meshes[1].triangles);
  // By Euler's formula, for a surface with a handle for each hole.
  EXPECT_EQ(meshes[0].vertices.size(), 8 + 2 * corners * side * side);
  EXPECT_EQ(meshes[0].triangles.size(), 2 * meshes[0].vertices.size() + 4 * (side * side - 1));
}

}  // namespace
}  // namespace polychain
