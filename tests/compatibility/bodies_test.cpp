// A solid as several bodies.
#include <gtest/gtest.h>

#include <polychain/bodies.h>
#include <polychain/shapes.h>

namespace {

namespace pc = polychain;

TEST(SplitBodies, ByLabelsPartsOrComponents) {
  const pc::Solid solid = pc::cube(2) | pc::labelled(pc::cube(1), {.name = "corner"});
  const std::vector<pc::Body> bodies = pc::split_bodies(solid);
  ASSERT_EQ(bodies.size(), 2);
  EXPECT_EQ(bodies[0].solid.exact_volume(), 7);
  EXPECT_EQ(bodies[1].name, "corner");
  EXPECT_EQ(bodies[1].label, pc::Label{"corner"});
  EXPECT_EQ(pc::split_bodies(solid, {.bodies = pc::Bodies::Parts}).size(), 2);
  EXPECT_EQ(pc::split_bodies(solid, pc::BodyOptions{pc::Bodies::One, true}).size(), 1);
  EXPECT_EQ(pc::WriteOptions().bodies, pc::Bodies::One);
  EXPECT_FALSE(pc::WriteOptions().components);
}

}  // namespace
