// Labels through Booleans. The random models are checked against a rule for single points, which
// knows nothing of planes, facets or overlays.
#include <algorithm>
#include <cmath>
#include <map>
#include <random>

#include <gtest/gtest.h>

#include <polychain/control.h>
#include <polychain/labels.h>
#include <polychain/modelling.h>
#include <polychain/polyhedra.h>
#include <polychain/queries.h>
#include <polychain/shapes.h>

#include "brep/crossings/spacing.h"
#include "ops/labels/labelled_boundary.h"
#include "ops/labels/portable_labels.h"
#include "tests/models/trials.h"

namespace polychain::label_tests {
namespace {

using Areas = std::map<std::string, double>;

Solid named(const std::string& name, const Solid& solid) { return labelled(solid, {name}); }

Solid box(const Point& low, const Point& size) { return cube(size).translated(low); }

Areas areas(const Solid& solid) {
  Areas result;
  for (const auto& [label, area] : areas_by_label(solid)) result[label.name] = area;
  return result;
}

/// The areas of a mesh's triangles.
Areas areas(const LabelledMesh& labelled) {
  Areas result;
  for (std::size_t t = 0; t < labelled.mesh.triangles.size(); ++t) {
    const TrianglePoints points = points_of(labelled.mesh.vertices, labelled.mesh.triangles[t]);
    result[labelled.labels[labelled.triangle_labels[t]].name] += length_of(area_normal(points)) / 2;
  }
  return result;
}

void expect_near(Areas found, Areas expected, double margin) {
  for (const auto& [name, area] : expected) EXPECT_NEAR(found[name], area, margin) << name;
  for (const auto& [name, area] : found) EXPECT_NEAR(expected[name], area, margin) << name;
}

TEST(Labels, ACutHasTheLabelOfItsTool) {
  const Solid tool = box({1, 1, 1}, {2, 2, 2});
  EXPECT_EQ(areas(named("a", cube(2)) - named("b", tool)), (Areas{{"a", 21}, {"b", 3}}));
  EXPECT_EQ(areas(named("a", cube(2)) - tool), (Areas{{"", 3}, {"a", 21}}));
  EXPECT_EQ(areas(named("a", cube(2) - named("b", tool))), (Areas{{"a", 24}}));
  EXPECT_EQ(areas(labelled(named("a", cube(2)), {})), (Areas{{"", 24}}));
  EXPECT_EQ(areas(named("a", cube(2)) - cube(3)), Areas());
}

TEST(Labels, TheLastOperandWithALabelHasASharedFace) {
  const Solid a = named("a", cube(2));
  const Solid other = box({1, 0, 0}, {2, 2, 2});
  EXPECT_EQ(areas(a | named("b", other)), (Areas{{"a", 12}, {"b", 20}}));
  EXPECT_EQ(areas(named("b", other) | a), (Areas{{"a", 20}, {"b", 12}}));
  EXPECT_EQ(areas(a | other), (Areas{{"", 12}, {"a", 20}}));
  EXPECT_EQ(areas(a & named("b", cube(2))), (Areas{{"b", 24}}));
}

TEST(Labels, AFacetThatWasCutAwayDoesNotClaimThePlug) {
  const Solid plug = box({1, 1, 1}, {1, 1, 2});
  const Solid plate = named("plate", cube(3)) - plug;
  EXPECT_EQ(areas(named("plug", plug) | plate), (Areas{{"plate", 53}, {"plug", 1}}));
  EXPECT_EQ(areas(plate | plug), (Areas{{"", 1}, {"plate", 53}}));
}

TEST(Labels, HalfSpacesAndComplementsHaveThemToo) {
  const Solid knife = named("knife", half_space({0, 0, 1}, 1));
  EXPECT_EQ(areas(named("a", cube(2)) & knife), (Areas{{"a", 12}, {"knife", 4}}));
  EXPECT_EQ(areas(~(~named("a", cube(2)) | knife)), (Areas{{"a", 12}, {"knife", 4}}));
  EXPECT_THROW(static_cast<void>(areas_by_label(knife)), UnboundedError);
}

TEST(Labels, LastThroughAnEditingLoop) {
  Solid stock = named("stock", cube({40, 2, 2}));
  for (int i = 0; i < 20; ++i) {
    stock = (stock - named(i % 2 == 0 ? "even" : "odd", box({2 * i + 0.5, -1, 1}, {1, 4, 2})));
    if (i % 3 == 0) stock = stock.evaluated();
    if (i % 3 == 1) static_cast<void>(stock.volume());
  }
  EXPECT_EQ(areas(stock), (Areas{{"even", 60}, {"odd", 60}, {"stock", 248}}));
}

TEST(Labels, AnExpressionThatDoublesWithEachStepIsNoHarder) {
  for (const int dimension : {2, 3}) {
    const Solid unit = dimension == 2 ? square(1) : cube(1);
    Point step(dimension);
    step[0] = 1;
    Solid solid = named("a", unit) | named("b", unit.translated(step));
    const Areas expected = areas(solid);
    for (int i = 0; i < 30; ++i) solid = union_of({solid, solid}).evaluated();
    EXPECT_EQ(areas(solid), expected);
  }
}

TEST(Labels, GoWithComponentsAndCellsOfTheSameSolid) {
  const Solid both = named("a", cube(1)) | named("b", box({1, 0, 0}, {1, 1, 1})) |
                     named("c", box({5, 0, 0}, {1, 1, 1}));
  std::vector<Areas> found;
  for (const Solid& part : components(both)) found.push_back(areas(part));
  std::ranges::sort(found);
  EXPECT_EQ(found, (std::vector{Areas{{"a", 5}, {"b", 5}}, Areas{{"c", 6}}}));
  EXPECT_EQ(areas(make_disjoint(both)), areas(both));
  EXPECT_EQ(areas(merge_cells(both)), areas(both));
}

TEST(Labels, NewShapesHaveNone) {
  const Solid solid = named("a", cube(1));
  const Solid flat = named("a", square(1)).translated({1, 0});
  for (const Solid& made :
       {hull(solid), minkowski_sum(solid, solid), offset(flat, 1), erosion(solid, cube(0.1)),
        erosion(flat, square(0.1)), fill(flat), shadow(solid), section(solid, 0.5),
        linear_extrude(flat, 1), rotate_extrude(flat)}) {
    EXPECT_EQ(areas(made).begin()->first, "");
    EXPECT_EQ(areas(made).size(), 1U);
  }
  EXPECT_EQ(areas(resize(solid, {2, 2, 2})), (Areas{{"a", 24}}));
}

TEST(Labels, In2DTheyColourRegions) {
  const Solid a = named("a", square(2));
  const Solid b = named("b", square(2).translated({1, 1}));
  EXPECT_EQ(areas(a | b), (Areas{{"a", 3}, {"b", 4}}));
  EXPECT_EQ(areas(a - b), (Areas{{"a", 3}}));
  EXPECT_EQ(areas(a & b), (Areas{{"b", 1}}));
  EXPECT_EQ(areas(a ^ b), (Areas{{"a", 3}, {"b", 3}}));
  EXPECT_EQ(areas(~a ^ ~b), (Areas{{"", 6}}));
}

TEST(Labels, ATolerancePinsTheirBorders) {
  const Solid inlay = cylinder(1, 2, {.fragments = 24}).translated({5, 5, 0});
  const Solid plate = named("plate", cube({10, 10, 1})) | named("inlay", inlay);
  expect_near(areas(labelled_mesh(plate, Precision::Double, {0.01})), areas(plate), 1e-9);
}

TEST(Labels, NamesAndColoursAreChecked) {
  for (const char* name : {"a\nb", "\x7f", "\xc3", "\xc0\xa0", "\xed\xa0\x80", "\xef\xbf\xbf"})
    EXPECT_THROW(static_cast<void>(named(name, cube(1))), InputError);
  EXPECT_EQ(areas(named("é <&> 😀", cube(1))).begin()->first, "é <&> 😀");
  EXPECT_EQ(Color::parse("DarkRed"), (Color{139, 0, 0}));
  EXPECT_EQ(Color::parse("#1234").to_string(), "#11223344");
  for (const char* text : {"", "#12", "#-1-1-1", "#12345g", "reddish", "red#ff0000 rosybrown"})
    EXPECT_THROW(static_cast<void>(Color::parse(text)), InputError) << text;
}

/// An expression, with what the rule for points needs to know of it.
struct Tree {
  Solid solid;
  std::string name{};
  std::vector<Tree> operands{};
  bool subtracts = false;  ///< Its second operand.
};

class RandomTrees {
 public:
  RandomTrees(unsigned seed, int dimension, bool is_noisy = false)
      : random_(seed), dimension_(dimension), is_noisy_(is_noisy) {}

