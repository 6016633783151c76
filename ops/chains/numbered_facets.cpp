#include "ops/chains/numbered_facets.h"

#include <algorithm>
#include <utility>

#include "kernel/parallel/parallel.h"

namespace polychain {

NumberedFacets::NumberedFacets(std::vector<const CornerGraph*> graphs)
    : corners(std::move(graphs)) {
  // The number for each id. An entry is valid only if the plane is found under that number, so a
  // few cells need not clear an array as long as the table.
  thread_local std::vector<std::uint32_t> numbers;
  for (const CornerGraph* graph : corners) {
    for (const CornerGraph::Facet& facet : graph->facets) {
      const auto id = static_cast<std::size_t>(facet.component.plane());
      if (id >= numbers.size()) numbers.resize(2 * id + 1);
      std::uint32_t& number = numbers[id];
      const bool is_above = facet.component.side() == Side::Above;
      if (number >= planes.size() || planes[number].plane != facet.plane) {
        number = static_cast<std::uint32_t>(planes.size());
        planes.push_back(is_above ? facet.opposite() : facet);
      }
      half_spaces.items.push_back(2 * number + (is_above ? 1 : 0));
    }
    half_spaces.close();
  }
}

std::optional<NumberedFacets> NumberedFacets::of(const CellAlgebra& algebra, const Cells& cells) {
  std::vector<const CornerGraph*> graphs(cells.size());
  for_each_index(cells.size(), 64, [&](std::size_t i) { graphs[i] = algebra.corners(*cells[i]); });
  if (std::ranges::count(graphs, nullptr) > 0) return std::nullopt;
  return NumberedFacets(std::move(graphs));
}

}  // namespace polychain
