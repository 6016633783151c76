#pragma once

#include <cstddef>
#include <span>

#include "kernel/chain/h_vector.h"

namespace polychain {

/// The cells of a chain, to be written out when something needs them. Most chains that come from a
/// BSP tree are only ever asked for their boundary. Safe to share between threads.
class CellSource {
 public:
  virtual ~CellSource() = default;

  /// Takes constant time.
  [[nodiscard]] virtual bool is_empty() const = 0;
  /// Is cheaper than cells(), in time and in memory.
  [[nodiscard]] virtual std::size_t count() const = 0;
  /// Each has an interior, and Y components only, not all of them facets. May add to the table.
  [[nodiscard]] virtual CellList cells() const = 0;

  /// Whether it holds on to rows of the table. If not, no compaction concerns it.
  [[nodiscard]] virtual bool refers_to_table() const { return true; }
  /// Its components, which a compaction keeps and renumbers in place of writing out the cells. A
  /// source that refers to the table and lists none stops that table from compacting by itself.
  [[nodiscard]] virtual std::span<Component> references() const { return {}; }
};

}  // namespace polychain
