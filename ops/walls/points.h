// Small helpers for exact points and planes.
#pragma once

#include <array>
#include <cstdint>
#include <unordered_map>
#include <utility>
#include <vector>

#include <polychain/number.h>

#include "kernel/geometry/point.h"

namespace polychain {

/// A point or a plane in lowest terms.
[[nodiscard]] inline ExactPoint primitive(ExactPoint row) {
  make_primitive(row);
  return row;
}

[[nodiscard]] inline Point coordinates_of(const ExactPoint& point) {
  Point coordinates;
  coordinates.reserve(3);
  for (int axis = 0; axis < 3; ++axis) coordinates.emplace_back(ratio(point[axis], point[3]));
  return coordinates;
}

/// Numbers points, or planes, in the order in which they first occur.
class RowNumbering {
 public:
  /// \pre The row is in lowest terms.
  std::uint32_t number(const ExactPoint& row) {
    const auto [entry, is_new] = numbers_.try_emplace(row, rows_.size());
    if (is_new) rows_.push_back(&entry->first);
    return entry->second;
  }

  [[nodiscard]] std::size_t size() const { return rows_.size(); }
  [[nodiscard]] const ExactPoint& operator[](std::uint32_t number) const { return *rows_[number]; }
  [[nodiscard]] std::vector<ExactPoint> rows() const {
    std::vector<ExactPoint> rows;
    rows.reserve(size());
    for (const ExactPoint* row : rows_) rows.push_back(*row);
    return rows;
  }

 private:
  struct Hash {
    std::size_t operator()(const ExactPoint& row) const {
      constexpr unsigned long prime = 4'294'967'291;
      std::uint64_t hash = 0;
      for (const Integer& value : row)
        hash = (hash + mpz_fdiv_ui(value.get_mpz_t(), prime)) * 0x9e37'79b9'7f4a'7c15;
      return hash;
    }
  };

  std::unordered_map<ExactPoint, std::uint32_t, Hash> numbers_;
  std::vector<const ExactPoint*> rows_;
};

}  // namespace polychain
