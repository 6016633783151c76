// Guess and check.
//
// For the guess, each lane holds the line in which two planes meet, in Plücker coordinates. A third
// plane cuts all those lines at once, in homogeneous points, so there is no division. The pairs
// (i, j) are listed by j, which makes those that come before a third plane the start of the list.
//
// For the check, each lane holds one guess, and repeats meet() and certain_side() of
// kernel/geometry/point.h operation by operation, so that their error bounds hold.
#include <algorithm>
#include <bit>
#include <cassert>

#include "kernel/simd/simple_vertices.h"

#define HWY_TARGET_INCLUDE "kernel/simd/simple_vertices_simd.cpp"
#include "kernel/simd/each_target.h"

HWY_BEFORE_NAMESPACE();
namespace polychain::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr std::size_t max_lanes = 8;
using Doubles = hn::CappedTag<double, max_lanes>;
using Lanes = hn::Vec<Doubles>;
constexpr Doubles doubles;

/// A Vec3 in each lane.
struct Vectors {
  Lanes x;
  Lanes y;
  Lanes z;
};

HWY_INLINE Lanes all(double value) { return hn::Set(doubles, value); }
HWY_INLINE Vectors all(const Vec3& a) { return {all(a[0]), all(a[1]), all(a[2])}; }

template <class Columns>
HWY_INLINE Vectors load(const Columns& columns, std::size_t first) {
  return {hn::LoadU(doubles, &columns[0][first]), hn::LoadU(doubles, &columns[1][first]),
          hn::LoadU(doubles, &columns[2][first])};
}

HWY_INLINE Lanes dots(const Vectors& a, const Vectors& b) {
  return a.x * b.x + a.y * b.y + a.z * b.z;
}
HWY_INLINE Vectors crosses(const Vectors& a, const Vectors& b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}
HWY_INLINE Lanes sum_norms(const Vectors& a) { return hn::Abs(a.x) + hn::Abs(a.y) + hn::Abs(a.z); }
HWY_INLINE Lanes max_norms(const Vectors& a) {
  return hn::Max(hn::Max(hn::Abs(a.x), hn::Abs(a.y)), hn::Abs(a.z));
}

constexpr std::size_t pairs_among(std::size_t planes) { return planes * (planes - 1) / 2; }

/// The lines in which the planes before the last one meet.
struct Lines {
  using Column = std::array<double, pairs_among(SimpleVertices::max_planes - 1) + max_lanes>;
  std::array<Column, 3> directions;
  std::array<Column, 3> moments;
  std::array<Column, 2> planes;  // Their numbers, which are compared in the same lanes.
};

HWY_INLINE void set_lines(std::span<const ApproximatePlane> planes, Lines& lines) {
  std::size_t count = 0;
  const auto add = [&](std::size_t i, std::size_t j) {
    const ApproximatePlane& p = planes[i];
    const ApproximatePlane& q = planes[j];
    const Vec3 direction = cross(p.normal, q.normal);
    for (int axis = 0; axis < 3; ++axis) {
      lines.directions[axis][count] = direction[axis];
      lines.moments[axis][count] = q.offset * p.normal[axis] - p.offset * q.normal[axis];
    }
    lines.planes[0][count] = static_cast<double>(i);
    lines.planes[1][count++] = static_cast<double>(j);
  };
  for (std::size_t j = 1; j + 1 < planes.size(); ++j) {
    for (std::size_t i = 0; i < j; ++i) add(i, j);
  }
  while (count % hn::Lanes(doubles) != 0) add(0, 0);
}

/// A bit for each line from `first` on that meets plane k below all the other planes.
HWY_INLINE unsigned vertices_on(std::span<const ApproximatePlane> planes, const Lines& lines,
                                std::size_t first, std::size_t k) {
  const Vectors direction = load(lines.directions, first);
  const Vectors normal = all(planes[k].normal);
  const Lanes offset = all(planes[k].offset);
  const Vectors turned = crosses(load(lines.moments, first), normal);
  const Vectors point{turned.x - direction.x * offset, turned.y - direction.y * offset,
                      turned.z - direction.z * offset};
  const Lanes weight = dots(normal, direction);
  const Lanes i = hn::LoadU(doubles, &lines.planes[0][first]);
  const Lanes j = hn::LoadU(doubles, &lines.planes[1][first]);
  auto inside = hn::FirstN(doubles, pairs_among(k) - first);
  for (std::size_t other = 0; other < planes.size(); ++other) {
    if (other == k) continue;
    const Lanes number = all(static_cast<double>(other));
    const Lanes value = dots(all(planes[other].normal), point) + all(planes[other].offset) * weight;
    inside = hn::And(inside, hn::Or(hn::Lt(value * weight, hn::Zero(doubles)),
                                    hn::Or(hn::Eq(i, number), hn::Eq(j, number))));
  }
  std::array<std::uint8_t, 8> bits{};
  hn::StoreMaskBits(doubles, inside, bits.data());
  return bits[0];
}

