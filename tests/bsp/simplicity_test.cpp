// The proof by a contour against a test of all pairs, and local Booleans of slender meshes.
#include "bsp/local/simplicity.h"

#include <cmath>
#include <numbers>
#include <random>

#include <gtest/gtest.h>

#include <polychain/shapes.h>

#include "brep/crossings/mesh_check.h"
#include "kernel/simd/instruction_set.h"
#include "kernel/support/internal_work.h"
#include "ops/polyhedra/solid_cells.h"
#include "tests/models/trials.h"

namespace polychain::testing {
namespace {

/// Rings of `count` vertices at `at(ring, angle)`, between two poles, counter-clockwise from above
/// and going up.
template <class At>
Mesh spindle(std::uint32_t rings, std::uint32_t count, const Vec3& bottom, const Vec3& top,
             const At& at) {
  Mesh mesh{{bottom, top}, {}};
  const auto number = [&](std::uint32_t ring, std::uint32_t i) {
    return 2 + ring * count + i % count;
  };
  for (std::uint32_t ring = 0; ring < rings; ++ring) {
    for (std::uint32_t i = 0; i < count; ++i) {
      mesh.vertices.push_back(at(ring, 2 * std::numbers::pi * i / count));
      if (ring == 0) mesh.triangles.push_back({0, number(0, i + 1), number(0, i)});
      const std::uint32_t above = ring + 1 == rings ? 1 : number(ring + 1, i + 1);
      mesh.triangles.push_back({number(ring, i), number(ring, i + 1), above});
      if (above != 1) mesh.triangles.push_back({number(ring, i), above, number(ring + 1, i)});
    }
  }
  return mesh;
}

bool passes_the_proof(const Mesh& mesh) {
  JaggedArray<std::uint32_t> facets;
  for (const auto& triangle : mesh.triangles) facets.push_back(triangle);
  const auto surface =
      std::make_shared<const Surface>(Surface::Fill::NonZero, mesh.vertices, std::move(facets));
  const FacetTree tree = FacetTree::of({surface, nullptr});
  return is_proven_simple(*surface, [&]() -> const FacetTree& { return tree; });
}

TEST(Simplicity, HoldsJustForTheDentedShellsThatHaveNoCrossingPair) {
  std::array<unsigned, 2> counts{};
  for (unsigned seed = 0; seed < trials(400U) && !HasFailure(); ++seed) {
    std::mt19937 random(seed);
    const double height = 1 + seed % 3;
    Mesh mesh = spindle(4, 7, {0, 0, -height}, {0, 0, 4 * height}, [&](int ring, double angle) {
      const double radius = ring % 3 == 0 ? 4 : 7;
      return Vec3{std::round(radius * std::cos(angle)), std::round(radius * std::sin(angle)),
                  height * ring};
    });
    for (unsigned dent = 0; dent <= seed % 8; ++dent)
      mesh.vertices[random() % mesh.vertices.size()][random() % 3] += random() % 11 - 5.0;
    const MeshCheck check = check_mesh(mesh);
    if (check.flat_triangles.count > 0 || check.vertices != mesh.vertices.size()) continue;
    const bool is_simple = check.is_sound() && !check.is_inside_out;
    EXPECT_EQ(passes_the_proof(mesh), is_simple) << seed;
    ++counts[is_simple ? 1 : 0];
  }
  EXPECT_GT(counts[0], counts[1] / 8);
  EXPECT_GT(counts[1], counts[0] / 8);
}

TEST(Simplicity, FailsWhereOnlyFacetsThatFaceAlikeCross) {
  // A flat lens that goes round its poles once or twice. The inner turn stays inside the outer.
  for (const int turns : {1, 2}) {
    const Mesh lens = spindle(1, 31, {0, 0, -1}, {0, 0, 1}, [&](int, double angle) {
      const double radius = 20 + 5 * std::cos(angle);
      return Vec3{radius * std::cos(turns * angle), radius * std::sin(turns * angle),
                  0.01 * std::sin(angle)};
    });
    EXPECT_EQ(passes_the_proof(lens), turns == 1);
  }
}

/// Octahedra around points of the x axis, each as {x, radius}. A negative radius makes a cavity.
Mesh octahedra(const std::vector<std::array<double, 2>>& shells) {
  Mesh all;
  for (const auto& shell : shells) {
    const double x = shell[0];
    const double radius = shell[1];
    const Mesh one = spindle(1, 4, {x, 0, -radius}, {x, 0, radius}, [&](int, double angle) {
      return Vec3{x + std::round(radius * std::cos(angle)), std::round(radius * std::sin(angle)),
                  0};
    });
    const auto first = static_cast<std::uint32_t>(all.vertices.size());
    all.vertices.insert(all.vertices.end(), one.vertices.begin(), one.vertices.end());
    for (const auto& [a, b, c] : one.triangles)
      all.triangles.push_back({first + a, first + b, first + c});
  }
  return all;
}

TEST(Simplicity, HoldsJustForShellsThatAreApartAndNestInTurns) {
  EXPECT_TRUE(passes_the_proof(octahedra({{0, 9}, {20, 9}})));
  EXPECT_TRUE(passes_the_proof(octahedra({{0, 9}, {1, -6}, {0, 3}})));
  EXPECT_FALSE(passes_the_proof(octahedra({{0, 9}, {1, 6}})));
  EXPECT_FALSE(passes_the_proof(octahedra({{0, 9}, {1, -6}, {0, -3}})));
  EXPECT_FALSE(passes_the_proof(octahedra({{0, 9}, {20, -6}})));
  // These overlap, coincide, and touch from outside and from inside.
  EXPECT_FALSE(passes_the_proof(octahedra({{0, 9}, {5, 9}})));
  EXPECT_FALSE(passes_the_proof(octahedra({{0, 9}, {0, 9}})));
  EXPECT_FALSE(passes_the_proof(octahedra({{0, 9}, {18, 9}})));
  EXPECT_FALSE(passes_the_proof(octahedra({{0, 9}, {3, -6}})));
}

/// A slanting rod with long sides, and fans for caps.
Mesh slender_rod(double radius, double slant) {
  const auto at = [&](double x, double y, double z) {
    return Vec3{x + slant * z, y + 0.7 * z + 0.1 * slant, z + 0.3 * x};
  };
  return spindle(2, 90, at(0, 0, -3), at(0, 0, 3), [&](int ring, double angle) {
    return at(radius * std::cos(angle), radius * std::sin(angle), 6 * ring - 3);
  });
}

TEST(SlenderMeshes, AreTreesAndGiveTheSameBytesOnEachInstructionSet) {
  std::vector<Mesh> results;
  for (const InstructionSet set : available_instruction_sets()) {
    const ForcedInstructionSet forced(set);
    const Solid result = from_mesh(slender_rod(1, 0.9)) - from_mesh(slender_rod(0.8, 0.4));
    EXPECT_NE(evaluation_of(result).tree, nullptr);
    results.push_back(result.mesh(Precision::Single));
    EXPECT_EQ(results.back().vertices, results.front().vertices) << name_of(set);
    EXPECT_EQ(results.back().triangles, results.front().triangles) << name_of(set);
    if (results.size() > 1) continue;
    EXPECT_TRUE(check_mesh(results.back()).is_sound());
    const InternalWork as_written;
    const Solid by_bsp = union_of({result, result, result});
    EXPECT_EQ(evaluation_of(by_bsp).tree, nullptr);
    EXPECT_EQ(boundary_of(result)->faces().size(), boundary_of(by_bsp)->faces().size());
    EXPECT_NEAR(result.volume(), by_bsp.volume(), 2e-9 * by_bsp.volume());
  }
}

TEST(SlenderMeshes, KeepANeedleThatOnlyExactNumbersShowToHaveArea) {
  Mesh mesh = slender_rod(1, 0.9);
  const auto [a, b, c] = mesh.triangles[1];
  const Vec3 step = mesh.vertices[c] - mesh.vertices[b];
  Vec3 middle = mesh.vertices[b] - Vec3{-step[0] / 2, -step[1] / 2, -step[2] / 2};
  middle[1] -= 4e-16;
  const auto added = static_cast<std::uint32_t>(mesh.vertices.size());
  mesh.vertices.push_back(middle);
  mesh.triangles[1] = {a, b, added};
  mesh.triangles.insert(mesh.triangles.end(), {{a, added, c}, {b, c, added}});
  const Solid solid = from_mesh(mesh);
  EXPECT_NE(evaluation_of(solid).tree, nullptr);
  EXPECT_TRUE(check_mesh(solid.mesh()).is_sound());
}

}  // namespace
}  // namespace polychain::testing
