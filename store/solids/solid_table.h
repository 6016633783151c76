// Solids in the tables `solids`, `hyperplanes` and `labels`. Every function needs a transaction.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "ops/polyhedra/portable_chain.h"
#include "store/sql/box_index.h"
#include "store/sql/database.h"

namespace polychain {

/// A solid encoded for insertion into the tables.
struct SolidRows {
  /// Does all the geometry, and needs no database.
  explicit SolidRows(const NamedSolid& named);
  SolidRows() = default;

  std::string name;
  std::string attributes;
  int dimension = 0;
  std::vector<std::string> hyperplanes;  ///< As records.
  CellList cells;
  DoubleBox box;
  std::string outline;
  std::string labels;  ///< Empty if it has none.
};

/// A solid as it was read from the tables, not yet part of any space.
struct LoadedSolid {
  std::string name;
  std::string attributes;
  PortableChain chain;
  std::string labels{};

  [[nodiscard]] Solid restore(const Space& space) const;
};

/// Replaces any of the same names.
/// \pre The names differ.
void insert_solids(Database& database, std::span<const SolidRows> solids);
/// Unknown names are ignored.
void delete_solids(Database& database, std::span<const SqlValue> names);

/// \throws InputError if there is none.
[[nodiscard]] std::int64_t solid_id(Database& database, const std::string& name);
/// In any order.
[[nodiscard]] std::vector<LoadedSolid> load_solids(Database& database,
                                                   std::span<const SqlValue> ids);

/// Returns how many were deleted.
std::size_t delete_unused_hyperplanes(Database& database);

}  // namespace polychain