/// Lists the triples that seem to be vertices, or returns false if they are too many.
bool guess_triples(std::span<const ApproximatePlane> planes, SimpleVertices& guess) {
  Lines lines;
  set_lines(planes, lines);
  for (std::uint32_t k = 2; k < planes.size(); ++k) {
    for (std::size_t first = 0; first < pairs_among(k); first += hn::Lanes(doubles)) {
      for (unsigned bits = vertices_on(planes, lines, first, k); bits != 0; bits &= bits - 1) {
        if (guess.count == SimpleVertices::max_count) return false;
        const std::size_t line = first + std::countr_zero(bits);
        guess.triples[guess.count++] = {static_cast<std::uint32_t>(lines.planes[0][line]),
                                        static_cast<std::uint32_t>(lines.planes[1][line]), k};
      }
    }
  }
  return true;
}

/// An ApproximatePlane in each lane.
struct Planes {
  Vectors normal;
  Lanes offset;
  Lanes normal_error;
  Lanes offset_error;
};

/// Plane k of each triple from `first` on. The last triple fills the spare lanes.
HWY_INLINE Planes gather(std::span<const ApproximatePlane> planes, const SimpleVertices& guess,
                         std::size_t first, int k) {
  std::array<std::array<double, max_lanes>, 6> columns;
  for (std::size_t lane = 0; lane < hn::Lanes(doubles); ++lane) {
    const ApproximatePlane& plane =
        planes[guess.triples[std::min(first + lane, guess.count - 1)][k]];
    for (int axis = 0; axis < 3; ++axis) columns[axis][lane] = plane.normal[axis];
    columns[3][lane] = plane.offset;
    columns[4][lane] = plane.normal_error;
    columns[5][lane] = plane.offset_error;
  }
  return {load(columns, 0), hn::LoadU(doubles, columns[3].data()),
          hn::LoadU(doubles, columns[4].data()), hn::LoadU(doubles, columns[5].data())};
}

/// Completes one vector of guesses, from `first` on, or returns false if one cannot be proven.
HWY_INLINE bool check_lanes(std::span<const ApproximatePlane> planes, SimpleVertices& guess,
                            std::size_t first) {
  const Planes own[] = {gather(planes, guess, first, 0), gather(planes, guess, first, 1),
                        gather(planes, guess, first, 2)};
  const auto& [p, q, r] = own;
  const Vectors columns[] = {crosses(q.normal, r.normal), crosses(r.normal, p.normal),
                             crosses(p.normal, q.normal)};
  const Lanes determinant = dots(p.normal, columns[0]);
  const Lanes doubt = all(2) * (p.normal_error + q.normal_error + r.normal_error);
  if (!hn::AllTrue(doubles, hn::Gt(hn::Abs(determinant), all(4) * doubt))) return false;
  const Vectors offsets{p.offset, q.offset, r.offset};
  const Vectors centre{
      hn::Neg(dots(offsets, {columns[0].x, columns[1].x, columns[2].x})) / determinant,
      hn::Neg(dots(offsets, {columns[0].y, columns[1].y, columns[2].y})) / determinant,
      hn::Neg(dots(offsets, {columns[0].z, columns[1].z, columns[2].z})) / determinant};
  const Lanes size = sum_norms(centre);
  Lanes spread = all(0);
  for (int i = 0; i < 3; ++i) {
    const Lanes residual = hn::Abs(dots(own[i].normal, centre) + own[i].offset) +
                           (own[i].normal_error * size + own[i].offset_error);
    spread = spread + residual * (max_norms(columns[i]) + doubt);
  }
  const Lanes error = spread / (hn::Abs(determinant) - all(2) * doubt) * all(slack) + all(tiny);

  Lanes open = all(0);  // The planes that are not certainly above. A point's own three cannot be.
  for (const ApproximatePlane& plane : planes) {
    const Lanes value = dots(all(plane.normal), centre) + all(plane.offset);
    const Lanes bound = error + all(plane.normal_error) * size + all(plane.offset_error);
    open = open + hn::IfThenZeroElse(hn::Lt(value, hn::Neg(bound)), all(1));
  }
  if (!hn::AllTrue(doubles, hn::And(hn::Eq(open, all(3)), hn::Lt(error, all(infinity)))))
    return false;

  std::array<std::array<double, max_lanes>, 5> out;
  const Lanes results[] = {centre.x, centre.y, centre.z, error, determinant};
  for (std::size_t i = 0; i < out.size(); ++i) hn::StoreU(results[i], doubles, out[i].data());
  for (std::size_t lane = 0; lane < std::min(hn::Lanes(doubles), guess.count - first); ++lane) {
    guess.points[first + lane] = {{out[0][lane], out[1][lane], out[2][lane]}, out[3][lane]};
    auto& triple = guess.triples[first + lane];
    const int lead = out[4][lane] < 0 ? 1 : 0;
    triple = {triple[lead], triple[1 - lead], triple[2]};
  }
  return true;
}

bool guess_and_check(std::span<const ApproximatePlane> planes, SimpleVertices& vertices) {
  if (!guess_triples(planes, vertices)) return false;
  for (std::size_t first = 0; first < vertices.count; first += hn::Lanes(doubles)) {
    if (!check_lanes(planes, vertices, first)) return false;
  }
  return true;
}

}  // namespace
}  // namespace polychain::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace polychain {

SimpleVertices find_simple_vertices(std::span<const ApproximatePlane> planes) {
  assert(planes.size() <= SimpleVertices::max_planes);
  SimpleVertices vertices;
  if (!POLYCHAIN_DISPATCH(guess_and_check)(planes, vertices)) vertices.count = 0;
  return vertices;
}

}  // namespace polychain
#endif
