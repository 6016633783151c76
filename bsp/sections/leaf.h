// Finds the boundary in a small region without splitting it any further.
#pragma once

#include "bsp/facets/fragments.h"
#include "bsp/sections/piece_contacts.h"

namespace polychain {

/// Whether a region is small enough for find_contacts() and settle_pieces().
[[nodiscard]] bool fits_in_leaf(const Region& region);

/// A piece of a mesh that another piece of the same mesh may overlap in their plane, or null.
[[nodiscard]] const Piece* overlapped_piece(const Scene& scene, const Region& region,
                                            const PieceContacts& contacts);

/// Keeps as boundary the parts of a region's pieces that have the solid on one side only.
/// \pre There is no overlapped_piece().
void settle_pieces(const Scene& scene, const Region& region, const PieceContacts& contacts,
                   FragmentWriter& fragments);

}  // namespace polychain
