// Holes, scraps, two-sided faces, bent faces, and soups of several objects.
#include <algorithm>
#include <cmath>
#include <functional>

#include "shapes/repair/mesh_repair.h"
#include "tests/shapes/helpers.h"

namespace polychain {
namespace {

using Messages = std::vector<std::string>;

class OpenMesh : public ::testing::Test {
 protected:
  /// Adds the triangles of a solid, but for those whose centre `is_missing`.
  void add(const Solid& solid, const std::function<bool(const Vec3&)>& is_missing = {}) {
    const Mesh mesh = solid.mesh();
    const auto first = static_cast<std::uint32_t>(points.size());
    for (const auto& [x, y, z] : mesh.vertices) points.push_back({x, y, z});
    for (const auto& [a, b, c] : mesh.triangles) {
      Vec3 centre;
      for (int i = 0; i < 3; ++i)
        centre[i] = (mesh.vertices[a][i] + mesh.vertices[b][i] + mesh.vertices[c][i]) / 3;
      if (!is_missing || !is_missing(centre)) faces.push_back({first + a, first + b, first + c});
    }
  }

  void add_face(const std::vector<Point>& corners) {
    faces.emplace_back();
    for (const Point& corner : corners) {
      faces.back().push_back(static_cast<std::uint32_t>(points.size()));
      points.push_back(corner);
    }
  }

  void add_backs() {
    for (std::vector<std::uint32_t> face : IndexLists(faces)) {
      std::ranges::reverse(face);
      faces.push_back(face);
    }
  }

  Solid build(Holes holes = Holes::Small) {
    warnings.clear();
    const auto keep = [&](const std::string& text) { warnings.push_back(text); };
    return polyhedron(points, faces, {.on_warning = keep, .holes = holes});
  }

  bool is_refused(Holes holes, const std::string& cause) {
    return message_of<InputError>([&] { return build(holes); }).find(cause) != std::string::npos;
  }

  void clear() { points.clear(), faces.clear(); }

