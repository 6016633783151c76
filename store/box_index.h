// The spatial index: a hierarchy of loose grids in one B-tree, so that it needs no extension of
// either database. A box is filed in the finest grid whose squares are larger than it, under the
// square of its lowest corner.
#pragma once

#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include <polychain/polyhedra.h>

#include "kernel/point.h"
#include "store/database.h"

namespace polychain {

/// Holds something along the first three axes. Each bound is cut off at ±`reach`, which keeps all
/// overlaps, and those of missing axes are 0.
struct IndexBox {
  static constexpr double reach = 1e300;

  Vec3 min{reach, reach, reach};
  Vec3 max{-reach, -reach, -reach};

  [[nodiscard]] static IndexBox everything() { return {IndexBox().max, IndexBox().min}; }
  [[nodiscard]] static IndexBox around(const Box& box);
  /// Everything if the solid is unbounded.
  [[nodiscard]] static IndexBox around(const Solid& solid);

  [[nodiscard]] bool is_empty() const { return min[0] > max[0]; }
  [[nodiscard]] bool meets(const IndexBox& other) const;
  void add(const IndexBox& other);
};

struct IndexEntry {
  std::int64_t item;
  IndexBox box;
};

/// The boxes of one layer: the volumes of a complex, or the solids of a dimension.
class BoxIndex {
 public:
  [[nodiscard]] static BoxIndex of_solids(Database& database, int dimension) {
    return {database, -dimension};
  }
  [[nodiscard]] static BoxIndex of_complex(Database& database, std::int64_t complex) {
    return {database, complex};
  }

  /// Empty boxes are left out.
  void insert(std::span<const IndexEntry> entries) const;
  void remove(std::span<const SqlValue> items) const;
  void clear() const;
  /// Whatever their dimensions.
  static void remove_solids(Database& database, std::span<const SqlValue> ids);

  /// Those that meet or touch a range. The search may stop once it has more than `enough`.
  [[nodiscard]] std::vector<IndexEntry> near(
      const IndexBox& range, std::size_t enough = std::numeric_limits<std::size_t>::max()) const;
  /// Those that meet or touch any of the ranges, by increasing item.
  [[nodiscard]] std::vector<IndexEntry> near_any(std::span<const IndexBox> ranges) const;

 private:
  BoxIndex(Database& database, std::int64_t layer) : database_(database), layer_(layer) {}

  Database& database_;
  std::int64_t layer_;
};

}  // namespace polychain
