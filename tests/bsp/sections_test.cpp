// The boundary of crowded Booleans, which is found polygon by polygon. The cells come from a tree
// of their own, so they are an independent check.
#include <polychain/polyhedra.h>
#include <polychain/queries.h>

#include "kernel/simd/instruction_set.h"
#include "tests/models/trials.h"
#include "tests/shapes/helpers.h"

namespace polychain {
namespace {

/// A mesh of two boxes, which may overlap, touch or share planes.
Solid tangled_mesh(RandomSolids& random, int dimension) {
  std::vector<Point> points;
  IndexLists faces;
  for (std::uint32_t first = 0; first < 16; first += 8) {
    const Point low = random.points(1, 4).front();
    const int size = 1 + random.below(3);
    for (int i = 0; i < 8; ++i) {
      Point& point = points.emplace_back(low);
      for (int axis = 0; axis < dimension; ++axis) point[axis] = low[axis] + (i >> axis) % 2 * size;
    }
    const IndexLists own = dimension == 2 ? IndexLists{{0, 1, 3, 2}}
                                          : IndexLists{{0, 2, 3, 1}, {4, 5, 7, 6}, {0, 1, 5, 4},
                                                       {2, 6, 7, 3}, {0, 4, 6, 2}, {1, 3, 7, 5}};
    for (const auto& face : own) {
      for (std::uint32_t& corner : faces.emplace_back(face)) corner += first;
    }
  }
  return dimension == 2 ? polygon(points, faces) : polyhedron(points, faces);
}

/// Convex, simple and self-crossing operands on one lattice.
Solid crowded_boolean(int dimension, unsigned seed) {
  RandomSolids random(dimension, seed);
  RandomSolids flat(2, seed);
  const auto operand = [&] {
    const int kind = random.below(4);
    if (kind == 0) return tangled_mesh(random, dimension);
    if (kind > 1) return random.convex();
    const Solid profile = flat.boolean();
    return dimension == 2 ? profile.evaluated() : linear_extrude(profile, 1 + random.below(4));
  };
  Solid result = operand();
  for (int i = 0; i < (dimension == 2 ? 24 : 9); ++i) {
    const Solid next = operand();
    const int kind = random.below(5);
    result = kind < 2 ? result | next : kind < 4 ? result - next : result ^ next;
  }
  return result;
}

TEST(Sections, EncloseTheVolumeOfTheCells) {
  for (unsigned seed = 0; seed < trials(24U); ++seed) {
    const Solid solid = crowded_boolean(2 + static_cast<int>(seed % 2), seed);
    Number sum;
    for (const Solid& cell : convex_cells(solid)) sum = sum + cell.exact_volume();
    EXPECT_EQ(solid.exact_volume(), sum) << seed;
  }
}

TEST(Sections, AreTheSameOnEachInstructionSet) {
  const Mesh expected = crowded_boolean(3, 5).mesh();
  for (const InstructionSet set : available_instruction_sets()) {
    const ForcedInstructionSet forced(set);
    const Mesh mesh = crowded_boolean(3, 5).mesh();
    EXPECT_EQ(mesh.vertices, expected.vertices) << name_of(set);
    EXPECT_EQ(mesh.triangles, expected.triangles) << name_of(set);
  }
}

TEST(Sections, SettleOneLargePlane) {
  constexpr int side = 34;
  const Solid corner = linear_extrude(square(2) - square(1), 1);
  std::vector<Solid> holes;
  holes.reserve(side * side);
  for (int i = 0; i < side * side; ++i) {
    const Point place{1 + i % side * 3, 1 + i / side * 3, i % 3 - 1};
    holes.push_back(i % 3 == 0 ? cube({1, 1, 3}).translated(place) : corner.translated(place));
  }
  const int through = (side * side + 2) / 3;
  const Solid plate = cube({3 * side + 1, 3 * side + 1, 2}) - union_of(holes);
  EXPECT_EQ(plate.exact_volume(),
            2 * (3 * side + 1) * (3 * side + 1) - 2 * through - 3 * (side * side - through));
}

TEST(Sections, KeepThePointWhereThreeEdgesCross) {
  const auto half = [](const Point& along, const Point& across) {
    return polygon({along, across, {-along[0], -along[1]}});
  };
  const Solid solid = half({4, 0}, {0, 4}) ^ half({0, 4}, {-4, 0}) ^ half({-2, -2}, {4, 0});
  Number sum;
  for (const Solid& cell : convex_cells(solid)) sum = sum + cell.exact_volume();
  EXPECT_EQ(linear_extrude(solid, 1).exact_volume(), sum);
}

TEST(Sections, AreHalvedFarFromTheOrigin) {
  const auto plate = [](int fragments, const Number& far) {
    const Solid hole = cylinder(3, 1, {.center = true, .fragments = fragments});
    return (cube({4, 4, 1}, {.center = true}) - hole).translated({far, far, far});
  };
  EXPECT_EQ(plate(300, Number::parse("-1e9")).exact_volume(), plate(300, 0).exact_volume());
  // Cuts along the chords alone would go more than 2000 levels deep.
  EXPECT_FALSE(is_empty(plate(5000, Number::parse("1e12"))));
}

TEST(Sections, NeedNoCellsToShowThatNothingIsLeft) {
  const Space space;
  const Solid nothing = sphere(1, {}, space) - sphere(Number::parse("1.01"), {}, space);
  EXPECT_TRUE(is_empty(nothing));
  EXPECT_EQ(space.hyperplane_count(3), 0);
  EXPECT_EQ(nothing.cell_count(), 0);
  EXPECT_EQ(space.statistics().settled_by_proofs, 0);
}

TEST(CoplanarFacets, AreToldFromThoseThatDoublesCannotTellApart) {
  for (const char* gap : {"0", "1e-9", "1e-30"}) {
    std::vector<Solid> steps;
    Number volume;
    for (int i = 0; i < 40; ++i) {
      const Number height = 1 + Number::parse(gap) * (i % 5);
      steps.push_back(block({i, 0, 0}, {i + 1, 1, height}));
      steps.push_back(block({i, 0, height}, {i + 1, 1, 2 + i % 2}));
      volume = volume + 2 + i % 2;
    }
    const Solid wall = union_of(steps);
    EXPECT_EQ(wall.exact_volume(), volume) << gap;
    EXPECT_EQ(wall.mesh().vertices.size(), 2 * (2 * 40 + 2)) << gap;
  }
}

/// One mesh of concentric tetrahedra, of which shell i is moved by `shift(i)` along x.
template <class FacesIn, class Shift>
Solid tetrahedra(std::uint32_t count, const FacesIn& faces_in, const Shift& shift) {
  std::vector<Point> points;
  IndexLists faces;
  for (std::uint32_t i = 0; i < count; ++i) {
    const Number r = static_cast<int>(count - i);
    const Number x = shift(i);
    points.insert(points.end(), {{x + r, r, r}, {x + r, -r, -r}, {x - r, r, -r}, {x - r, -r, r}});
    for (const auto& [a, b, c] : {std::array{0U, 1U, 2U}, {0, 2, 3}, {0, 3, 1}, {1, 3, 2}})
      faces.push_back({4 * i + a, 4 * i + (faces_in(i) ? c : b), 4 * i + (faces_in(i) ? b : c)});
  }
  return polyhedron(points, faces);
}

TEST(NestedShells, InsideTheSolidAreNoBoundary) {
  const auto in_place = [](std::uint32_t) { return 0; };
  const Solid solid = tetrahedra(
      60, [](std::uint32_t) { return false; }, in_place);
  EXPECT_EQ(solid.exact_volume(), 8 * 60 * 60 * 20);
  EXPECT_EQ(solid.mesh().triangles.size(), 4);
}

TEST(NestedShells, ThatTouchAreNotTakenAsTheyCome) {
  // Shell 1 touches shell 0 along two of its faces, which then cancel.
  const auto alternate = [](std::uint32_t i) { return i % 2 == 1; };
  const Solid apart = tetrahedra(60, alternate, [](std::uint32_t) { return 0; });
  const Solid touching = tetrahedra(60, alternate, [](std::uint32_t i) { return i == 0 ? 1 : 0; });
  EXPECT_EQ(touching.exact_volume(), apart.exact_volume());
  EXPECT_LT(touching.area(), apart.area() - 1000);
}

}  // namespace
}  // namespace polychain
