// Long lists are cut into parts that are read in parallel. That must give what one pass gives.
#include <string>

#include <fmt/format.h>

#include <polychain/error.h>

#include "scad/syntax/arguments.h"
#include "tests/io/scratch.h"

namespace polychain::scad {
namespace {

class LongLists : public ScratchTest {
 protected:
  static constexpr int count = 5000;

  /// A list of `item(i)`, which is padded so that it has several parts.
  template <class Item>
  static std::string list_of(const Item& item) {
    std::string text = "[";
    for (int i = 0; i < count; ++i) text += fmt::format("{}{:50}", i > 0 ? "," : "", "") + item(i);
    return text + "]";
  }

  static std::string pair(int i) { return fmt::format("[{}, -0.5]", i); }

  static std::string spelled(const Value& value) {
    if (!value.is_list()) return std::string(value.text);
    std::string text = "[";
    for (const Value& item : value.items) text += spelled(item) + ",";
    return text + fmt::format("]{}", value.text.size());
  }

  /// The arguments written out, or the error. A comment after the first "[" prevents the cuts.
  std::string parsed(std::string arguments, bool may_cut) {
    arguments.insert(arguments.find('[') + 1, may_cut ? "    " : "/**/");
    const Text text("m.csg", arguments + ")");
    try {
      Scanner scanner(text, text.content().data());
      const Arguments all(scanner, reading.limits);
      std::string result(all.non_finite());
      for (const Argument& argument : all.list()) result += spelled(argument.value);
      return result;
    } catch (const Error& error) {
      return error.what();
    }
  }

  std::string checked(const std::string& arguments) {
    std::string result = parsed(arguments, true);
    EXPECT_TRUE(result == parsed(arguments, false)) << arguments.substr(0, 100);
    return result;
  }
};

TEST_F(LongLists, HaveTheSameItems) {
  const std::string pairs = list_of(pair);
  EXPECT_NE(checked("points = " + pairs + ", faces = [[0]]").find("[4999,-0.5,]"), pairs.npos);
  checked(pairs + ", [[0], [1]]");
  checked(pairs.substr(0, pairs.size() - 1) + ", ]");
  checked(list_of([](int i) { return "[" + pair(i) + ", " + pair(i) + "]"; }));
  checked(list_of([](int i) { return i % 2 == 0 ? pair(i) : "true"; }));
  EXPECT_TRUE(checked(list_of([](int i) {
                return i == 2000 ? "[inf]" : i == 4000 ? "[nan]" : pair(i);
              })).starts_with("inf"));
}

TEST_F(LongLists, HaveTheSameErrors) {
  for (const std::string mistake : {"[1 2]", "[1]]", "[[1]", "x", "", "[1e99999]"}) {
    const auto item = [&](int i) { return i == 3000 || i == 4500 ? mistake : pair(i); };
    EXPECT_TRUE(checked(list_of(item)).starts_with("m.csg:1:")) << mistake;
  }
  reading.limits.nesting = 2;
  EXPECT_NE(checked(list_of([](int i) { return i == 3000 ? "[[1]]" : pair(i); })).find("nested"),
            std::string::npos);
}

TEST_F(LongLists, MakeAPolygonAndWarnOnce) {
  const auto corner = [](int i) { return fmt::format("[{}, {}]", i, i == 0 ? 1 : 0); };
  const auto path = [](int i) {
    return i == 0 ? std::string("[0, 1, 4999]") : fmt::format("[{}]", count * (i / 2500) * i);
  };
  const std::string model = "linear_extrude(height = 2) polygon(points = " + list_of(corner) +
                            ", paths = " + list_of(path) + ");";
  EXPECT_EQ(read_solid(put("m.csg", model), reading).exact_volume(), 4998);
  ASSERT_EQ(warnings.size(), 1);
  EXPECT_NE(warnings[0].find("the index '12500000'"), std::string::npos) << warnings[0];
}

}  // namespace
}  // namespace polychain::scad
