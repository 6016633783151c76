// Each lane holds one plane, and finds its lowest and its highest value over the corners.
#include "bsp/sections/piece_table.h"

#define HWY_TARGET_INCLUDE "bsp/sections/piece_table_simd.cpp"
#include "kernel/simd/each_target.h"

HWY_BEFORE_NAMESPACE();
namespace polychain::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Floats = hn::CappedTag<float, 16>;

HWY_INLINE std::uint64_t bits_of(hn::Mask<Floats> mask) {
  static_assert(std::endian::native == std::endian::little);
  std::uint64_t bits = 0;
  hn::StoreMaskBits(Floats(), mask, reinterpret_cast<std::uint8_t*>(&bits));
  return bits;
}

void test_lanes(const PieceTable& table, std::span<const TablePolygon> polygons,
                std::size_t skip_begin, std::size_t skip_end, TableRow* rows) {
  const Floats d;
  std::fill_n(rows, polygons.size(), TableRow{});
  for (std::size_t i = 0; i < table.size; i += hn::Lanes(d)) {
    if (skip_begin <= i && i + hn::Lanes(d) <= skip_end) continue;
    const auto x = hn::Load(d, &table.normal[0][i]);
    const auto y = hn::Load(d, &table.normal[1][i]);
    const auto z = hn::Load(d, &table.normal[2][i]);
    const auto offset = hn::Load(d, &table.offset[i]);
    const auto word = i < 64 ? &PieceSet::low : &PieceSet::high;
    for (std::size_t j = 0; j < polygons.size(); ++j) {
      const TablePolygon& polygon = polygons[j];
      auto lowest = hn::Set(d, HUGE_VALF);
      auto highest = hn::Set(d, -HUGE_VALF);
      for (const std::array<float, 3>& p : polygon.corners) {
        const auto value =
            hn::Add(hn::Add(hn::Mul(x, hn::Set(d, p[0])), hn::Mul(y, hn::Set(d, p[1]))),
                    hn::Mul(z, hn::Set(d, p[2])));
        lowest = hn::Min(lowest, value);
        highest = hn::Max(highest, value);
      }
      const auto error = hn::Add(hn::Load(d, &table.error[i]), hn::Set(d, polygon.error));
      const std::uint64_t outside = bits_of(hn::Gt(hn::Add(lowest, offset), error));
      const std::uint64_t inside = bits_of(hn::Lt(hn::Add(highest, offset), hn::Neg(error)));
      auto overlap = hn::FirstN(d, hn::Lanes(d));
      for (int axis = 0; axis < 3; ++axis) {
        const auto low = hn::Load(d, &table.low[axis][i]);
        const auto high = hn::Load(d, &table.high[axis][i]);
        overlap = hn::And(overlap, hn::And(hn::Le(low, hn::Set(d, polygon.box.high[axis])),
                                           hn::Le(hn::Set(d, polygon.box.low[axis]), high)));
      }
      rows[j].outside.*word |= outside << i % 64;
      rows[j].inside.*word |= inside << i % 64;
      rows[j].near.*word |= (bits_of(overlap) & ~(outside | inside)) << i % 64;
    }
  }
}

}  // namespace
}  // namespace polychain::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace polychain {

void test_against(const PieceTable& table, std::span<const TablePolygon> polygons,
                  std::size_t skip_begin, std::size_t skip_end, TableRow* rows) {
  POLYCHAIN_DISPATCH(test_lanes)(table, polygons, skip_begin, skip_end, rows);
}

}  // namespace polychain
#endif
