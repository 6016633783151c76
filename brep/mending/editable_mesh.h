#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "brep/crossings/pair_tree.h"
#include "brep/mending/allowance.h"
#include "brep/mending/wall.h"
#include "kernel/support/jagged_array.h"
#include "kernel/surface/surface.h"

namespace polychain {

/// Takes the place of a triangle that is no longer part of its mesh.
inline constexpr Triangle no_triangle{no_index, no_index, no_index};

/// A closed mesh under repair, which need not be a manifold.
///
/// The mesh is a signed sum of triangles, and each edit maps closed sums to closed sums: a triangle
/// that repeats a vertex is nothing, and two opposite ones cancel. A triangle never changes; it is
/// removed, and others are added under new numbers. Edits are tentative until commit().
///
/// It may also be the walls of several bodies, each of which is closed. Two triangles that come to
/// coincide then become one wall, between the bodies on their far sides.
///
/// Each triangle knows a bound on its drift: how far any of its points is from the mesh as it was.
class EditableMesh {
 public:
  /// Some triangles of `mesh` may be no_triangle. Without `walls`, all bound one solid.
  /// \param boxes Around at least all others, in the BoxFrame of all vertices. It must stay alive.
  EditableMesh(Mesh mesh, const PairTree& boxes, const Allowance& allowance,
               std::vector<Wall> walls = {});

  [[nodiscard]] const Allowance& allowance() const { return allowance_; }
  [[nodiscard]] const std::vector<Vec3>& vertices() const { return mesh_.vertices; }
  /// The number of triangles, including the removed ones.
  [[nodiscard]] std::uint32_t size() const { return mesh_.triangles.size(); }
  /// Triangles from this number on were added.
  [[nodiscard]] std::uint32_t original_size() const { return original_size_; }
  [[nodiscard]] bool is_alive(std::uint32_t t) const { return is_alive_[t] != 0; }
  [[nodiscard]] Triangle triangle(std::uint32_t t) const { return mesh_.triangles[t]; }
  [[nodiscard]] TrianglePoints points(std::uint32_t t) const {
    return points_of(mesh_.vertices, mesh_.triangles[t]);
  }
  [[nodiscard]] Wall wall(std::uint32_t t) const { return walls_[t]; }
  [[nodiscard]] double drift(std::uint32_t t) const { return drift_of(t).bound(); }

  /// The living triangles at a vertex, and on an edge.
  [[nodiscard]] std::vector<std::uint32_t> star(std::uint32_t v) const;
  [[nodiscard]] std::vector<std::uint32_t> on_edge(std::uint32_t a, std::uint32_t b) const;

  /// Whether `test(other)` holds for a living, committed triangle that may be within `margin` of
  /// `t`. Some that only share a vertex with it are left out.
  template <class Test>
  bool any_near(std::uint32_t t, double margin, const Test& test) const {
    // The units are for the decimal reading.
    const PairTree::Query query{mesh_, triangle(t), box_at(t, margin),
                                margin + 2 * allowance_.unit};
    const auto test_living = [&](std::uint32_t other) {
      return other != t && is_alive(other) && test(other);
    };
    const auto test_item = [&](const PairTree::Item& item) {
      return item.box.meets(query.box) && test_living(item.id);
    };
    return std::ranges::any_of(latest_, test_item) || added_.any_near(query, test_living) ||
           originals_.any_near(query, test_living);
  }
  [[nodiscard]] FloatBox box_at(std::uint32_t t, double margin = 0) const {
    return frame_(DoubleBox::around(points(t)), margin);
  }

  /// Adds a vertex at the nearest point that can be stored.
  std::uint32_t add_vertex(const Vec3& point);
  /// Puts the vertex `to` in the place of `from`.
  void merge(std::uint32_t from, std::uint32_t to);
  /// Makes every triangle on the edge a b go by way of v.
  void split_edge(std::uint32_t a, std::uint32_t b, std::uint32_t v);
  void split_triangle(std::uint32_t t, std::uint32_t v);
  /// Removes triangles, and returns their greatest drift. The caller has to close the hole.
  double remove(std::span<const std::uint32_t> triangles);
  void add(const Triangle& triangle, double drift, Wall wall) {
    add({triangle, {{}, drift}, wall});
  }

  /// The committed triangles that the present edit has removed.
  [[nodiscard]] std::span<const std::uint32_t> removed() const { return removed_; }
  /// The triangles from this number on belong to the present edit.
  [[nodiscard]] std::uint32_t committed_size() const { return committed_size_; }
  /// Whether no triangle of the present edit has drifted farther than `limit`.
  [[nodiscard]] bool is_within(double limit) const;
  void commit();
  void roll_back();
  /// Commits the present edit if it is within `limit`, and otherwise rolls it back.
  bool commit_if_within(double limit);

  /// The mesh, with no_triangle for each that was removed.
  [[nodiscard]] Mesh release() &&;

 private:
  /// Taking the offsets from the corners gives a triangle within `slack` of the original mesh.
  struct Drift {
    std::array<Vec3, 3> offsets{};
    double slack = 0;

    [[nodiscard]] double bound() const;
  };
  struct Piece {
    Triangle triangle;
    Drift drift;
    Wall wall;
  };

  [[nodiscard]] Drift drift_of(std::uint32_t t) const;
  /// A copy of `t` with v in the place of its vertex `old`, at that offset.
  [[nodiscard]] Piece piece_of(std::uint32_t t, std::uint32_t old, std::uint32_t v,
                               const Vec3& offset) const;
  [[nodiscard]] Vec3 offset_at(std::uint32_t t, std::uint32_t v) const;
  void replace(std::span<const std::uint32_t> triangles, std::span<const Piece> pieces);
  void add(Piece piece);
  [[nodiscard]] std::span<const std::uint32_t> original_star(std::uint32_t v) const;
  template <class Visit>
  void for_each_at(std::uint32_t v, const Visit& visit) const;

  Mesh mesh_;
  Allowance allowance_;
  MemoryCharge charge_;
  std::uint32_t original_size_;
  std::vector<std::uint8_t> is_alive_;
  std::vector<Wall> walls_;
  std::vector<Drift> drifts_;  // Of the added triangles.

  // A repair visits few vertices, so their stars are found on first use.
  mutable JaggedArray<std::uint32_t> original_stars_;
  mutable std::vector<std::uint32_t> star_numbers_;  // By original vertex; no_index until then.
  // The corners of added triangles, three to each, are linked in a list for each vertex.
  std::vector<std::uint32_t> latest_corner_;
  std::vector<std::uint32_t> earlier_corner_;

  BoxFrame frame_;
  const PairTree& originals_;
  PairTree added_;
  std::vector<PairTree::Item> latest_;  // Committed since added_ was built.

  std::uint32_t committed_size_;
  std::size_t committed_vertices_;
  std::vector<std::uint32_t> removed_;
};

}  // namespace polychain
