// Writes a picture of a solid as 8-bit RGB, by the W3C's Portable Network Graphics (PNG)
// Specification, through libpng. picture.h draws it.
#include <cmath>
#include <utility>

#include <fmt/format.h>
#include <png.h>

#include <polychain/error.h>

#include "brep/rounding/rounding.h"
#include "io/mesh/materials.h"
#include "io/mesh/mesh_formats.h"
#include "io/render/picture.h"
#include "kernel/parallel/bulk.h"

namespace polychain {
namespace {

constexpr int max_side = 8192;
/// Each cell moves away from the origin by this share of the distance of its centre.
constexpr double explosion = 0.25;

/// The faces of a 2D solid, in the plane z = 0.
LabelledObjects flat_objects(const Solid& solid, const WriteOptions& options) {
  std::vector<LabelledMesh> meshes;
  for (const Solid& object : objects_of(solid, options)) {
    const auto faces =
        labelled_boundary(options.labels && !options.cells ? object : labelled(object, {}));
    const Boundary& boundary = *faces->boundary;
    meshes.push_back({{rounded_vertices(boundary, Precision::Double), boundary.triangles().items},
                      faces->labels,
                      triangle_labels(*faces)});
  }
  return gathered(std::move(meshes));
}

/// Everything is drawn opaque.
std::vector<std::vector<Colour>> triangle_colours(const LabelledObjects& objects) {
  const std::vector<Material> materials = materials_of(objects.labels);
  std::vector<std::vector<Colour>> colours;
  colours.reserve(objects.triangle_labels.size());
  for (const std::vector<std::uint32_t>& labels : objects.triangle_labels) {
    colours.push_back(tabulate(labels.size(), [&](std::size_t t) {
      const Color& color = materials[labels[t]].color;
      return Colour{color.red, color.green, color.blue};
    }));
  }
  return colours;
}

/// Scales the positions of points inside the cells, which moves disjoint convex cells apart.
void explode(std::vector<Mesh>& cells) {
  for (Mesh& cell : cells) {
    Vec3 sum{};
    for (const Vec3& vertex : cell.vertices) {
      for (int i = 0; i < 3; ++i) sum[i] += vertex[i];
    }
    const double share = explosion / static_cast<double>(cell.vertices.size());
    for (Vec3& vertex : cell.vertices) {
      for (int i = 0; i < 3; ++i) vertex[i] += share * sum[i];
    }
  }
}

std::string encode(const std::vector<Colour>& pixels, const Camera& camera) {
  png_image image{};
  image.version = PNG_IMAGE_VERSION;
  image.width = camera.width;
  image.height = camera.height;
  image.format = PNG_FORMAT_RGB;
  png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
  std::string bytes(size, '\0');
  if (png_image_write_to_memory(&image, bytes.data(), &size, 0, pixels.data(), 0, nullptr) == 0) {
    throw Error(fmt::format("cannot encode the picture: {}", image.message));
  }
  bytes.resize(size);
  return bytes;
}

}  // namespace

Output write_png(const Solid& solid, const WriteOptions& options) {
  Camera camera = options.camera;
  if (std::min(camera.width, camera.height) < 1 ||
      std::max(camera.width, camera.height) > max_side) {
    throw InputError(fmt::format("each side of a picture must be from 1 to {} pixels", max_side));
  }
  if (!std::isfinite(camera.azimuth) || !std::isfinite(camera.elevation)) {
    throw InputError("the angles of a camera must be finite");
  }
  LabelledObjects objects;
  if (solid.dimension() == 2) {
    objects = flat_objects(solid, options);
    camera.azimuth = 0;
    camera.elevation = 90;
  } else if (solid.dimension() == 3) {
    objects = labelled_objects(solid, Precision::Double, options);
  } else {
    throw DimensionError(fmt::format(
        "a picture shows a 2D or 3D solid, but this one is {}D; slice or project it first",
        solid.dimension()));
  }
  if (options.cells) explode(objects.meshes);
  const std::vector<std::vector<Colour>> colours = triangle_colours(objects);
  return {.blocks = {encode(draw(std::move(objects.meshes), camera, colours), camera)},
          .is_sound = objects.is_sound};
}

}  // namespace polychain