  /// Nested symmetric differences count as one, so the operands of one are never another.
  Tree make(int depth, bool allows_xor = true) {
    Tree tree{Solid::empty(dimension_)};
    if (depth == 0 || pick(6) == 0) {
      tree.solid = shape();
    } else {
      const int kind = pick(allows_xor ? 8 : 7);
      tree.operands.push_back(make(depth - 1, kind != 7));
      tree.operands.push_back(make(depth - 1, kind != 7));
      const Solid& a = tree.operands[0].solid;
      const Solid& b = tree.operands[1].solid;
      tree.subtracts = kind == 4 || kind == 5;
      tree.solid = kind < 4 ? a | b : tree.subtracts ? a - b : kind == 6 ? a & b : a ^ b;
    }
    if (pick(8) == 0) tree.solid = tree.solid.evaluated();
    if (pick(8) < (tree.operands.empty() ? 6 : depth < 3 ? 2 : 0)) {
      tree.name = std::string(1, static_cast<char>('a' + pick(4)));
      tree.solid = named(tree.name, tree.solid);
    }
    return tree;
  }

 private:
  int pick(int count) { return static_cast<int>(random_() % count); }
  Point numbers(int least, int count) {
    Point point;
    while (std::ssize(point) < dimension_) point.emplace_back(least + pick(count));
    return point;
  }

