#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "gc/cell.h"

namespace polychain {

using Cells = std::vector<CellPtr>;

/// A sum of cells over one hyperplane table, which means their union. A Workspace makes it.
class Chain {
 public:
  /// Values that queries have derived from the point set. They refer to no table.
  struct Caches {
    Lazy<BoxTree> cell_tree;      ///< Over cells().
    Lazy<BoxTree> boundary_tree;  ///< Over the triangles or edges of the boundary.
    Lazy<bool> is_bounded;
    Lazy<double> volume;
  };

  /// \pre Each cell has an interior, and Y components only.
  Chain(int dimension, CellList cells, bool disjoint);
  Chain(int dimension, Cells cells, bool disjoint);

  [[nodiscard]] int dimension() const { return dimension_; }
  /// Whether the cells' interiors are known to be disjoint.
  [[nodiscard]] bool is_disjoint() const { return disjoint_; }
  /// The number of cells that the chain was made with in packed form. None of those is empty.
  [[nodiscard]] std::size_t packed_count() const { return packed_.size(); }
  /// All cells, of which some may be tagged or empty. The first call unpacks them.
  /// \pre Called within Workspace::use().
  [[nodiscard]] const Cells& cells() const;
  [[nodiscard]] const Caches& caches() const { return caches_; }

  // For compaction, which must not unpack anything.
  [[nodiscard]] std::span<Component> packed_components() { return packed_.items; }
  [[nodiscard]] std::span<const CellPtr> unpacked_cells() const;

 private:
  int dimension_;
  bool disjoint_;
  CellList packed_;  // Most chains of a division are only ever counted, so cells come on demand.
  Lazy<Cells> cells_;
  Caches caches_;
};

/// \pre Each cell has an interior, and Y components only.
[[nodiscard]] Cells unpack(const CellList& packed);

}  // namespace polychain
