#include "io/polyhedra/polyhedra_formats.h"

#include <string>

#include <polychain/error.h>
#include <polychain/queries.h>

#include "io/file.h"
#include "tests/io/scratch.h"
#include "tests/models/random_polyhedra.h"

namespace polychain {
namespace {

class PolyhedraFormats : public ScratchTest {
 protected:
  Solid ine(const std::string& text) { return read_solid(put("a.ine", text), reading); }
  Solid json(const std::string& text) { return read_solid(put("a.json", text), reading); }

  template <class Kind = InputError>
  std::string ine_error(const std::string& text) {
    return error_of<Kind>([&] { ine(text); });
  }
  /// For a 1D chain with these members after its header.
  std::string json_error(const std::string& members) {
    return error_of<InputError>([&] { json(header + members + "}"); });
  }

  const std::string header = R"({"format": "polychain", "version": 1, "dimension": 1, )";
  const std::string triangle = "begin\n3 3 integer\n0 1 0\n0 0 1\n2 -1 -1\nend\n";
};

TEST_F(PolyhedraFormats, RoundTripsAreExact) {
  for (const char* name : {"out.ine", "out.ext", "out.json"}) {
    for (unsigned seed = 0; seed < 12; ++seed) {
      const auto dimension = static_cast<int>(1 + seed % 4);
      const Solid solid = testing::RandomPolyhedra(seed, dimension)
                              .expression(3, false)
                              .solid.translated(Point(dimension, Number::parse("1e-30") / 7));
      write_solid(solid, folder / name);
      EXPECT_EQ(inequalities(read_solid(folder / name)), inequalities(solid));
    }
    for (const Solid& solid : {Solid::empty(5), Solid::everything(5)}) {
      write_solid(solid, folder / name);
      EXPECT_TRUE(is_equal(read_solid(folder / name), solid));
    }
  }
}

TEST_F(PolyhedraFormats, ReadsWhatCddlibAndLrsWrite) {
  const Solid expected = ine(triangle);
  EXPECT_EQ(expected.exact_volume(), 2);
  for (const char* text : {
           "* cddlib\nine_file: Inequalities\nH-representation\nbegin\n 3 3 real\n  0  1.0E+00 0\n"
           " 0 0 2.5e-1\n 0.2 -0.1 -0.1\nend\nincidence\nmaximize\n0 1 1\n",
           "*lrs:lrslib\nname\nH-representation\nbegin\n***** 3 rational\n 0  1/2  0 \n"
           "*a comment\n 0 0\n 1\n 2/3 -1/3 -1/3\nend\n*Totals: facets=3\n",
           "nonnegative\nBEGIN\n1 3 Integer\n2 -1 -1 # the rest is implied\nEND",
           "V-representation\nbegin\n4 3 rational\n1 0 0\n1 2 0\n1 0 2\n1 1/2 1/2\nend\n",
           "begin 3 3 integer 0 1 0 0 0 1\n2 -1 -1 end",
           "triangle\nbegin\n3 3 rational\n1 0 0\n1 2 0\n1 0 2\nend\nhull\n",
           "*lrs:lrslib (64bit)\nV-representation\nlinearity 1 9\nbegin\n***** 3 rational\n 1 5 5\n"
           "*lrs:lrslib (128bit)\nname\nV-representation\nbegin\n***** 3 rational\n"
           "V#1 R#0 B#1 h=0 facets  2 3 I#2 det= 1\n 1 2 0\n 1 0 2\n 1 0 0\nend\n*Totals: "
           "vertices=3",
           "linearity 2, 4,5\nbegin\n5 3 integer\n0 1 0\n0 0 1\n2 -1 -1\n0 0 0\n0 0 0\nend\n",
           "linearity 1 4\nbegin\n4 3 integer\n0 1 0\n0 0 1\n2 -1 -1\n0 0 0\nend\n",
       }) {
    EXPECT_EQ(inequalities(ine(text)), inequalities(expected)) << text;
  }
  EXPECT_TRUE(
      is_equal(ine("V-representation\nlinearity 1 1\nbegin\n2 3 integer\n0 1 0\n0 0 1\nend"),
               half_space({0, -1}, 0)));
  EXPECT_EQ(warnings, std::vector<std::string>());
}

TEST_F(PolyhedraFormats, WarnsOfWhatMayBeMisread) {
  EXPECT_EQ(ine("begin\n3 3 integer\n0 1\n0 0 0 1\n2 -1 -1\nend").exact_volume(), 2);
  EXPECT_EQ(read_solid(put("a.ext", "begin\n2 2 integer\n1 1\n1 4\nend"), reading).exact_volume(),
            3);
  EXPECT_TRUE(is_empty(ine(
      "V-representation\nlinearity 1  1\nbegin\n***** 3 rational\nend\n\nNo feasible solution\n")));
  ASSERT_EQ(warnings.size(), 3);
  EXPECT_TRUE(warnings[0].starts_with("a.ine:3:1: this row ends within a later line"));
  EXPECT_TRUE(warnings[1].starts_with("a.ext:1:1: no line says 'V-representation'"));
}

TEST_F(PolyhedraFormats, AnEquationMakesItsBlockEmptyWithAWarning) {
  const std::string other = "H-representation\nbegin\n1 3 integer\n5 1 0\nend\n";
  EXPECT_TRUE(is_equal(ine(triangle + "linearity 1 3\n" + other), ine(other)));
  EXPECT_EQ(ine(triangle + "H-representation\nlinearity 1 1\n" + triangle).cell_count(), 1);
  const std::string cause = ":1: this block is flat or has no points, so it is empty";
  EXPECT_EQ(warnings, (std::vector{"a.ine:1" + cause, "a.ine:9" + cause}));
}

TEST_F(PolyhedraFormats, IneErrorsNameTheCauseAndThePlace) {
  const std::string start = "begin\n2 3 integer\n";
  const std::string ragged = "a.ine:3:1: the rows are ragged: this one does not have 3 numbers";
  EXPECT_EQ(ine_error(start + "1 2\n3 4 5 6 7\nend"), ragged);
  EXPECT_EQ(ine_error(start + "1 2\n3 4 5\nend"), ragged);
  EXPECT_EQ(ine_error(start + "1 2 3 4\n5 6 7\nend"), ragged);
  EXPECT_EQ(ine_error(start + "1 2 3\nend"), "a.ine:4:1: the block announces 2 rows, but has 1");
  EXPECT_TRUE(ine_error(start + "1 nan 3\n").starts_with("a.ine:3:3: "));
  EXPECT_TRUE(ine_error(start + "1 1/0 3\n").starts_with("a.ine:3:3: "));
  EXPECT_EQ(ine_error("linearity 1 9\n" + triangle), "a.ine:1:13: the block has no row 9");
  EXPECT_EQ(ine_error<DimensionError>(triangle + "begin\n0 4 integer\nend"),
            "a.ine:8:3: this block has 3 dimensions, but the first has 2");
  EXPECT_EQ(ine_error<DimensionError>("begin\n1 999999999999 real\n"),
            "a.ine:2:3: the dimension is 999999999998, but must be from 1 to 64");
  for (std::size_t size = 0; size + 1 < triangle.size(); ++size) {
    EXPECT_TRUE(ine_error(triangle.substr(0, size)).starts_with("a.ine:")) << size;
  }
}

TEST_F(PolyhedraFormats, JsonKeepsWhatWasLearned) {
  const Space first;
  const Solid p = polytope({{10, 0, 0}, {-10, 0, 0}, {0, 10, -10}, {0, -10, -10}}, first);
  const Solid above = p.translated({0, 0, 11}).evaluated();
  ASSERT_FALSE(intersects(p, above));
  ASSERT_EQ(first.statistics().separating_hyperplanes, 1);
  write_solid(p, folder / "p.json");
  write_solid(above, folder / "q.json");

  const Space second;
  EXPECT_FALSE(intersects(read_solid(folder / "p.json", {}, second),
                          read_solid(folder / "q.json", {}, second)));
  EXPECT_EQ(second.statistics().tagged, 0);
}

TEST_F(PolyhedraFormats, JsonIsCheckedAndNotTrusted) {
  const std::string planes = R"("hyperplanes": [[1, 0], ["1", "-4"], [1, -2]], )";
  EXPECT_EQ(json(header + planes + R"("cells": [{"facets": [1, -2], "cuts": [3]}]})").volume(), 4);
  EXPECT_EQ(json_error(planes + R"("cells": [{"facets": [1, -2], "sides": [3]}])"),
            "a.json: what cell 1 says of hyperplane 3 is not true");
  EXPECT_EQ(json_error(planes + R"("cells": [{"facets": [-4]}])"),
            "a.json: cell 1 names hyperplane 4, but there are only 3");
  EXPECT_EQ(json_error(planes + R"("cells": [7])"), R"(a.json: cell 1 needs a list "facets")");
  EXPECT_EQ(json_error(R"("hyperplanes": [[0, 1]], "cells": [])"),
            "a.json: hyperplane 1 has a zero normal");
  EXPECT_EQ(json_error(R"("hyperplanes": [[1]], "cells": [])"),
            "a.json: hyperplane 1 has 1 numbers, but dimension 1 needs 2");
  EXPECT_EQ(json_error(R"("hyperplanes": [[0.5, 1]], "cells": [])"),
            "a.json: hyperplane 1 must be integers, written as strings if they are long");
  EXPECT_EQ(error_of<InputError>([&] { json(R"({"format": "polychain", "version": 3})"); }),
            "a.json: the file has version 3, but this program reads up to 2");
  EXPECT_EQ(error_of<InputError>([&] { json("[1,\n NaN]"); }),
            "a.json:2:2: this is not valid JSON");
  EXPECT_EQ(
      error_of<InputError>([&] { json(std::string(100'000, '[') + std::string(100'000, ']')); }),
      R"(a.json: this is not a chain: it lacks "format": "polychain")");

  EXPECT_TRUE(is_empty(json(header + planes + R"("cells": [{"facets": [-1, 2]}]})")));
  EXPECT_EQ(warnings.size(), 1);
  write_solid(ine(triangle), folder / "whole.json");
  const std::string whole = read_file(folder / "whole.json");
  for (std::size_t size = 0; size + 1 < whole.size(); ++size) {
    EXPECT_THROW(json(whole.substr(0, size)), InputError) << size;
  }
}

TEST_F(PolyhedraFormats, PointsComeWithBlanksCommasOrSemicolons) {
  const auto points = [&](const std::string& text) { return read_points(put("p", text), 2, {}); };
  const std::vector<Point> expected{{1, 0.5}, {Number(-1) / 3, 20}};
  for (const char* text : {"1 0.5\n\n-1/3\t2e1 # far\n", "x,y\n1, 0.5\n\"-1/3\",20,",
                           "1;.5\r-1/3;20", "1;0,5\n-1/3;20", "y,x\n.5,1\n20,-1/3"}) {
    EXPECT_EQ(points(text), expected) << text;
  }
  EXPECT_EQ(error_of<DimensionError>([&] { points("1 2\n1 2 3"); }),
            "p:2:1: this point has 3 coordinates, but the solid has 2");
  for (const char* text :
       {"1,500 2,500", "1,5;2.5", "nan inf", "1,,2", "1 2\nx y", "#N/A,1", "x,y\nn/a,n/a"}) {
    EXPECT_THROW(points(text), InputError) << text;
  }
}

}  // namespace
}  // namespace polychain
