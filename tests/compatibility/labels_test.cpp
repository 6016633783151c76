#include <gtest/gtest.h>

#include <polychain/io.h>
#include <polychain/labels.h>
#include <polychain/shapes.h>

namespace {

using namespace polychain;

TEST(Labels, StayWithTheirFaces) {
  const Color red{.red = 255, .green = 0, .blue = 0, .alpha = 255};
  EXPECT_EQ(Color::parse(red.to_string()), red);
  const Label cut{.name = "cut", .color = red};
  const Solid part = cube(2) - labelled(cube(1), cut);

  const std::vector<LabelArea> areas = areas_by_label(part);
  ASSERT_EQ(areas.size(), 2U);
  EXPECT_TRUE(areas[0].label.empty());
  EXPECT_EQ(areas[1].area, 3);

  const LabelledMesh mesh = labelled_mesh(part, Precision::Single, {.tolerance = 0});
  EXPECT_EQ(mesh.labels, (std::vector{Label(), cut}));
  EXPECT_EQ(mesh.triangle_labels.size(), mesh.mesh.triangles.size());

  const std::filesystem::path path = testing::TempDir() + "polychain-labels.glb";
  write_solid(part, path, {.labels = true, .crease_angle = 30});
  EXPECT_EQ(areas_by_label(read_solid(path)).back().label, cut);
  std::filesystem::remove(path);
}

}  // namespace
