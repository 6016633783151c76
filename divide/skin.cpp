#include "divide/skin.h"

#include "kernel/concatenate.h"

namespace polychain {

void SkinWriter::keep(const Polygon& polygon, bool reversed) {
  // Segments stay cut: where three cross in one point, that point is a vertex of the boundary.
  polygon.size == 2 ? fates_.lose(polygon.facet) : fates_.keep(polygon.facet, reversed);
  const Corner* corners = arena().keep_all(polygon.all()).data();
  fragments_.back().push_back({{corners, polygon.size, polygon.facet}, reversed});
}

void SkinWriter::keep(const Piece& piece, bool reversed, bool may_be_isolated) {
  if (piece.is_cut()) return keep(Polygon{piece.corners, piece.size, piece.facet}, reversed);
  fates_.keep_whole(piece.facet, reversed, may_be_isolated && piece.contact == Piece::Clear);
}

void SkinWriter::lose(std::span<const Piece> pieces) {
  for (const Piece& piece : pieces) {
    if (piece.is_cut()) lose(piece.facet);
  }
}

void SkinWriter::append(SkinWriter& later) {
  fragments_.splice(fragments_.end(), later.fragments_);
  arenas_.splice(arenas_.end(), later.arenas_);
}

void SkinWriter::finish(Skin& skin, bool inverted) {
  auto parts = map_blocks(fates_.size(), 8192, [&](std::uint32_t begin, std::uint32_t end) {
    std::vector<Fragment> whole;
    for (std::uint32_t facet = begin; facet < end; ++facet) {
      if (fates_.is_intact(facet))
        whole.push_back({{nullptr, 0, facet}, fates_.is_reversed(facet)});
    }
    return whole;
  });
  const std::size_t first = parts.size();
  std::ranges::move(fragments_, std::back_inserter(parts));
  for_each_index(parts.size() - first, 16, [&](std::size_t i) {
    std::erase_if(parts[first + i],
                  [&](const Fragment& part) { return fates_.is_intact(part.polygon.facet); });
  });
  skin.fragments = concatenate(std::move(parts));
  if (inverted) {
    for (Fragment& fragment : skin.fragments) fragment.reversed = !fragment.reversed;
  }
  const auto isolated =
      indices_where(fates_.size(), [&](std::uint32_t facet) { return fates_.is_isolated(facet); });
  skin.isolated = tabulate(isolated.size(), [&](std::size_t i) {
    return IsolatedFacet{isolated[i], fates_.is_reversed(isolated[i]) != inverted};
  });
  skin.arenas = std::move(arenas_);
}

}  // namespace polychain