  /// All are on one small grid, so that many faces coincide.
  Solid shape() {
    const int kind = pick(8);
    Solid flat = kind == 0   ? circle(2, {.fragments = 6})
                 : kind == 1 ? polygon({{0, 0}, {3, 0}, {3, 1}, {1, 1}, {0, 3}})
                             : square({1 + pick(3), 1 + pick(3)});
    Solid solid = dimension_ == 2 ? flat : linear_extrude(flat, 1 + pick(3));
    if (dimension_ == 3 && kind == 2) solid = from_mesh(solid.mesh());
    if (dimension_ == 3 && kind == 3) solid = tangled_mesh();
    if (dimension_ == 3 && pick(3) == 0) solid = solid.rotated(90, pick(2), 2);
    if (pick(4) == 0) {
      Point factors(dimension_, 1);
      factors[pick(dimension_)] = -1;
      solid = solid.scaled(factors);
    }
    if (is_noisy_) solid = solid.rotated(pick(3) * std::pow(10.0, -4 - pick(4)), pick(2), 2);
    return solid.translated(numbers(0, 3));
  }

  /// One mesh of two cubes that overlap.
  static Solid tangled_mesh() {
    Mesh mesh = cube(2).mesh();
    const Mesh other = box({1, 0.5, 0}, {2, 1, 2}).mesh();
    for (const auto& [a, b, c] : other.triangles) mesh.triangles.push_back({a + 8, b + 8, c + 8});
    mesh.vertices.insert(mesh.vertices.end(), other.vertices.begin(), other.vertices.end());
    return from_mesh(mesh);
  }

