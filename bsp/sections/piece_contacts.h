// Which pieces of a small region may touch each other.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "bsp/facets/region.h"
#include "bsp/sections/piece_table.h"

namespace polychain {

/// The plane of a piece, and the side of it that the piece's instance lies on.
struct InwardPlane {
  const Plane* plane;
  int inner_side;
};

/// The pieces of a region, numbered in the order of their operands, and the outcome of testing each
/// against all others. It lives in this thread's scratch arena.
struct PieceContacts {
  std::span<Piece> pieces;
  std::span<const InwardPlane> planes;
  std::span<const PieceSet> of_operand;
  /// For each piece. Here `near` holds those that may touch it, apart from the neighbours that are
  /// known to meet it in its edges and vertices only. The other two sets mean nothing within an
  /// operand.
  std::span<const TableRow> rows;
  std::size_t count;  ///< Of the members of all `near` sets.
};

/// \pre The region has at most max_table_pieces pieces.
[[nodiscard]] PieceContacts find_contacts(const Scene& scene, const Region& region);

}  // namespace polychain
