#include "gc/chain.h"

#include <utility>

#include "kernel/parallel.h"

namespace polychain {

Chain::Chain(int dimension, CellList cells, bool disjoint)
    : dimension_(dimension), disjoint_(disjoint), packed_(std::move(cells)) {}

Chain::Chain(int dimension, Cells cells, bool disjoint)
    : dimension_(dimension), disjoint_(disjoint) {
  cells_.get([&] { return std::move(cells); });
}

const Cells& Chain::cells() const {
  return cells_.get([&] { return unpack(packed_); });
}

std::span<const CellPtr> Chain::unpacked_cells() const {
  const Cells* cells = cells_.peek();
  return cells != nullptr ? *cells : std::span<const CellPtr>();
}

Cells unpack(const CellList& packed) {
  Cells cells(packed.size());
  for_each_index(cells.size(), 1024, [&](std::size_t i) {
    cells[i] =
        std::make_shared<Cell>(HVector(packed[i].begin(), packed[i].end()), Cell::State::Alive);
  });
  return cells;
}

}  // namespace polychain
