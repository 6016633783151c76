#include "gc/workspace.h"

#include <fmt/core.h>

#include <polychain/error.h>

namespace polychain {

HyperplaneTable& Workspace::table(int dimension) {
  if (dimension < 1 || dimension > max_dimension) {
    throw DimensionError(
        fmt::format("the dimension is {}, but must be from 1 to {}", dimension, max_dimension));
  }
  const std::scoped_lock lock(mutex_);
  auto& table = tables_[dimension - 1];
  if (!table) table = std::make_unique<HyperplaneTable>(dimension);
  return *table;
}

std::shared_ptr<Chain> Workspace::adopt(int dimension, CellList cells, bool disjoint) {
  return std::make_shared<Chain>(dimension, std::move(cells), disjoint);
}

}  // namespace polychain
