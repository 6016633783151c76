// The method of separating axes (Gottschalk, Lin and Manocha, "OBBTree", 1996), with one triangle
// in each lane: two shapes are apart if their projections onto some axis are. Any axis makes a
// proof, so an axis needs no error bound, and only the projections do.
//
// A coordinate is at most 1, and was rounded by 2^-25. Taking it relative to a point of the other
// shape adds 2^-24, and a dot product with an axis of sum norm 1 then adds 6 * 2^-24. So a gap
// between two projections is off by less than 20 * 2^-24.
#include <bit>

#include "kernel/simd/triangle_block.h"

#define HWY_TARGET_INCLUDE "kernel/simd/triangle_block_simd.cpp"
#include "kernel/simd/each_target.h"

HWY_BEFORE_NAMESPACE();
namespace polychain::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

using Tag = hn::CappedTag<float, TriangleBlock::capacity>;
using Floats = hn::Vec<Tag>;
using Flags = hn::Mask<Tag>;

constexpr std::size_t lanes = hn::MaxLanes(Tag());
constexpr unsigned all_lanes = (1U << lanes) - 1;
constexpr float gap_error = 0x1.4p-20F;
constexpr float underflow = 0x1p-100F;

/// A vector of 3D in each lane.
struct Vectors {
  Floats x;
  Floats y;
  Floats z;
};

HWY_INLINE Floats each(float value) { return hn::Set(Tag(), value); }
HWY_INLINE Vectors each(const TriangleBlock::Point& p) {
  return {each(p[0]), each(p[1]), each(p[2])};
}
HWY_INLINE Vectors each(const TriangleBlock::Points& points, std::size_t i) {
  return {each(points[0][i]), each(points[1][i]), each(points[2][i])};
}
HWY_INLINE Vectors load(const TriangleBlock::Points& points, std::size_t first) {
  return {hn::LoadU(Tag(), &points[0][first]), hn::LoadU(Tag(), &points[1][first]),
          hn::LoadU(Tag(), &points[2][first])};
}
HWY_INLINE Vectors minus(const Vectors& a, const Vectors& b) {
  return {a.x - b.x, a.y - b.y, a.z - b.z};
}
HWY_INLINE Floats inner(const Vectors& a, const Vectors& b) {
  return a.x * b.x + a.y * b.y + a.z * b.z;
}
HWY_INLINE Vectors outer(const Vectors& a, const Vectors& b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}
HWY_INLINE Vectors magnitudes(const Vectors& a) {
  return {hn::Abs(a.x), hn::Abs(a.y), hn::Abs(a.z)};
}
HWY_INLINE Flags is_not_above(const Vectors& a, const Vectors& b) {
  return hn::And(hn::And(hn::Le(a.x, b.x), hn::Le(a.y, b.y)), hn::Le(a.z, b.z));
}
HWY_INLINE unsigned bits_of(Flags flags) {
  std::array<std::uint8_t, 8> bytes{};
  hn::StoreMaskBits(Tag(), flags, bytes.data());
  return bytes[0] | bytes[1] << 8;
}

HWY_INLINE Flags boxes_meet(const TriangleBlock& block, std::size_t first, const Vectors& low,
                            const Vectors& high) {
  return hn::And(is_not_above(load(block.lows, first), high),
                 is_not_above(low, load(block.highs, first)));
}

/// The projection of a shape onto an axis.
struct Range {
  Floats low;
  Floats high;
};

HWY_INLINE Range range_of(Floats a, Floats b, Floats c) {
  return {hn::Min(hn::Min(a, b), c), hn::Max(hn::Max(a, b), c)};
}

/// The triangles of one vector of a block, relative to a point.
struct Triangles {
  HWY_INLINE Triangles(const TriangleBlock& block, std::size_t first, const Vectors& origin)
      : a(minus(load(block.corners[0], first), origin)),
        b(minus(load(block.corners[1], first), origin)),
        c(minus(load(block.corners[2], first), origin)) {}

  [[nodiscard]] HWY_INLINE Range along(const Vectors& axis) const {
    return range_of(inner(axis, a), inner(axis, b), inner(axis, c));
  }

  Vectors a;
  Vectors b;
  Vectors c;
};

/// Those of the `open` lanes in which triangle i of `single` may meet that of `block`.
HWY_INLINE unsigned close_triangles(const TriangleBlock& single, std::size_t i,
                                    const TriangleBlock& block, std::size_t first, unsigned open) {
  const Vectors origin = each(single.corners[0], i);
  const Vectors u = minus(each(single.corners[1], i), origin);
  const Vectors v = minus(each(single.corners[2], i), origin);
  const Triangles own(block, first, origin);
  const Floats zero = each(0);
  const Floats margin = each(single.margin + block.margin + gap_error);
  const auto try_axis = [&](const Vectors& axis) HWY_ATTR {
    const Range p = own.along(axis);
    const Range q = range_of(zero, inner(axis, u), inner(axis, v));
    const Vectors size = magnitudes(axis);
    const Floats bound = margin * (size.x + size.y + size.z) + each(underflow);
    open &= ~bits_of(hn::Gt(hn::Max(p.low - q.high, q.low - p.high), bound));
  };

  const Vectors edges[] = {minus(own.b, own.a), minus(own.c, own.b), minus(own.a, own.c)};
  const Vectors other_edges[] = {u, v, minus(v, u)};
  const Vectors normal = outer(edges[0], edges[1]);
  const Vectors other_normal = outer(u, v);
  try_axis(normal);
  try_axis(other_normal);
  try_axis(outer(edges[0], u));
  if (open == 0) return 0;

  // No axis parts triangles with a common corner. Those are guessed from one projection.
  const Vectors odd = each({0.4301597F, 0.3247180F, 0.2451223F});
  const auto is_corner = [&](const Vectors& corner) HWY_ATTR {
    const Floats mark = inner(odd, corner);
    return hn::Or(hn::Eq(mark, zero),
                  hn::Or(hn::Eq(mark, inner(odd, u)), hn::Eq(mark, inner(odd, v))));
  };
  const unsigned joined =
      open & bits_of(hn::Or(is_corner(own.a), hn::Or(is_corner(own.b), is_corner(own.c))));
  open &= ~joined;

  for (const Vectors& other : other_edges) {
    if (open == 0) return joined;
    for (const Vectors& edge : edges) try_axis(outer(edge, other));
  }
  if (open == 0) return joined;
  for (const Vectors& edge : edges) try_axis(outer(normal, edge));
  for (const Vectors& edge : other_edges) try_axis(outer(other_normal, edge));
  return open | joined;
}

