// H-vectors as bit sets over rows that are numbered locally, and Table 4.3 on those.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "kernel/chain/h_vector.h"

namespace polychain {

/// Numbers the rows of some components, from 1. All other rows share the number 0.
class LocalRows {
 public:
  explicit LocalRows(std::span<const Component> components);

  [[nodiscard]] std::uint32_t number_of(PlaneId plane) const { return slots_[find(plane)].number; }
  /// The 64-bit words in a set of these rows. They fill whole vectors of any width.
  [[nodiscard]] std::size_t words() const { return (count_ / 512 + 1) * 8; }

 private:
  struct Slot {
    PlaneId plane{};
    std::uint32_t number = 0;  // 0 if the slot is free.
  };

  [[nodiscard]] std::size_t find(PlaneId plane) const {
    std::size_t i = static_cast<std::uint64_t>(plane) * 0x9e37'79b9'7f4a'7c15 >> shift_;
    while (slots_[i].number != 0 && slots_[i].plane != plane) i = (i + 1) & (slots_.size() - 1);
    return i;
  }

  std::vector<Slot> slots_;  // A hash table with linear probing.
  int shift_;
  std::uint32_t count_ = 0;
};

/// One bit for each of some LocalRows.
struct RowSet {
  std::vector<std::uint64_t> words;

  [[nodiscard]] bool contains(std::uint32_t row) const {
    return (words[row / 64] >> (row % 64)) % 2 == 1;
  }
};

/// An h-vector as four sets of rows, one after another: those with the sign -, those with +, those
/// with Y, and those with I. Row 0 has the flags of all rows that are not numbered, together.
struct FlagSets {
  std::vector<std::uint64_t> words;

  void assign(const LocalRows& rows, std::span<const Component> components);
};

/// Table 4.3 for all rows at once: the mark that intersect() gives for the two h-vectors. Unless
/// they are separated, `supporting` becomes the set of the product's Y components.
/// \pre Both are over the same LocalRows, which number all rows of p.
[[nodiscard]] ProductMark intersect(const FlagSets& p, const FlagSets& q, RowSet& supporting);

}  // namespace polychain
