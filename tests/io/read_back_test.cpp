// What a chain of constructions writes is read back under the default limits.
#include <polychain/modelling.h>
#include <polychain/shapes.h>

#include "tests/io/scratch.h"

namespace polychain {
namespace {

using ReadBack = ScratchTest;

TEST_F(ReadBack, RepeatedOffsets) {
  Solid solid = polygon({{0, 0}, {21, 2}, {23, 16}, {11, 9}, {-2, 17}});
  for (int i = 0; i < 7; ++i) solid = offset(offset(solid, 1), -1);
  for (const char* name : {"offsets.json", "offsets.ine"}) {
    write_solid(solid, folder / name, writing);
    EXPECT_EQ((read_solid(folder / name, reading) ^ solid).exact_volume(), 0) << name;
  }
  ASSERT_EQ(warnings.size(), 1);
  EXPECT_TRUE(warnings.front().starts_with("offsets.ine: cddlib and lrs read only the first"));
}

TEST_F(ReadBack, HundredsOfRotations) {
  Solid solid = cube(1);
  for (int i = 0; i < 200; ++i) solid = solid.rotated(7 + i, i % 3, (i + 1) % 3);
  for (const char* name : {"turned.json", "turned.ine"}) {
    write_solid(solid, folder / name, writing);
    reading.limits = {};
    EXPECT_EQ(read_solid(folder / name, reading).exact_volume(), solid.exact_volume()) << name;
    reading.limits.digits = 999;
    EXPECT_THROW(static_cast<void>(read_solid(folder / name, reading)), LimitError) << name;
  }
  EXPECT_TRUE(warnings.empty());
}

TEST_F(ReadBack, OrTheWriterNamesTheLimitThatItTakes) {
  Solid solid = square(1);
  for (int i = 0; i < 400; ++i) solid = solid.scaled({1 + Number::parse("1e-300"), 1});
  write_solid(solid, folder / "long.json", writing);
  ASSERT_EQ(warnings.size(), 1);
  EXPECT_EQ(warnings.front(),
            "long.json: a number has 120001 digits; to read this file, pass --max-digits 120001");
  EXPECT_THROW(static_cast<void>(read_solid(folder / "long.json", reading)), LimitError);
  reading.limits.digits = 120001;
  EXPECT_EQ(read_solid(folder / "long.json", reading).exact_volume(), solid.exact_volume());
}

}  // namespace
}  // namespace polychain
