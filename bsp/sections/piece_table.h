// The pieces of a small region, laid out for vector instructions, and filtered tests of one polygon
// against all of them at once.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>

#include "kernel/geometry/float_box.h"

namespace polychain {

inline constexpr std::size_t max_table_pieces = 128;

/// A set of the pieces of a table. A loop over it visits their numbers in increasing order.
struct PieceSet {
  std::uint64_t low = 0;
  std::uint64_t high = 0;

  [[nodiscard]] static PieceSet below(std::size_t end) {
    const __uint128_t bits = end == 0 ? 0 : ~__uint128_t{0} >> (max_table_pieces - end);
    return {static_cast<std::uint64_t>(bits), static_cast<std::uint64_t>(bits >> 64)};
  }

  void add_if(bool condition, std::size_t i) {
    const std::uint64_t bit = static_cast<std::uint64_t>(condition) << i % 64;
    const std::uint64_t is_high = -(i / 64);
    low |= bit & ~is_high;
    high |= bit & is_high;
  }
  [[nodiscard]] bool has(std::size_t i) const { return ((i < 64 ? low : high) >> i % 64) % 2 == 1; }
  [[nodiscard]] bool empty() const { return (low | high) == 0; }

  friend PieceSet operator&(PieceSet a, PieceSet b) { return {a.low & b.low, a.high & b.high}; }
  friend PieceSet operator|(PieceSet a, PieceSet b) { return {a.low | b.low, a.high | b.high}; }
  friend PieceSet operator~(PieceSet a) { return {~a.low, ~a.high}; }

  class Iterator {
   public:
    explicit Iterator(__uint128_t rest) : rest_(rest) {}
    std::size_t operator*() const {
      const auto first = static_cast<std::uint64_t>(rest_);
      const auto word = first != 0 ? first : static_cast<std::uint64_t>(rest_ >> 64);
      return std::countr_zero(word) + (first != 0 ? 0 : 64);
    }
    void operator++() { rest_ &= rest_ - 1; }
    bool operator==(const Iterator&) const = default;

   private:
    __uint128_t rest_;
  };
  [[nodiscard]] Iterator begin() const { return Iterator(__uint128_t{high} << 64 | low); }
  [[nodiscard]] static Iterator end() { return Iterator(0); }
};

/// Each piece's box, and its plane in single precision, with the outside above it. Planes and
/// corners are relative to a point near the pieces. The entries after the last piece, up to a
/// multiple of 16, must be set to something.
struct PieceTable {
  using Column = std::array<float, max_table_pieces>;

  alignas(64) std::array<Column, 3> low;
  std::array<Column, 3> high;
  std::array<Column, 3> normal;
  Column offset;
  Column error;  ///< Bounds the error of a plane's value at any corner, but for the corner's own.
  std::size_t size;
};

/// A polygon in the coordinates of a table.
struct TablePolygon {
  std::span<const std::array<float, 3>> corners;
  float error;  ///< Of the corners.
  FloatBox box;
};

/// What the filters show of a polygon and the pieces of a table.
struct TableRow {
  PieceSet outside;  ///< It lies strictly above their planes,
  PieceSet inside;   ///< or strictly below,
  PieceSet near;     ///< or neither is shown, and the boxes meet.
};

/// Tests each polygon against all pieces, but for those from `skip_begin` to before `skip_end`.
/// Their bits, and those after the last piece, may have any value.
void test_against(const PieceTable& table, std::span<const TablePolygon> polygons,
                  std::size_t skip_begin, std::size_t skip_end, TableRow* rows);

}  // namespace polychain
