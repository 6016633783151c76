// A scanline rasteriser with a depth buffer, supersampled for anti-aliasing. Bands of rows are
// drawn in parallel. Outlines and creases are then found in image space, between neighbouring
// samples, so hidden edges never show.
#include "io/render/picture.h"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <utility>

#include "kernel/geometry/double_box.h"
#include "kernel/numeric/irrational.h"
#include "kernel/support/jagged_array.h"

namespace polychain {
namespace {

constexpr int samples_per_pixel = 3;  ///< Along each axis.
constexpr int band_height = 32;       ///< In pixels.
constexpr int line_reach = 2;         ///< An edge darkens the samples this near to it.
constexpr double filled_share = 0.92;
constexpr double crease_cosine = 0.9;  ///< Facets that meet at more than 26 degrees have an edge.
constexpr Vec3 paper{255, 255, 255};
constexpr Vec3 ink{28, 34, 44};

/// A triangle that faces the viewer. Its x runs right, y down and z towards the viewer, in samples.
struct Facet {
  std::array<Vec3, 3> corners;
  Vec3 normal;
  Vec3 colour;
  std::uint32_t object;

  /// How z changes with x (axis 0) or y (axis 1).
  [[nodiscard]] double slope(int axis) const { return -normal[axis] / normal[2]; }
};

/// The sine and cosine, the same on every platform.
std::pair<double, double> sin_cos(double degrees) {
  const Direction turn = direction(Rational(degrees));
  return {std::ldexp(turn.sin.get_d(), -trig_bits), std::ldexp(turn.cos.get_d(), -trig_bits)};
}

/// Moves the vertices to where they are in the picture, which they then just about fill.
void project(std::vector<Mesh>& objects, const Camera& camera) {
  const auto [sin_a, cos_a] = sin_cos(camera.azimuth);
  const auto [sin_e, cos_e] = sin_cos(camera.elevation);
  const Vec3 right{cos_a, sin_a, 0};
  const Vec3 near{sin_a * cos_e, -cos_a * cos_e, sin_e};
  const Vec3 down = cross(right, near);
  const Vec3 origin = objects.front().vertices.front();
  DoubleBox box;
  for (Mesh& mesh : objects) {
    for (Vec3& v : mesh.vertices) {
      v = {dot(v - origin, right), dot(v - origin, down), dot(v - origin, near)};
    }
    box.add(DoubleBox::around(mesh.vertices));
  }
  const Vec3 canvas{1.0 * samples_per_pixel * camera.width, 1.0 * samples_per_pixel * camera.height,
                    0};
  const Vec3 size = box.high - box.low;
  const double scale = filled_share / std::max(size[0] / canvas[0], size[1] / canvas[1]);
  for (Mesh& mesh : objects) {
    for (Vec3& v : mesh.vertices) {
      for (int i = 0; i < 3; ++i) v[i] = (v[i] - box.low[i] - size[i] / 2) * scale + canvas[i] / 2;
    }
  }
}

/// A key light from the upper left, and a weak one at the eye.
Vec3 shaded(const Colour& colour, const Vec3& normal) {
  constexpr Vec3 key{-0.42, -0.72, 0.55};
  const double light = 0.40 + 0.52 * std::max(0.0, dot(normal, key)) + 0.22 * normal[2];
  const auto channel = [&](int i) { return std::min(255.0, light * colour[i]); };
  return {channel(0), channel(1), channel(2)};
}

std::vector<Facet> front_facets(const std::vector<Mesh>& objects,
                                std::span<const std::vector<Colour>> colours) {
  std::vector<Facet> facets;
  for (std::uint32_t i = 0; i < objects.size(); ++i) {
    const Mesh& mesh = objects[i];
    for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
      const auto [a, b, c] = mesh.triangles[t];
      // With y downwards the axes are left-handed, which reverses every triangle.
      const Vec3 normal = unit_normal(mesh, {a, c, b});
      if (!(normal[2] > 0)) continue;
      facets.push_back({{mesh.vertices[a], mesh.vertices[c], mesh.vertices[b]},
                        normal,
                        shaded(colours.empty() ? object_colour(i) : colours[i][t], normal),
                        i});
    }
  }
  return facets;
}

/// The first sample whose centre is at or beyond `position`, within [low, high].
int first_sample(double position, int low, int high) {
  return static_cast<int>(std::clamp<double>(std::ceil(position - 0.5), low, high));
}

std::pair<int, int> rows_of(const Facet& facet, int low, int high) {
  const auto [top, bottom] =
      std::minmax({facet.corners[0][1], facet.corners[1][1], facet.corners[2][1]});
  return {first_sample(top, low, high), first_sample(bottom, low, high)};
}

/// The samples of some rows of the picture.
class Band {
 public:
  Band(int width, int top, int bottom)
      : width_(width),
        top_(top),
        bottom_(bottom),
        samples_(static_cast<std::size_t>(width) * (bottom - top)) {}

  void draw(const Facet& facet) {
    const Vec3& base = facet.corners[0];
    const auto [far, near] = std::minmax({base[2], facet.corners[1][2], facet.corners[2][2]});
    const double slope_x = facet.slope(0);
    const double slope_y = facet.slope(1);
    const auto [top, bottom] = rows_of(facet, top_, bottom_);
    for (int y = top; y < bottom; ++y) {
      const auto [left, right] = span_of(facet, y + 0.5);
      const double z_at_zero = base[2] + slope_y * (y + 0.5 - base[1]) + slope_x * (0.5 - base[0]);
      for (int x = left; x < right; ++x) {
        const auto z = static_cast<float>(std::clamp(z_at_zero + slope_x * x, far, near));
        Sample& sample = at(x, y);
        if (sample.facet == nullptr || z > sample.z) sample = {&facet, z};
      }
    }
  }

