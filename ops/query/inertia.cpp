// The moments of a solid are sums over the signed tetrahedra between the origin and the triangles
// of its boundary. In doubles they cancel, for a part that is thin or far away, and in rationals
// their denominators multiply. So the vertices are moved to a fine grid, and summed as integers.
//
// With a step h, that changes a second moment by less than 8 h A L^2, for the area A and the
// diameter L. No moment of inertia is below V^2 / (2 pi L), which is that of a rod of volume V. The
// step is chosen so that the first is below 2^-64 of the second.
#include <algorithm>
#include <cmath>
#include <limits>

#include <fmt/format.h>

#include <polychain/error.h>
#include <polychain/measuring.h>

#include "kernel/chain/half_space.h"
#include "kernel/parallel/parallel.h"
#include "kernel/support/job.h"
#include "ops/expression/access.h"

namespace polychain {
namespace {

using GridVertex = std::array<Integer, 3>;

/// The integrals of 1, of each coordinate, and of each product of two.
struct MomentSums {
  Integer volume;                    // Times 6.
  GridVertex first;                  // Times 24.
  std::array<GridVertex, 3> second;  // Times 120. Only the upper triangle is used.

  void add(const GridVertex& a, const GridVertex& b, const GridVertex& c) {
    thread_local Integer determinant;
    thread_local Integer term;
    thread_local GridVertex total;
    determinant = 0;
    for (int i = 0; i < 3; ++i) {
      set_product(term, b[(i + 1) % 3], c[(i + 2) % 3]);
      subtract_product(term, b[(i + 2) % 3], c[(i + 1) % 3]);
      add_product(determinant, term, a[i]);
      total[i] = a[i] + b[i], total[i] += c[i];
    }
    volume += determinant;
    for (int i = 0; i < 3; ++i) {
      add_product(first[i], determinant, total[i]);
      for (int j = i; j < 3; ++j) {
        set_product(term, total[i], total[j]);
        for (const GridVertex* corner : {&a, &b, &c}) add_product(term, (*corner)[i], (*corner)[j]);
        add_product(second[i][j], determinant, term);
      }
    }
  }

  void add(const MomentSums& other) {
    volume += other.volume;
    for (int i = 0; i < 3; ++i) {
      first[i] += other.first[i];
      for (int j = i; j < 3; ++j) second[i][j] += other.second[i][j];
    }
  }

  /// The integral of a product about the centroid, times 480 `volume`.
  [[nodiscard]] Integer central(int i, int j) const {
    return 4 * volume * second[std::min(i, j)][std::max(i, j)] - 5 * first[i] * first[j];
  }
};

MomentSums moments_on_grid(const Boundary& boundary, int bits) {
  const MemoryCharge charge(boundary.vertex_count() * (sizeof(GridVertex) + 96));
  std::vector<GridVertex> vertices(boundary.vertex_count());
  for_each_index(vertices.size(), 1024, [&](std::uint32_t v) {
    const ExactPoint& point = boundary.point(v);
    for (int axis = 0; axis < 3; ++axis) vertices[v][axis] = (point[axis] << bits) / point[3];
  });
  const std::span<const Triangle> triangles = boundary.triangles().items;
  const auto sum_of = [&](std::size_t begin, std::size_t end) {
    MomentSums sums;
    for (const auto [a, b, c] : triangles.subspan(begin, end - begin))
      sums.add(vertices[a], vertices[b], vertices[c]);
    return sums;
  };
  MomentSums all;
  for (const MomentSums& part : map_blocks(triangles.size(), 1024, sum_of)) all.add(part);
  return all;
}

double diameter_above(const Boundary& boundary) {
  IntervalBox box = IntervalBox::nothing(3);
  for (std::uint32_t v = 0; v < boundary.vertex_count(); ++v) add_point(box, boundary.approx(v));
  double length = 0;
  for (const auto& [low, high] : box.sides) length += high - low;
  return length;
}

int binary_exponent(double value) {
  return std::ilogb(std::max(value, std::numeric_limits<double>::denorm_min()));
}

}  // namespace

std::array<Vec3, 3> inertia_tensor(const Solid& solid) {
  if (solid.dimension() != 3) {
    throw DimensionError(
        fmt::format("an inertia tensor needs a 3D solid, not a {}D one", solid.dimension()));
  }
  const std::shared_ptr<const Boundary> boundary = boundary_of(solid);
  if (boundary->vertex_count() == 0) throw InputError("the empty solid has no inertia tensor");
  const double area = solid.area();
  const double diameter = diameter_above(*boundary);
  const int bits = std::max(0, 76 + binary_exponent(area) + 3 * binary_exponent(diameter) -
                                   2 * binary_exponent(solid.volume()));
  const double error = std::ldexp(8 * area * diameter * diameter, -bits);
  const MomentSums sums = moments_on_grid(*boundary, bits);
  std::array<Vec3, 3> tensor{};
  if (sgn(sums.volume) <= 0) return tensor;  // The solid is far too small for doubles.
  const Integer below = (480 * sums.volume) << 5 * bits;
  const Integer trace = sums.central(0, 0) + sums.central(1, 1) + sums.central(2, 2);
  for (int i = 0; i < 3; ++i) {
    for (int j = 0; j < 3; ++j) {
      const auto entry = nearest<double>((i == j ? 1 : 0) * trace - sums.central(i, j), below);
      tensor[i][j] = std::abs(entry) > error ? entry : 0;
    }
  }
  return tensor;
}

}  // namespace polychain
