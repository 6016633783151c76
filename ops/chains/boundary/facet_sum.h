#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "bsp/facets/fragments.h"
#include "ops/chains/boundary/signed_cells.h"

namespace polychain {

struct FacetOfCell {
  std::uint32_t cell;
  std::uint32_t facet;
};

/// Sums the facets in one plane after another, by clipping. Only its own thread may use it.
class FacetSum {
 public:
  FacetSum(const SignedCells& cells, FragmentWriter& writer)
      : cells_(cells), scene_(*cells.scene), writer_(writer), clipper_(scene_, writer.arena()) {}

  /// `members` are the facets of the cells below a plane, and of those above it, in their order.
  void add_plane(const std::array<std::span<const FacetOfCell>, 2>& members);

 private:
  /// A facet as a polygon, and as the half-spaces along its edges.
  struct OutlinedFacet {
    Polygon polygon;
    const std::uint32_t* half_spaces;  // As NumberedFacets gives them.
    FloatBox box;
  };

  /// A part of a facet, and the opposite facets that may still cover some of it.
  struct Remainder {
    Polygon polygon;
    std::span<std::uint32_t> facing;
  };

  [[nodiscard]] OutlinedFacet outlined(FacetOfCell member);
  [[nodiscard]] OutlinedFacet outlined(const Polygon& polygon) const;
  void add_frame(const Polygon& outer, const OutlinedFacet& hole, std::vector<OutlinedFacet>& out);
  void keep_exposed(std::size_t side);
  void keep_outside(const Remainder& whole, std::span<const OutlinedFacet> others, bool reversed);
  bool split_around(Polygon core, const OutlinedFacet& facet);

  const SignedCells& cells_;
  const Scene& scene_;
  FragmentWriter& writer_;
  Clipper clipper_;
  Arena& scratch_ = Arena::scratch();
  std::array<std::vector<OutlinedFacet>, 2> facets_;           // With the solid below, and above.
  std::vector<std::pair<std::uint32_t, std::uint32_t>> walk_;  // Points, and the facets after them.
  std::vector<std::uint32_t> near_;
  std::vector<Remainder> waiting_;
  std::vector<Polygon> parts_;
};

}  // namespace polychain
