#include "bsp/facets/fragments.h"

#include <cassert>
#include <optional>
#include <utility>

#include "kernel/parallel/concatenate.h"

namespace polychain {

void FragmentWriter::keep(const Polygon& polygon, bool reversed) {
  assert(polygon.size >= 2);
  // A split segment is never rejoined: three may cross in one point, which must then be a vertex.
  if (polygon.size == 2) lose(polygon.facet);
  status_.keep(polygon.facet, reversed);
  const Corner* copy = corners_.keep_all(polygon.all()).data();
  polygons_.back().push_back({{copy, polygon.size, polygon.facet}, reversed});
}

void FragmentWriter::keep(const Piece& piece, bool reversed, bool may_be_isolated) {
  if (piece.is_split()) return keep(Polygon{piece.corners, piece.size, piece.facet}, reversed);
  status_.keep_whole(piece.facet, reversed, may_be_isolated && piece.contact == Piece::Clear);
}

void FragmentWriter::fork(std::size_t count,
                          const std::function<void(std::size_t, FragmentWriter&)>& task) {
  std::vector<std::optional<FragmentWriter>> writers(count);
  run_tasks(count, [&](std::size_t i) { task(i, writers[i].emplace(fragments_, status_)); });
  for (std::optional<FragmentWriter>& writer : writers) append(*writer);
}

void FragmentWriter::append(FragmentWriter& later) {
  polygons_.splice(polygons_.end(), later.polygons_);
}

void FragmentWriter::finish(bool inverted) {
  // An intact facet is written whole, and its parts are dropped.
  auto parts = map_blocks(status_.size(), 8192, [&](std::uint32_t begin, std::uint32_t end) {
    std::vector<Fragment> whole;
    for (std::uint32_t facet = begin; facet < end; ++facet) {
      if (status_.is_intact(facet))
        whole.push_back({{nullptr, 0, facet}, status_.is_reversed(facet)});
    }
    return whole;
  });
  const std::size_t first = parts.size();
  std::ranges::move(polygons_, std::back_inserter(parts));
  for_each_index(parts.size() - first, 16, [&](std::size_t i) {
    std::erase_if(parts[first + i],
                  [&](const Fragment& part) { return status_.is_intact(part.polygon.facet); });
  });
  fragments_.polygons = concatenate(std::move(parts));
  if (inverted) {
    for (Fragment& fragment : fragments_.polygons) fragment.reversed = !fragment.reversed;
  }
  const auto isolated = indices_where(
      status_.size(), [&](std::uint32_t facet) { return status_.is_isolated(facet); });
  fragments_.isolated = tabulate(isolated.size(), [&](std::size_t i) {
    return IsolatedFacet{isolated[i], 0, status_.is_reversed(isolated[i]) != inverted};
  });
}

}  // namespace polychain