TriangleBlock::Mask filter_boxes(const TriangleBlock& a, const TriangleBlock& b,
                                 TriangleBlock::Pairs& pairs, float max_cosine) {
  unsigned rows = 0;
  for (std::size_t i = 0; i < a.size; ++i) {
    unsigned passed = 0;
    for (std::size_t first = 0; first < b.size; first += lanes) {
      const Floats cosine = inner(each(a.normals, i), load(b.normals, first));
      const Flags meet = boxes_meet(b, first, each(a.lows, i), each(a.highs, i));
      passed |= bits_of(hn::And(meet, hn::Lt(cosine, each(max_cosine)))) << first;
    }
    pairs[i] &= passed & b.all();
    rows |= static_cast<unsigned>(pairs[i] != 0) << i;
  }
  return rows;
}

TriangleBlock::Mask filter_triangles(const TriangleBlock& a, const TriangleBlock& b,
                                     TriangleBlock::Pairs& pairs) {
  unsigned rows = 0;
  for (std::size_t i = 0; i < a.size; ++i) rows |= static_cast<unsigned>(pairs[i] != 0) << i;
  for (unsigned rest = rows & a.triangles; rest != 0; rest &= rest - 1) {
    const int i = std::countr_zero(rest);
    for (std::size_t first = 0; first < b.size; first += lanes) {
      const unsigned open = (pairs[i] & b.triangles) >> first & all_lanes;
      if (open != 0) pairs[i] ^= (open ^ close_triangles(a, i, b, first, open)) << first;
    }
    rows ^= static_cast<unsigned>(pairs[i] == 0) << i;
  }
  return rows;
}

/// Those of the `open` lanes in which a triangle may meet a box.
HWY_INLINE unsigned triangles_at_box(const TriangleBlock& block, std::size_t first,
                                     const FloatBox& box, unsigned open) {
  const Triangles own(block, first, each({box.middle(0), box.middle(1), box.middle(2)}));
  const float margin = block.margin + gap_error;
  const Vectors reach =
      each({box.extent(0) / 2 + margin, box.extent(1) / 2 + margin, box.extent(2) / 2 + margin});
  const Floats zero = each(0);
  const auto try_axis = [&](const Vectors& axis) HWY_ATTR {
    const Range p = own.along(axis);
    const Floats bound = inner(reach, magnitudes(axis)) + each(underflow);
    open &= ~bits_of(hn::Gt(hn::Max(p.low, zero - p.high), bound));
  };
  const Vectors edges[] = {minus(own.b, own.a), minus(own.c, own.b), minus(own.a, own.c)};
  try_axis(outer(edges[0], edges[1]));
  for (const Vectors& edge : edges) {
    if (open == 0) break;
    try_axis({zero, edge.z, zero - edge.y});
    try_axis({zero - edge.z, zero, edge.x});
    try_axis({edge.y, zero - edge.x, zero});
  }
  return open;
}

TriangleBlock::Mask filter_by_box(const TriangleBlock& block, TriangleBlock::Mask shapes,
                                  const FloatBox& box) {
  unsigned close = 0;
  for (std::size_t first = 0; first < block.size; first += lanes) {
    const unsigned meet =
        shapes >> first & bits_of(boxes_meet(block, first, each(box.low), each(box.high)));
    const unsigned open = meet & block.triangles >> first;
    close |= ((meet ^ open) | (open == 0 ? 0 : triangles_at_box(block, first, box, open))) << first;
  }
  return close & block.all();
}

}  // namespace
}  // namespace polychain::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace polychain {

TriangleBlock::Mask keep_meeting_boxes(const TriangleBlock& a, const TriangleBlock& b,
                                       TriangleBlock::Pairs& pairs, float max_cosine) {
  return POLYCHAIN_DISPATCH(filter_boxes)(a, b, pairs, max_cosine);
}

TriangleBlock::Mask keep_close_triangles(const TriangleBlock& a, const TriangleBlock& b,
                                         TriangleBlock::Pairs& pairs) {
  return POLYCHAIN_DISPATCH(filter_triangles)(a, b, pairs);
}

TriangleBlock::Mask close_to_box(const TriangleBlock& block, TriangleBlock::Mask shapes,
                                 const FloatBox& box) {
  return POLYCHAIN_DISPATCH(filter_by_box)(block, shapes, box);
}

}  // namespace polychain
#endif