  void mark_edges() {
    for (int y = top_; y + 1 < bottom_; ++y) {
      for (int x = 0; x + 1 < width_; ++x) {
        if (is_edge(at(x, y), at(x + 1, y), 0) || is_edge(at(x, y), at(x, y + 1), 1)) stamp(x, y);
      }
    }
  }

  [[nodiscard]] Colour pixel(int column, int row) {
    Vec3 sum{};
    for (int y = samples_per_pixel * row; y < samples_per_pixel * (row + 1); ++y) {
      for (int x = samples_per_pixel * column; x < samples_per_pixel * (column + 1); ++x) {
        const Sample& sample = at(x, y);
        const Vec3& colour = sample.is_inked ? ink : sample.facet ? sample.facet->colour : paper;
        for (int i = 0; i < 3; ++i) sum[i] += colour[i];
      }
    }
    const auto mean = [&](int i) {
      return static_cast<std::uint8_t>(sum[i] / (samples_per_pixel * samples_per_pixel));
    };
    return {mean(0), mean(1), mean(2)};
  }

 private:
  struct Sample {
    const Facet* facet = nullptr;
    float z = 0;
    bool is_inked = false;
  };

  Sample& at(int x, int y) { return samples_[static_cast<std::size_t>(y - top_) * width_ + x]; }

  /// The samples of a row that a facet covers. Both facets of an edge compute the same crossing.
  [[nodiscard]] std::pair<int, int> span_of(const Facet& facet, double y) const {
    double left = infinity;
    double right = -infinity;
    for (int i = 0; i < 3; ++i) {
      const auto [a, b] = std::minmax(facet.corners[i], facet.corners[(i + 1) % 3],
                                      [](const Vec3& p, const Vec3& q) { return p[1] < q[1]; });
      if (y < a[1] || y >= b[1]) continue;
      const double x = a[0] + (b[0] - a[0]) * (y - a[1]) / (b[1] - a[1]);
      left = std::min(left, x);
      right = std::max(right, x);
    }
    return {first_sample(left, 0, width_), first_sample(right, 0, width_)};
  }

  /// Whether there is an outline, a crease or a step between two samples along an axis.
  static bool is_edge(const Sample& a, const Sample& b, int axis) {
    if (a.facet == b.facet) return false;
    if (a.facet == nullptr || b.facet == nullptr || a.facet->object != b.facet->object) return true;
    if (dot(a.facet->normal, b.facet->normal) < crease_cosine) return true;
    // Where two facets meet, the change of depth lies between their slopes.
    const auto [low, high] = std::minmax({a.facet->slope(axis), b.facet->slope(axis)});
    constexpr double margin = 2;
    return b.z - a.z < low - margin || b.z - a.z > high + margin;
  }

  /// Inks a disc around the lower right corner of a sample.
  void stamp(int x, int y) {
    for (int v = std::max(top_, y + 1 - line_reach); v < std::min(bottom_, y + 1 + line_reach);
         ++v) {
      const int reach = v == y || v == y + 1 ? line_reach : line_reach - 1;
      for (int u = std::max(0, x + 1 - reach); u < std::min(width_, x + 1 + reach); ++u) {
        at(u, v).is_inked = true;
      }
    }
  }

  int width_;
  int top_;
  int bottom_;
  std::vector<Sample> samples_;
};

}  // namespace

std::vector<Colour> draw(std::vector<Mesh> objects, const Camera& camera,
                         std::span<const std::vector<Colour>> colours) {
  assert(camera.width > 0 && camera.height > 0);
  assert(std::isfinite(camera.azimuth) && std::isfinite(camera.elevation));
  if (!objects.empty()) project(objects, camera);
  const std::vector<Facet> facets = front_facets(objects, colours);

  // Bands overlap by the rows in which an edge could still darken their own.
  constexpr int overlap = line_reach + 1;
  constexpr int rows_per_band = samples_per_pixel * band_height;
  const int rows = samples_per_pixel * camera.height;
  const int band_count = (camera.height + band_height - 1) / band_height;
  const auto facets_of_bands = group<const Facet*>(band_count, [&](const auto& add) {
    for (const Facet& facet : facets) {
      const auto [top, bottom] = rows_of(facet, 0, rows);
      const int last = std::min(band_count - 1, (bottom + overlap) / rows_per_band);
      for (int i = std::max(0, top - overlap) / rows_per_band; i <= last; ++i) add(i, &facet);
    }
  });

  std::vector<Colour> pixels(static_cast<std::size_t>(camera.width) * camera.height);
  for_each_block(camera.height, band_height, [&](int first_row, int end_row) {
    Band band(samples_per_pixel * camera.width, samples_per_pixel * first_row - overlap,
              samples_per_pixel * end_row + overlap);
    for (const Facet* facet : facets_of_bands[first_row / band_height]) band.draw(*facet);
    band.mark_edges();
    for (int row = first_row; row < end_row; ++row) {
      for (int column = 0; column < camera.width; ++column) {
        pixels[static_cast<std::size_t>(row) * camera.width + column] = band.pixel(column, row);
      }
    }
  });
  return pixels;
}

}  // namespace polychain