  std::vector<Point> points;
  IndexLists faces;
  Messages warnings;
};

TEST_F(OpenMesh, HolesBelowTwoPercentAreFilledByDefault) {
  for (const double side : {2.3, 2.6}) {  // Of the diagonal 173.2, 2% is that of a square of 2.45.
    clear();
    const Solid solid = cube(100) - block({8, 8, 99}, {8 + side, 8 + side, 100});
    add(solid, [](const Vec3& p) { return p[2] == 99; });
    EXPECT_TRUE(is_refused(Holes::None, "--holes none"));
    EXPECT_EQ(is_refused(Holes::Small, "--holes all"), side > 2.45);
    EXPECT_TRUE(same_points(build(side > 2.45 ? Holes::All : Holes::Small), solid));
    EXPECT_EQ(warnings, Messages{"mesh repair: filled 1 hole"});
  }
}

TEST_F(OpenMesh, AnyMissingTrianglesAreFilledWhicheverFacesAreFlipped) {
  const Solid solid = sphere(5, {16});
  RandomSolids random(3, 31);
  for (int trial = 0; trial < 10; ++trial) {
    clear();
    add(solid, [&](const Vec3&) { return random.below(20) == 0; });
    for (auto& face : faces) {
      if (trial % 2 == 1 && random.below(2) == 0) std::ranges::reverse(face);
    }
    EXPECT_NEAR(build(Holes::All).volume(), solid.volume(), 3) << trial;
  }
}

TEST_F(OpenMesh, FlatFacesThatMeetComeBackAsTheyWere) {
  const Solid house = hull(std::vector{cube({30, 4, 3}), block({0, 1.5, 0}, {30, 2.5, 5})});
  // The floor, and either gable, both, or a long wall.
  for (int walls = 0; walls < 5; ++walls) {
    clear();
    add(house, [&](const Vec3& p) {
      return p[2] == 0 || (walls % 2 == 1 && p[0] == 0) || (walls / 2 % 2 == 1 && p[0] == 30) ||
             (walls / 4 == 1 && p[1] == 0);
    });
    EXPECT_TRUE(same_points(build(Holes::All), house)) << walls;
  }
}

TEST_F(OpenMesh, ACourtyardStaysOpenEvenIfItsRimIsALittleHigher) {
  add(cube(9) - block({3, 3, 0}, {6, 6, 9}), [](const Vec3& p) { return p[2] == 0; });
  for (Point& point : points) {
    if (point[2] == 0 && (point[0] == 3 || point[0] == 6)) point[2] = 0.0005;
  }
  const Solid solid = build(Holes::All);
  EXPECT_EQ((solid & block({3, 3, -1}, {6, 6, 9})).exact_volume(), 0);
  EXPECT_NEAR(solid.volume(), 648, 0.04);
  EXPECT_EQ(warnings, Messages{"mesh repair: filled 1 hole"});
}

TEST_F(OpenMesh, LooseSheetsFinsAndInnerWallsAreDropped) {
  add(cube(10));
  add_face({{900, 0, 0}, {903, 0, 0}, {900, 3, 1}});
  add_face({{0, 0, 0}, {10, 0, 0}, {5, -4, -4}});
  add_face({{0, 0, 0}, {10, 0, 0}, {5, -4, -1}});
  add(block({0, 0, 10}, {10, 10, 20}), [](const Vec3& p) { return p[2] == 10; });
  EXPECT_TRUE(is_refused(Holes::None, "not closed"));
  EXPECT_TRUE(same_points(build(), cube({10, 10, 20})));
  EXPECT_EQ(warnings.front(), "mesh repair: dropped 4 stray open scraps");
}

TEST_F(OpenMesh, AFarScrapMakesNoHoleSmall) {
  add(cube(10), [](const Vec3& p) { return p[2] == 0; });
  add_face({{9000, 0, 0}, {9003, 0, 0}, {9000, 3, 1}});
  EXPECT_TRUE(is_refused(Holes::Small, "spans 82% of the mesh"));
}

TEST_F(OpenMesh, ALargeSheetIsOnlyDroppedOnRequest) {
  add(cube(1));
  add_face({{-9, -9, -1}, {9, -9, -1}, {9, 9, -1}, {-9, 9, -1}});
  EXPECT_TRUE(is_refused(Holes::Small, "--holes all"));
  EXPECT_TRUE(same_points(build(Holes::All), cube(1)));
}

TEST_F(OpenMesh, ASheetIsRefusedWhetherFlatOrWavy) {
  for (const double height : {0.0, 0.7}) {
    clear();
    const auto at = [&](int x, int y) { return Point{x, y, height * std::sin(x + 2.0 * y)}; };
    for (int i = 0; i < 36; ++i) {
      const int x = i % 6;
      const int y = i / 6;
      add_face({at(x, y), at(x + 1, y), at(x + 1, y + 1), at(x, y + 1)});
    }
    EXPECT_TRUE(is_refused(Holes::Small, "a sheet that encloses nothing"));
    EXPECT_TRUE(is_refused(Holes::All, "a sheet that encloses nothing"));
  }
}

TEST_F(OpenMesh, TwoSidedFacesCountOnceAndKeepCavities) {
  const Solid hollow = cube(5) - block({1, 1, 1}, {3, 3, 3});
  add(hollow);
  add_backs();
  RandomSolids random(3, 32);
  for (std::size_t i = faces.size(); i > 1; --i)
    std::swap(faces[i - 1], faces[random.below(static_cast<int>(i))]);
  EXPECT_TRUE(same_points(build(Holes::None), hollow));
  EXPECT_EQ(warnings, Messages{"mesh repair: dropped the back of 24 two-sided faces"});
  const Solid apart = block({7, 0, 0}, {8, 1, 1});
  add(apart);
  EXPECT_TRUE(same_points(build(), hollow | apart));
}

TEST_F(OpenMesh, TheBorderBetweenTwoMaterialsFillsNoCavity) {
  const Solid core = block({2, 2, 2}, {8, 8, 8});
  const Solid cavity = block({4, 4, 4}, {6, 6, 6});
  add(cube(10) - core);
  add(core - cavity);
  EXPECT_TRUE(same_points(build(), cube(10) - cavity));
}

TEST_F(OpenMesh, TwoSidedFacesMayHaveHolesToo) {
  add(cube(2), [](const Vec3& p) { return p[2] == 0; });
  add_backs();
  EXPECT_TRUE(is_refused(Holes::Small, "--holes all"));
  EXPECT_TRUE(same_points(build(Holes::All), cube(2)));
}

TEST_F(OpenMesh, SolidsThatTouchHaveNoTwoSidedFaces) {
  add(cube(1));
  add(cube(1).scaled({-1, 1, 1}));
  EXPECT_EQ(build().exact_volume(), 2);
  EXPECT_EQ(warnings, Messages());
}

TEST_F(OpenMesh, FacesThatEncloseNothingWarn) {
  add_face({{0, 0, 0}, {1, 0, 0}, {0, 1, 0}});
  add_backs();
  EXPECT_EQ(build().exact_volume(), 0);
  EXPECT_EQ(warnings.back(), "the faces enclose no volume, so the solid is empty");
}

TEST_F(OpenMesh, ABentFaceWarnsIfItsTrianglesMatter) {
  for (const double lift : {0.001, 3.0}) {
    points = {{0, 0, 0}, {9, 0, 0}, {0, 9, 0}, {9, 9, 0},
              {0, 0, 9}, {9, 0, 9}, {0, 9, 9}, {9, 9, 9}};
    points[7][2] = points[7][2] + lift;
    faces = {{0, 2, 3, 1}, {4, 5, 7, 6}, {0, 1, 5, 4}, {2, 6, 7, 3}, {0, 4, 6, 2}, {1, 3, 7, 5}};
    static_cast<void>(build());
    EXPECT_EQ(warnings.size(), lift > 1 ? 1 : 0);
  }
  EXPECT_TRUE(warnings[0].starts_with("1 face is not planar")) << warnings[0];
}

TEST_F(OpenMesh, AnyBentOutlineKeepsTheSurfaceClosed) {
  RandomSolids random(3, 33);
  for (int trial = 0; trial < 40; ++trial) {
    const std::vector<Point> outline = random.points(4 + trial % 7, 5);
    const auto count = static_cast<std::uint32_t>(outline.size());
    points = outline;
    points.push_back({2, 2, -9});
    faces = {{}};
    for (std::uint32_t i = 0; i < count; ++i) {
      faces[0].push_back(i);
      faces.push_back({(i + 1) % count, i, count});
    }
    const Solid solid = build();
    EXPECT_TRUE(is_inside(solid, block({0, 0, -9}, {4, 4, 4}))) << trial;
    EXPECT_EQ((solid.evaluated() ^ solid).exact_volume(), 0) << trial;
  }
}

TEST_F(OpenMesh, EveryOperationKeepsTheFillRule) {
  add(cube(4));
  const std::size_t outward = faces.size();
  add(block({3, 1, 1}, {6, 2, 3}));
  PolygonSoup soup{.points = {}, .faces = {}, .fill = Surface::Fill::Positive};
  for (const Point& point : points) soup.points.push_back(to_exact(point));
  for (std::size_t f = 0; f < faces.size(); ++f) {
    if (f >= outward) std::ranges::reverse(faces[f]);
    soup.faces.push_back(faces[f]);
  }
  const Solid right = cube(4) - block({3, 1, 1}, {6, 2, 3});
  for (const Point& mirror : {Point{1, 1, 1}, {-1, 1, 1}, {1, 1, -1}}) {
    const Solid read = solid_from_soup(soup, Space::standard(), {}).scaled(mirror);
    const Solid made = right.scaled(mirror);
    for (int height = -4; height <= 4; ++height)
      EXPECT_TRUE(same_points(section(read, height), section(made, height))) << height;
    EXPECT_TRUE(same_points(shadow(read), shadow(made)));
    EXPECT_TRUE(same_points(hull(read), hull(made)));
    EXPECT_TRUE(same_points(resize(read, {8, 8, 8}), resize(made, {8, 8, 8})));
    EXPECT_TRUE(same_points(minkowski_sum(read, cube(0.5)), minkowski_sum(made, cube(0.5))));
  }
}

}  // namespace
}  // namespace polychain