  std::mt19937 random_;
  int dimension_;
  bool is_noisy_;
};

/// The label at a point of a tree's boundary, given a point just on either side of it.
std::string label_between(const Tree& tree, const Point& inner, const Point& outer) {
  if (!tree.name.empty()) return tree.name;
  std::string name;
  for (const Tree& operand : tree.operands) {
    if (contains(operand.solid, inner) == contains(operand.solid, outer)) continue;
    if (std::string own = label_between(operand, inner, outer); !own.empty()) name = own;
  }
  return name;
}

/// The same in 2D, where the point is inside a face. What is subtracted twice is added.
std::string label_at(const Tree& tree, const Point& point) {
  if (!tree.name.empty()) return tree.name;
  std::string name;
  for (const Tree& operand :
       std::span(tree.operands).first(tree.subtracts ? 1 : tree.operands.size())) {
    if (!contains(operand.solid, point)) continue;
    if (std::string own = label_at(operand, point); !own.empty()) name = own;
  }
  return name;
}

bool subtracts_twice(const Tree& tree, bool is_subtracted = false) {
  if (tree.operands.empty()) return false;
  return (tree.subtracts && is_subtracted) || subtracts_twice(tree.operands[0], is_subtracted) ||
         subtracts_twice(tree.operands[1], is_subtracted || tree.subtracts);
}

/// A point of a triangle in no special place, moved a little along the normal.
Point point_beside(const Boundary& boundary, const Face& face, const Triangle& triangle, int side) {
  const std::array weights{Rational(307, 1009), Rational(331, 1009), Rational(371, 1009)};
  const Vec3 normal = direction_of(boundary.normal_of(face));
  Point point;
  for (int axis = 0; axis < boundary.dimension(); ++axis) {
    Rational x = Rational(side * normal[axis]) / (Integer(1) << 90);
    for (int i = 0; i < 3; ++i)
      x += weights[i] * ratio(boundary.point(triangle[i])[axis], boundary.point(triangle[i])[3]);
    point.emplace_back(x);
  }
  return point;
}

void expect_the_rule(const Tree& tree) {
  const auto faces = labelled_boundary(tree.solid);
  const Boundary& boundary = *faces->boundary;
  for (std::size_t i = 0; i < boundary.faces().size(); ++i) {
    for (const Triangle& triangle : boundary.triangles()[i]) {
      const auto at = [&](int side) {
        return point_beside(boundary, boundary.faces()[i], triangle, side);
      };
      const bool is_flat = boundary.dimension() == 2;
      ASSERT_TRUE(contains(tree.solid, at(-1)) && (is_flat || !contains(tree.solid, at(1))));
      ASSERT_EQ(faces->labels[faces->face_labels[i]].name,
                is_flat ? label_at(tree, at(0)) : label_between(tree, at(-1), at(1)));
    }
  }
}

double total(const Areas& areas) {
  double sum = 0;
  for (const auto& entry : areas) sum += entry.second;
  return sum;
}

LabelledMesh sound_labelled_mesh(const Solid& solid, Precision precision) {
  const auto fail = [](const std::string& warning) { ADD_FAILURE() << warning; };
  LabelledMesh result = labelled_mesh(solid, precision, {0, fail});
  std::map<Edge, int> balance;
  for (const Triangle& triangle : result.mesh.triangles) {
    for (int from = 2, to = 0; to < 3; from = to++) {
      ++balance[{triangle[from], triangle[to]}];
      --balance[{triangle[to], triangle[from]}];
    }
  }
  EXPECT_TRUE(std::ranges::all_of(balance, [](const auto& edge) { return edge.second == 0; }));
  return result;
}

TEST(RandomLabels, EachFaceIsOnTheBoundaryOfItsOperand) {
  for (unsigned seed = 0; seed < trials(60U); ++seed) {
    SCOPED_TRACE(seed);
    const Tree tree = RandomTrees(seed, 3).make(3 + static_cast<int>(seed % 2));
    expect_the_rule(tree);
    const Areas found = areas(tree.solid);
    EXPECT_NEAR(total(found), tree.solid.area(), 1e-9);
    expect_near(areas(sound_labelled_mesh(tree.solid, Precision::Double)), found, 1e-9);
    // A turn leaves no face level, and rounds the lengths a little.
    const Solid turned = tree.solid.rotated(20).rotated(50, 1, 2);
    expect_near(areas(turned), found, 1e-9);
  }
}

TEST(RandomLabels, EachRegionIsInItsOperand) {
  for (unsigned seed = 0; seed < trials(100U); ++seed) {
    SCOPED_TRACE(seed);
    const Tree tree = RandomTrees(seed, 2).make(4);
    if (!subtracts_twice(tree)) expect_the_rule(tree);
    EXPECT_NEAR(total(areas(tree.solid)), tree.solid.volume(), 1e-9);
  }
}

TEST(RandomLabels, SurviveTheRepairsOfRounding) {
  for (unsigned seed = 0; seed < trials(30U); ++seed) {
    SCOPED_TRACE(seed);
    const Tree tree = RandomTrees(seed, 3, true).make(3);
    expect_the_rule(tree);
    // Sheets vanish, so no label can gain area, and what they lose is what the mesh does.
    Areas exact = areas(tree.solid);
    for (const auto& [name, area] : areas(sound_labelled_mesh(tree.solid, Precision::Single)))
      EXPECT_LE(area, exact[name] + 1e-3) << name;
  }
}

TEST(RandomLabels, AreTheSameWithoutTheExpressionAndOnOneThread) {
  for (unsigned seed = 0; seed < trials(20U); ++seed) {
    SCOPED_TRACE(seed);
    const int dimension = seed % 3 == 0 ? 2 : 3;
    const Solid solid = RandomTrees(seed, dimension).make(3).solid;
    const Solid other = RandomTrees(seed + 1000, dimension).make(1).solid;
    if (auto portable = portable_labels(solid)) {
      const Solid restored = with_labels(labelled(solid, {}).evaluated(), *std::move(portable));
      expect_near(areas(restored), areas(solid), 1e-9);
      expect_near(areas(restored | other), areas(solid | other), 1e-9);
    }
    if (dimension == 2) continue;
    LabelledMesh alone;
    with_threads(1, [&] { alone = labelled_mesh(RandomTrees(seed, 3).make(3).solid); });
    const LabelledMesh shared = labelled_mesh(solid);
    EXPECT_EQ(alone.mesh.triangles, shared.mesh.triangles);
    EXPECT_EQ(alone.triangle_labels, shared.triangle_labels);
  }
}

}  // namespace
}  // namespace polychain::label_tests
