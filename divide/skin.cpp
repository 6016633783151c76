#include "divide/skin.h"

#include <utility>

#include "kernel/concatenate.h"

namespace polychain {

void SkinWriter::keep(const Polygon& polygon, bool reversed) {
  // A segment is never put together again: three may cross in one point, which is a vertex then.
  if (polygon.size == 2) lose(polygon.facet);
  fates_.keep(polygon.facet, reversed);
  has_kept_[reversed ? 1 : 0] = true;
  const Corner* copy = corners_.keep_all(polygon.all()).data();
  fragments_.back().push_back({{copy, polygon.size, polygon.facet}, reversed});
}

Polygon SkinWriter::keep(const Piece& piece, bool reversed, bool may_be_isolated) {
  if (piece.is_cut()) {
    keep(Polygon{piece.corners, piece.size, piece.facet}, reversed);
    return fragments_.back().back().polygon;
  }
  has_kept_[reversed ? 1 : 0] = true;
  fates_.keep_whole(piece.facet, reversed, may_be_isolated && piece.contact == Piece::Clear);
  return {nullptr, 0, piece.facet};
}

void SkinWriter::lose(std::uint32_t facet) {
  has_lost_ = true;
  fates_.lose(facet);
}

void SkinWriter::lose(std::span<const Piece> pieces) {
  for (const Piece& piece : pieces) {
    has_lost_ = true;
    if (piece.is_cut()) fates_.lose(piece.facet);
  }
}

void SkinWriter::watch() {
  watch_ = {fragments_.back().size(), corners_.mark()};
  has_kept_ = {};
  has_lost_ = false;
}

void SkinWriter::put_together(std::span<const Piece> pieces) {
  const Watch start = *std::exchange(watch_, std::nullopt);
  if (has_lost_ || has_kept_[0] == has_kept_[1]) return;
  fragments_.back().resize(start.fragments);
  corners_.rewind(start.corners);
  const bool reversed = has_kept_[1];
  for (const Piece& piece : pieces) keep(piece, reversed);
}

void SkinWriter::append(SkinWriter& later) {
  fragments_.splice(fragments_.end(), later.fragments_);
}

void SkinWriter::finish(bool inverted) {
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
  skin_.fragments = concatenate(std::move(parts));
  if (inverted) {
    for (Fragment& fragment : skin_.fragments) fragment.reversed = !fragment.reversed;
  }
  const auto isolated =
      indices_where(fates_.size(), [&](std::uint32_t facet) { return fates_.is_isolated(facet); });
  skin_.isolated = tabulate(isolated.size(), [&](std::size_t i) {
    return IsolatedFacet{isolated[i], fates_.is_reversed(isolated[i]) != inverted};
  });
}

}  // namespace polychain
