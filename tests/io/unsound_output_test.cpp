// What a caller learns when the repair of a rounded mesh fails.
#include <gtest/gtest.h>

#include <polychain/shapes.h>

#include "brep/mending/mend.h"
#include "tests/io/scratch.h"

namespace polychain {
namespace {

class UnsoundOutput : public ScratchTest {
 protected:
  /// The faces of two copies cross at angles that single precision cannot hold.
  static Solid near_copies() {
    const Solid box = cube({3, 2, 1}).rotated(23).rotated(41, 1, 2).translated({5, 6, 7});
    return box | box.rotated(2e-6).rotated(-3e-6, 0, 2);
  }
};

TEST_F(UnsoundOutput, IsWrittenWithAWarning) {
  EXPECT_TRUE(write_solid(near_copies(), folder / "a.stl", writing).sound);
  EXPECT_TRUE(warnings.empty());
  const RepairLimit no_repair(0);
  for (const std::string name : {"b.stl", "b.glb"}) {
    warnings.clear();
    EXPECT_FALSE(write_solid(near_copies(), folder / name, writing).sound);
    EXPECT_TRUE(std::filesystem::exists(folder / name));
    ASSERT_EQ(warnings.size(), 1);
    EXPECT_TRUE(warnings[0].starts_with(name + ": the output is not sound: rounding left "));
    EXPECT_NE(warnings[0].find("one near ("), std::string::npos);
  }
  std::string heard;
  const auto hear = [&](const std::string& text) { heard = text; };
  EXPECT_FALSE(near_copies().mesh(Precision::Single, {.on_warning = hear}).triangles.empty());
  EXPECT_TRUE(heard.starts_with("the output is not sound: "));
}

TEST_F(UnsoundOutput, IsAnErrorIfStrict) {
  writing.strict = true;
  EXPECT_TRUE(write_solid(near_copies(), folder / "a.stl", writing).sound);
  const RepairLimit no_repair(0);
  const std::string message =
      error_of<LimitError>([&] { write_solid(near_copies(), folder / "b.stl", writing); });
  EXPECT_TRUE(message.starts_with("b.stl: the output is not sound: ")) << message;
  EXPECT_FALSE(std::filesystem::exists(folder / "b.stl"));
  EXPECT_TRUE(warnings.empty());
}

}  // namespace
}  // namespace polychain
