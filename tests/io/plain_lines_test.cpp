// Long runs of plain lines are read in parallel. That must give what reading line by line gives.
#include <random>
#include <string>

#include <fmt/format.h>

#include <polychain/error.h>
#include <polychain/space.h>

#include "io/format.h"
#include "io/mesh/soup.h"
#include "tests/io/scratch.h"

namespace polychain {
namespace {

class PlainLines : public ScratchTest {
 protected:
  /// Enough for each kind of line to fill more than one window of blocks.
  static constexpr std::uint32_t count = 12000;

  /// Point i is (i, -i, i / 4), and face i is i, i + 1, i + 2. `ending(i)` ends their lines.
  template <class Ending>
  static std::string file(const std::string& extension, const Ending& ending) {
    const bool is_obj = extension == ".obj";
    std::string text = is_obj ? "o strip\n" : fmt::format("OFF\n{0} {0} 0\n", count);
    if (extension == ".ply") {
      text = fmt::format(
          "ply\nformat ascii 1.0\nelement vertex {0}\nproperty float x\nproperty float y\n"
          "property float z\nelement face {0}\nproperty list uchar int vertex_indices\n"
          "end_header\n",
          count);
    }
    const std::string padding(40, ' ');
    for (std::uint32_t i = 0; i < count; ++i)
      text +=
          fmt::format("{}{}{}\t-{}e0 {}{}", padding, is_obj ? "v " : "", i, i, i / 4.0, ending(i));
    for (std::uint32_t i = 0; i < count; ++i) {
      text += padding + (is_obj ? "f" : "3");
      for (std::uint32_t j = 0; j < 3; ++j)
        text += fmt::format(" {}{}", (i + j) % count + (is_obj ? 1 : 0), is_obj ? "//1" : "");
      text += ending(i);
    }
    return text;
  }

  static std::string file(const std::string& extension) {
    return file(extension, [](std::uint32_t) { return "\n"; });
  }

  PolygonSoup read(const std::string& extension, const std::string& text) {
    PolygonSoup soup;
    with_threads(3, [&] { soup = read_soup(put("m" + extension, text), reading); });
    return soup;
  }

  static void expect_the_strip(const PolygonSoup& soup) {
    ASSERT_EQ(soup.points.size(), count);
    ASSERT_EQ(soup.faces.size(), count);
    for (std::uint32_t i = 0; i < count; ++i) {
      const auto& [x, y, z, w] = soup.points[i];
      ASSERT_TRUE(x == i * w && y == -x && 4 * z == x) << i;
      ASSERT_TRUE(
          std::ranges::equal(soup.faces[i], std::array{i, (i + 1) % count, (i + 2) % count}))
          << i;
    }
  }
};

TEST_F(PlainLines, OtherLinesMayComeAnywhere) {
  std::mt19937 random(1);
  for (const std::string extension : {".obj", ".off", ".ply"}) {
    const std::array<std::string, 5> endings{" \r\n", "\n\n", "\f\n",
                                             std::string(150'000, ' ') + "\n",
                                             extension == ".obj" ? "\nvn 0 0 \\\n1\n" : "\v\n"};
    expect_the_strip(read(extension, file(extension)));
    expect_the_strip(read(extension, file(extension, [&](std::uint32_t) {
                            return random() % 1500 == 0 ? endings[random() % 5] : "\n";
                          })));
  }
  EXPECT_TRUE(warnings.empty());
}

TEST_F(PlainLines, TheFirstMistakeIsReportedWithItsPlace) {
  const auto error = [&](const std::string& extension, const std::string& from,
                         const std::string& to) {
    std::string text = file(extension);
    text.replace(text.find(from), from.size(), to);
    text.replace(text.rfind(" 11990"), 6, " later");
    return error_of<Error>([&] { read(extension, text); });
  };
  EXPECT_EQ(error(".obj", "-9000e0", "-9000x"), "m.obj:9002:48: expected a number, found '-9000x'");
  EXPECT_TRUE(error(".ply", "-9000e0", "1e99999").starts_with("m.ply:9010:46: the exponent"));
  EXPECT_TRUE(
      error(".off", "3 9000 ", "3 12000 ").starts_with("m.off:21003:43: vertex index 12000"));
}

TEST_F(PlainLines, CountsAndLimitsEndARun) {
  std::string text = file(".off");
  text.replace(text.find("12000 0"), 5, "11000");
  EXPECT_EQ(error_of<InputError>([&] { read(".off", text); }),
            "m.off:23003:41: the file goes on after the 11000 faces of its header");
  reading.limits.facets = 11000;
  EXPECT_TRUE(error_of<LimitError>([&] {
                read(".obj", file(".obj"));
              }).starts_with("m.obj:23002:41: the mesh has more than 11000 facets"));
}

}  // namespace
}  // namespace polychain
