// The parallel phases of reading, on files that are just large enough to start tasks.
#include <string>

#include <fmt/format.h>

#include <polychain/space.h>

#include "io/format.h"
#include "io/mesh/soup.h"
#include "tests/io/scratch.h"

namespace polychain {
namespace {

class ThreadsReading : public ScratchTest {
 protected:
  /// `count` times `item`, each after enough blanks to make several blocks of them.
  static std::string spread(const std::string& item, int count) {
    std::string text;
    for (int i = 0; i < count; ++i) text += std::string(60, ' ') + item;
    return text;
  }
};

TEST_F(ThreadsReading, RunsOfPlainLines) {
  const auto path = put("m.obj", spread("v 1 2 3\n", 4000) + spread("f 1 2 3\n", 4000));
  with_threads(4, [&] { EXPECT_EQ(read_soup(path, reading).faces.size(), 4000); });
}

TEST_F(ThreadsReading, LongLists) {
  const auto path = put(
      "m.csg", fmt::format("polygon(points = [[0, 0], [4, 0], [0, 3]], paths = [{} [0, 1, 2]]);",
                           spread("[],", 5000)));
  with_threads(4, [&] { EXPECT_EQ(read_solid(path, reading).exact_volume(), 6); });
}

}  // namespace
}  // namespace polychain
