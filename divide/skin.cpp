#include "divide/skin.h"

namespace polychain {

std::vector<Fragment> Fates::mend(const std::list<std::vector<Fragment>>& fragments) {
  constexpr std::uint8_t mended = 8;
  std::size_t count = 0;
  for (const auto& part : fragments) count += part.size();
  std::vector<Fragment> result;
  result.reserve(count);
  for (const auto& part : fragments) {
    for (const Fragment& fragment : part) {
      std::uint8_t& fate = fates_[fragment.polygon.facet];
      if (fate == forward || fate == backward) {
        result.push_back({{nullptr, 0, fragment.polygon.facet}, fragment.reversed});
        fate = mended;
      } else if (fate != mended) {
        result.push_back(fragment);
      }
    }
  }
  return result;
}

void SkinWriter::keep(const Polygon& polygon, bool reversed) {
  // Segments stay cut: where three cross in one point, that point is a vertex of the boundary.
  polygon.size == 2 ? fates_.lose(polygon.facet) : fates_.keep(polygon.facet, reversed);
  const Corner* corners = arena().keep_all(polygon.all()).data();
  fragments_.back().push_back({{corners, polygon.size, polygon.facet}, reversed});
}

void SkinWriter::keep(const Piece& piece, bool reversed) {
  if (piece.is_cut()) return keep(Polygon{piece.corners, piece.size, piece.facet}, reversed);
  fragments_.back().push_back({{nullptr, 0, piece.facet}, reversed, piece.contact == Piece::Clear});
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

void SkinWriter::finish(Skin& skin) {
  skin.fragments = fates_.mend(fragments_);
  skin.arenas = std::move(arenas_);
}

}  // namespace polychain
