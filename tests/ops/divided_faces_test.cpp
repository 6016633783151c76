// Faces that several labels share: the parts have the right areas, and no needless corners.
#include <algorithm>
#include <string>

#include <gtest/gtest.h>

#include <polychain/labels.h>
#include <polychain/modelling.h>
#include <polychain/shapes.h>

#include "ops/labels/labelled_boundary.h"

namespace polychain::divided_face_tests {
namespace {

double area_of(const Solid& solid, const std::string& name) {
  for (const auto& [label, area] : areas_by_label(solid)) {
    if (label.name == name) return area;
  }
  return 0;
}

TEST(DividedFaces, HaveIslandsInIslands) {
  const Solid plate = cube({20, 20, 2});
  Solid rings = Solid::empty(3);
  for (int i = 0; i < 16; ++i) {
    const Solid ring = cube({3, 3, 2}) - cube({1, 1, 2}).translated({1, 1, 0});
    rings = rings | ring.translated({1 + i % 4 * 4, 1 + i / 4 * 4, 1});
  }
  const Solid inlay = labelled(plate & rings, {"rings"}) | labelled(plate - rings, {"plate"});
  for (const Solid& solid : {inlay, inlay.rotated(20).rotated(50, 1, 2)}) {
    EXPECT_NEAR(area_of(solid, "rings"), 16 * 8, 1e-9);
    EXPECT_EQ(labelled_boundary(solid)->boundary->vertex_count(), 8U + 16 * 8);
    EXPECT_EQ(labelled_boundary(solid)->boundary->faces().size(), 6U + 16 * 2);
  }
}

TEST(DividedFaces, GainNoCornerWhereAHiddenEdgeCrosses) {
  const auto tile = [](int x, int width) { return square({width, 2}).translated({x, 0}); };
  const Solid flat = labelled(tile(0, 2), {"a"}) | labelled(tile(1, 2), {"b"}) |
                     labelled(tile(2, 2), {"b"}) | labelled(tile(3, 2), {"b"});
  EXPECT_EQ(area_of(flat, "a"), 2);
  EXPECT_EQ(labelled_boundary(flat)->boundary->vertex_count(), 6U);
}

// Their outlines cross so often that Booleans take over.
TEST(DividedFaces, InAHeapGoToTheLastOperand) {
  for (const int dimension : {2, 3}) {
    const auto solid_of = [&](const Solid& flat) {
      return dimension == 2 ? flat : linear_extrude(flat, 1);
    };
    const Solid hole = square(1).translated({4, 0});
    Solid heap = Solid::empty(dimension);
    Solid red = Solid::empty(2);
    for (int i = 0; i < 40; ++i) {
      const Solid tile = square({12, 2}).translated({-5, -1}).rotated(4 * i);
      const bool is_red = i % 2 == 1;
      const Solid own = labelled(solid_of(tile), {is_red ? "red" : "blue"});
      heap = heap | (is_red ? own - solid_of(hole) : own);
      red = is_red ? red | (tile - hole) : red - tile;
    }
    const auto faces = labelled_boundary(heap);
    const Boundary& boundary = *faces->boundary;
    double area = 0;  // Of the red triangles that face up.
    for (std::size_t i = 0; i < faces->face_labels.size(); ++i) {
      if (faces->labels[faces->face_labels[i]].name != "red") continue;
      for (const auto& [a, b, c] : boundary.triangles()[i]) {
        const Vec3 start = boundary.approx(a).centre;
        const Vec3 normal =
            cross(boundary.approx(b).centre - start, boundary.approx(c).centre - start);
        area += std::max(normal[2], 0.0) / 2;
      }
    }
    EXPECT_NEAR(area, red.volume(), 1e-9);
  }
}

// The section of the knife reaches far beyond each face, and only a part of it is drawn.
TEST(DividedFaces, FollowAToolThatIsLarger) {
  const Solid ball = sphere(10, {.fragments = 16});
  const Solid knife = (sphere(9, {.fragments = 12}) - cube(5)).evaluated().translated({3, 2, 1});
  const Solid both = labelled(ball - knife, {"rest"}) | labelled(ball & knife, {"piece"});
  const double piece = area_of(labelled(ball, {"ball"}) & knife, "ball");
  EXPECT_GT(piece, 1);
  EXPECT_NEAR(area_of(both, "piece"), piece, 1e-9);
  EXPECT_NEAR(area_of(both, "rest"), ball.area() - piece, 1e-9);
}

}  // namespace
}  // namespace polychain::divided_face_tests
