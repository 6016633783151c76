#pragma once

#include <cstddef>
#include <utility>

#include "kernel/h_vector.h"

namespace polychain {

/// A sum of cells over one hyperplane table, which means their union. A Workspace makes it.
class Chain {
 public:
  Chain(int dimension, CellList cells, bool disjoint)
      : dimension_(dimension), packed_(std::move(cells)), disjoint_(disjoint) {}

  [[nodiscard]] int dimension() const { return dimension_; }
  /// Whether the cells' interiors are known to be disjoint.
  [[nodiscard]] bool is_disjoint() const { return disjoint_; }
  /// The number of cells that have an interior, whether or not the collector has caught up.
  [[nodiscard]] std::size_t cell_count() const { return packed_.size(); }

 private:
  int dimension_;
  CellList packed_;
  bool disjoint_;
};

}  // namespace polychain
