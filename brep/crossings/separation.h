// Filters that prove triangles apart, in doubles. Where one answers false, nothing is known.
#pragma once

#include <optional>
#include <span>

#include "brep/crossings/pair_tree.h"
#include "brep/crossings/spacing.h"

namespace polychain {

/// Whether every point of `p` is farther than `distance` from every point of `q`.
/// Rounding in doubles may shorten that by 2^-49 of their size together.
[[nodiscard]] bool are_farther_than(const TrianglePoints& p, const TrianglePoints& q,
                                    double distance);

// The next three hold for any points that round to the given vertices: the exact ones, the binary
// values, and their shortest decimals.

[[nodiscard]] bool certainly_has_area(const TrianglePoints& p, Precision precision);

/// Whether two triangles meet at most in a vertex or an edge that they share.
[[nodiscard]] bool are_certainly_apart(std::span<const Vec3> vertices, const Triangle& s,
                                       const Triangle& t, Precision precision);

/// The same for an edge, which may be one vertex, and a triangle that does not have all of it.
[[nodiscard]] bool is_certainly_clear(std::span<const Vec3> vertices, const Edge& edge,
                                      const Triangle& s, Precision precision);

/// Two sets of long triangles side by side, as in a slanted cylinder or a fan. All their boxes
/// meet, so a search would try each pair, where one plane can part the sets at once.
class Bundles {
 public:
  /// Nothing, unless the triangles of two different nodes look like that.
  [[nodiscard]] static std::optional<Bundles> of(const Mesh& mesh, const PairTree& tree,
                                                 const PairTree::Node& a, const PairTree::Node& b) {
    const auto is_bundle = [&](const PairTree::Node& node) {
      return node.size() >= 64 && node.box.girth() < 2 * tree.items(node)[0].box.girth();
    };
    if (&a == &b || !is_bundle(a) || !is_bundle(b)) return std::nullopt;
    return Bundles(mesh, tree.items(a), tree.items(b));
  }

  /// The vertex around which they seem to be two fans.
  [[nodiscard]] std::optional<std::uint32_t> hub() const { return hub_; }
  /// Whether a plane has one on each side, and no vertex but the hub within `margin` of it.
  /// \pre The margin is at least the spacing of the coordinates.
  [[nodiscard]] bool are_apart(double margin) const;

 private:
  using Items = std::span<const PairTree::Item>;

  Bundles(const Mesh& mesh, Items first, Items second);

  const Mesh& mesh_;
  Items first_;
  Items second_;
  std::optional<std::uint32_t> hub_;
};

}  // namespace polychain
