#include "brep/rounding/sound_mesh.h"

#include <cmath>
#include <numbers>
#include <numeric>
#include <random>

#include <gtest/gtest.h>

#include <polychain/modelling.h>
#include <polychain/shapes.h>

#include "brep/crossings/exposure.h"
#include "brep/crossings/faults.h"
#include "brep/crossings/mesh_check.h"
#include "brep/rounding/rounding.h"
#include "brep/rounding/sound_outline.h"
#include "ops/expression/access.h"
#include "tests/brep/cgal_soundness.h"
#include "tests/models/random_model.h"
#include "tests/models/trials.h"

namespace polychain::testing {
namespace {

double area_of_mesh(const Mesh& mesh) {
  double sum = 0;
  for (const Triangle& t : mesh.triangles)
    sum += length_of(area_normal(points_of(mesh.vertices, t)));
  return sum / 2;
}

/// The genus of a sound mesh that is one manifold shell.
int genus_of_mesh(const Mesh& mesh) {
  const MeshCheck check = check_mesh(mesh);
  EXPECT_EQ(unsoundness_by_cgal(mesh), "");
  EXPECT_TRUE(check.is_sound() && check.is_manifold());
  EXPECT_EQ(check.shells, 1);
  return 1 - (static_cast<int>(check.vertices) - static_cast<int>(check.triangles / 2)) / 2;
}

Solid slanted(const Solid& solid) {
  return solid.rotated(23).rotated(41, 1, 2).translated({5, 6, 7});
}

/// A wall with a window that a skin of this thickness still seals.
Solid sealed_wall(double skin) {
  return cube({12, 1, 3}) - cube({2, 2, 1}).translated({5, skin, 1});
}

TEST(SoundMesh, KeepsTheNearestValuesWhereTheyAreSound) {
  const auto boundary = boundary_of(slanted(cube(2) - sphere(1.5, {.fragments = 12})));
  const Mesh mesh = sound_mesh(*boundary, {Precision::Single}).mesh;
  EXPECT_EQ(mesh.vertices, rounded_vertices(*boundary, Precision::Single));
  EXPECT_EQ(mesh.triangles, boundary->triangles().items);
}

TEST(SoundMesh, ALargeFaceWithANearlyStraightSideHasNoFlatTriangles) {
  constexpr int steps = 5000;
  std::vector<Point> corners{{0, 0}, {100, 0}};
  for (int i = 0; i < steps; ++i) {
    const double share = (2 * steps + i) * (1.0 / steps) - 2;  // Rounded, so not quite in line.
    corners.push_back({100 - 100 * share, 60 + 20 * share});
  }
  corners.push_back({0, 80});
  const auto boundary = boundary_of(linear_extrude(polygon(corners), 5));
  const std::vector<Vec3> vertices = rounded_vertices(*boundary, Precision::Double);
  EXPECT_GT(vertices.size(), steps);
  const auto is_flat = [&](const Triangle& t) {
    return length_of(area_normal(points_of(vertices, t))) < 1e-9;
  };
  EXPECT_EQ(std::ranges::count_if(boundary->triangles().items, is_flat), 0);
}

TEST(SoundMesh, SheetsAndSlotsBelowThePrecisionVanish) {
  for (const Precision precision : {Precision::Single, Precision::Double}) {
    const double thin = spacing_at(4, precision) / 8;
    const Solid finned = cube(2) | cube({3, 1, thin}).translated({1, 0.5, 1});
    const Solid slotted = cube(2) - cube({3, 1, thin}).translated({1, 0.5, 1});
    for (const Solid& solid : {finned, slotted, slanted(finned), slanted(slotted)}) {
      const Mesh mesh = solid.mesh(precision);
      EXPECT_EQ(genus_of_mesh(mesh), 0);
      EXPECT_NEAR(area_of_mesh(mesh), 24, 1e-4);
    }
    EXPECT_EQ(genus_of_mesh(slanted(sealed_wall(thin)).mesh(precision)), 1);
  }
}

TEST(SoundMesh, KeepsASolidWhoseAreasUnderflow) {
  for (const double size : {1e-85, 1e-170, 1e-300}) {
    EXPECT_EQ(cube(size).rotated(20).mesh().triangles.size(), 12);
    EXPECT_EQ(sound_outline(*boundary_of(square(size).rotated(20))).loops.items.size(), 4);
  }
}

TEST(SoundMesh, AToleranceOpensSkinsAndClosesGaps) {
  const MeshOptions options{.tolerance = 1e-3};
  EXPECT_EQ(genus_of_mesh(slanted(sealed_wall(8e-4)).mesh(Precision::Double, options)), 1);
  EXPECT_EQ(genus_of_mesh(slanted(sealed_wall(2e-3)).mesh(Precision::Double, options)), 0);
  const Solid crossed = cube({5, 1, 1}) | cube({1, 5, 1}).translated({2, -2, 1.0001});
  EXPECT_EQ(genus_of_mesh(slanted(crossed).mesh(Precision::Single, options)), 0);
  const Solid needled =
      cube(1) | cube({5, 1e-4, 1e-4}).translated({0, 0.5, 0.5}) | cube(5e-4).translated({3, 3, 3});
  EXPECT_EQ(slanted(needled).mesh(Precision::Double, options).triangles.size(), 12);
  const Solid bubble = sphere(1, {.fragments = 10}) - sphere(0.9999, {.fragments = 10});
  EXPECT_TRUE(bubble.mesh(Precision::Double, options).triangles.empty());
  EXPECT_THROW((void)bubble.mesh(Precision::Double, {.tolerance = -1}), InputError);
}

TEST(SoundMesh, AToleranceSimplifies) {
  const Solid rod = cylinder(3, 1, {.fragments = 120});
  const Mesh mesh = rod.mesh(Precision::Double, {.tolerance = 0.02});
  EXPECT_EQ(genus_of_mesh(mesh), 0);
  EXPECT_LT(2 * mesh.triangles.size(), rod.mesh().triangles.size());
  for (const Triangle& triangle : mesh.triangles) {
    const auto [x, y, z] = centroid_of(points_of(mesh.vertices, triangle));
    EXPECT_LT(std::min({1 - std::hypot(x, y), z, 3 - z}), 0.0204);
  }
}

TEST(SoundMesh, FindsThinPartsOfRealExtent) {
  const auto thin_part = [](const Solid& solid) {
    return sound_mesh(*boundary_of(solid), {.thin_share = 1e-5}).thin_part;
  };
  ASSERT_TRUE(thin_part(sealed_wall(1e-5)));
  EXPECT_NEAR(thin_part(sealed_wall(1e-5))->place[0], 6, 1);
  EXPECT_FALSE(thin_part(sealed_wall(1e-3)));
  EXPECT_FALSE(thin_part(cube(1) & cube(1).rotated(89.9)));
}

TEST(Faults, CountInBothReadings) {
  // These are on one line as decimals, but not as doubles.
  const Mesh mesh{{{0.1, 0.3, 0}, {0.2, 0.6, 0}, {0.7, 2.1, 0}}, {{0, 1, 2}}};
  const std::array<std::uint32_t, 1> all{0};
  EXPECT_EQ(find_faults(mesh, all, Precision::Double, Readings::BinaryOnly).size(), 0);
  EXPECT_EQ(find_faults(mesh, all, Precision::Double).flat.size(), 1);
}

TEST(Exposure, PassesOverSmoothSurfacesRightAnglesAndFans) {
  const Solid spike = cone(9, 1, 0, {.fragments = 300});
  for (const Solid& solid : {sphere(3, {.fragments = 24}) - cube(1), slanted(spike)}) {
    const auto boundary = boundary_of(solid);
    const Mesh mesh{rounded_vertices(*boundary, Precision::Double), boundary->triangles().items};
    EXPECT_TRUE(find_exposure(mesh, Precision::Double).triangles.empty());
  }
}

/// A slanted cylinder with fans for caps, whose rims go up and down by `noise`.
Mesh rod_with_fans(std::uint32_t n, double noise, std::mt19937& random) {
  std::uniform_real_distribution<double> shake(-noise, noise);
  Mesh mesh;
  for (std::uint32_t i = 0; i < 2 * n + 2; ++i) {
    const double radius = i < 2 * n ? 1 : 0;
    const double angle = 2 * std::numbers::pi * (i - i % 2) / (2 * n);
    const double height = 10.0 * (i % 2) + shake(random);
    mesh.vertices.push_back(
        {radius * std::cos(angle) + height, radius * std::sin(angle) + height, height});
  }
  for (std::uint32_t a = 0; a < 2 * n; a += 2) {
    const std::uint32_t b = (a + 2) % (2 * n);
    mesh.triangles.insert(
        mesh.triangles.end(),
        {{a, b, b + 1}, {a, b + 1, a + 1}, {2 * n, b, a}, {2 * n + 1, a + 1, b + 1}});
  }
  return mesh;
}

TEST(Faults, AmongLongTrianglesAreThoseOfAllPairs) {
  std::mt19937 random(1);
  for (int trial = 0; trial < trials(6); ++trial) {
    Mesh mesh = rod_with_fans(200, trial % 2 == 0 ? 0 : 0.02, random);
    // Two vertices of one rim change places, which folds its fan over.
    const std::size_t moved = random() % 300;
    std::swap(mesh.vertices[moved], mesh.vertices[moved + 2 + 2 * (random() % 40)]);
    std::vector<std::uint32_t> all(mesh.triangles.size());
    std::iota(all.begin(), all.end(), 0);
    const FaultTest test(mesh.vertices, Precision::Double);
    std::vector<IndexPair> expected;
    for (const std::uint32_t s : all) {
      for (std::uint32_t t = s + 1; t < all.size(); ++t) {
        if (test.cross(mesh.triangles[s], mesh.triangles[t])) expected.push_back({s, t});
      }
    }
    EXPECT_FALSE(expected.empty());
    EXPECT_EQ(find_faults(mesh, all, Precision::Double).crossings, expected);
  }
}

/// How many triangles a tree finds near a hundred of a rod. Expects all that touch them.
std::size_t candidates_in_rod(std::uint32_t n) {
  std::mt19937 random(2);
  const Mesh mesh = rod_with_fans(n, 4.0 / n, random);
  const BoxFrame frame(box_of_vertices(mesh.vertices));
  const auto box_of = [&](const Triangle& t) {
    return frame(box_around(points_of(mesh.vertices, t)));
  };
  std::vector<PairTree::Item> items;
  items.reserve(mesh.triangles.size());
  for (std::uint32_t t = 0; t < mesh.triangles.size(); ++t)
    items.push_back({box_of(mesh.triangles[t]), {}, t});
  const PairTree tree(std::move(items));
  const auto near = [&](const Triangle& triangle) {
    std::vector<std::uint32_t> found;
    tree.any_near({mesh, triangle, box_of(triangle), 1e-12}, [&](std::uint32_t t) {
      found.push_back(t);
      return false;
    });
    return found;
  };
  const auto count_at = [&](std::span<const std::uint32_t> found, std::uint32_t v) {
    return std::ranges::count_if(found, [&](auto t) { return has_vertex(mesh.triangles[t], v); });
  };
  std::size_t total = 0;
  for (std::size_t i = 0; i < 100; ++i) {
    const Triangle& triangle = mesh.triangles[random() % mesh.triangles.size()];
    const std::vector<std::uint32_t> found = near(triangle);
    total += found.size();
    EXPECT_EQ(count_at(found, triangle[1]), 5);
    EXPECT_EQ(count_at(found, triangle[2]), 5);
  }
  EXPECT_EQ(count_at(near({2 * n, 2 * n, 2 * n}), 2 * n), n);
  return total;
}

TEST(PairTree, FindsHardlyMoreOfEightTimesAsManyLongTriangles) {
  EXPECT_LT(candidates_in_rod(16000), 2 * candidates_in_rod(2000));
}

/// Walls on the outline make a surface whose triangles cross if its edges do.
void expect_sound_outline(const RoundedOutline& outline) {
  EXPECT_FALSE(outline.unsoundness);
  Mesh walls{outline.vertices, {}};
  const auto count = static_cast<std::uint32_t>(outline.vertices.size());
  for (const Vec3& p : outline.vertices) walls.vertices.push_back({p[0], p[1], 1});
  for (std::size_t i = 0; i < outline.loops.size(); ++i) {
    const auto loop = outline.loops[i];
    for (std::size_t j = 0; j < loop.size(); ++j) {
      const std::uint32_t next = loop[(j + 1) % loop.size()];
      walls.triangles.push_back({loop[j], next, next + count});
      walls.triangles.push_back({loop[j], next + count, loop[j] + count});
    }
  }
  std::vector<std::uint32_t> all(walls.triangles.size());
  std::iota(all.begin(), all.end(), 0);
  EXPECT_EQ(find_faults(walls, all, Precision::Double).size(), 0);
}

double area_within(const RoundedOutline& outline) {
  double sum = 0;
  for (std::size_t i = 0; i < outline.loops.size(); ++i) {
    const auto loop = outline.loops[i];
    for (std::size_t j = 2; j < loop.size(); ++j) {
      sum += area_normal(points_of(outline.vertices, {loop[0], loop[j - 1], loop[j]}))[2];
    }
  }
  return sum / 2;
}

TEST(SoundOutline, OfRandomNearMisses) {
  for (unsigned seed = 0; seed < trials(60U); ++seed) {
    SCOPED_TRACE(seed);
    RandomModels models(seed, {.dimension = 2, .nudges = true});
    const Solid base = models.expression(2 + static_cast<int>(seed % 5)).solid.rotated(seed);
    const double tolerance = seed % 3 == 0 ? 1e-3 : 0;
    const Solid solid = base ^ base.rotated((1 + seed % 7) * (1e-14 + 10 * tolerance));
    for (const Solid& shape : {base, solid}) {
      const RoundedOutline outline = sound_outline(*boundary_of(shape), tolerance);
      expect_sound_outline(outline);
      EXPECT_NEAR(area_within(outline), shape.volume(), (2 * tolerance + 1e-13) * shape.area());
    }
  }
}

TEST(SoundOutline, AToleranceClosesGapsAndSimplifies) {
  const Solid halves = square({2, 1}) | square({2, 1}).translated({0, 1.0001});
  EXPECT_EQ(sound_outline(*boundary_of(halves)).loops.size(), 2);
  EXPECT_EQ(sound_outline(*boundary_of(halves), 1e-3).loops.items.size(), 4);
  const RoundedOutline disc = sound_outline(*boundary_of(circle(1, {.fragments = 256})), 0.01);
  EXPECT_EQ(disc.loops.items.size(), 32);
}

}  // namespace
}  // namespace polychain::testing
