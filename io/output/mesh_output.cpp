#include "io/output/mesh_output.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <utility>

#include <fmt/format.h>

#include <polychain/error.h>

#include "brep/rounding/sound_mesh.h"
#include "io/output/body_output.h"
#include "io/output/manifold.h"
#include "io/output/rounding_loss.h"
#include "ops/labels/labelling.h"

namespace polychain {

WriteOptions without_labels(WriteOptions options) {
  options.labels = false;
  return options;
}

std::vector<Solid> objects_of(const Solid& solid, const WriteOptions& options) {
  std::vector<Solid> objects;
  for (Body& body : bodies_to_write(solid, options)) objects.push_back(std::move(body.solid));
  return objects;
}

JaggedArray<std::uint32_t> LabelledObjects::triangles_by_label(std::size_t mesh) const {
  const auto count = static_cast<std::uint32_t>(meshes[mesh].triangles.size());
  auto lists = group<std::uint32_t>(std::max<std::size_t>(labels.size(), 1), [&](const auto& add) {
    for (std::uint32_t t = 0; t < count; ++t) add(has_labels() ? triangle_labels[mesh][t] : 0, t);
  });
  lists.starts.erase(std::unique(lists.starts.begin(), lists.starts.end()), lists.starts.end());
  return lists;
}

LabelledObjects gathered(std::vector<LabelledMesh> meshes) {
  std::erase_if(meshes, [](const LabelledMesh& own) { return own.mesh.triangles.empty(); });
  LabelledObjects objects;
  for (LabelledMesh& own : meshes) objects.meshes.push_back(std::move(own.mesh));
  if (std::ranges::all_of(meshes, [](const LabelledMesh& own) { return own.labels.empty(); }))
    return objects;
  LabelTable table;
  std::vector<std::uint32_t> all;
  for (std::size_t i = 0; i < meshes.size(); ++i) {
    std::vector<std::uint32_t> numbers;
    numbers.reserve(meshes[i].labels.size());
    for (const Label& label : meshes[i].labels) numbers.push_back(table.number(label));
    for (std::size_t t = 0; t < objects.meshes[i].triangles.size(); ++t)
      all.push_back(numbers.empty() ? 0 : numbers[meshes[i].triangle_labels[t]]);
  }
  std::vector<Label> used = keep_used(table.labels(), all);
  if (used.back().empty()) return objects;
  objects.labels = std::move(used);
  for (auto first = all.begin(); const Mesh& mesh : objects.meshes) {
    objects.triangle_labels.emplace_back(first, first + std::ssize(mesh.triangles));
    first += std::ssize(mesh.triangles);
  }
  return objects;
}

std::shared_ptr<const LabelledBoundary> labels_to_write(const Solid& object,
                                                        const WriteOptions& options) {
  return options.labels && !options.cells && has_labels(object) ? labelled_boundary(object)
                                                                : nullptr;
}

void require_mesh_dimension(const Solid& solid) {
  if (solid.dimension() != 3) {
    throw DimensionError(fmt::format("a mesh holds a 3D solid, but this one is {}D{}",
                                     solid.dimension(),
                                     solid.dimension() == 2 ? "; write it as .svg" : ""));
  }
}

void report_unsound(const Unsoundness& unsoundness, const WriteOptions& options) {
  if (options.strict) throw LimitError(unsoundness.describe());
  options.on_warning(unsoundness.describe());
}

LabelledObjects labelled_objects(const Solid& solid, Precision precision,
                                 const WriteOptions& options) {
  require_mesh_dimension(solid);
  if (options.bodies != Bodies::One) {
    RoundedBodies bodies = rounded_bodies(solid, precision, options);
    LabelledObjects all = gathered(std::move(bodies.meshes));
    all.is_sound = bodies.is_sound;
    return all;
  }
  const std::vector<Solid> solids = objects_of(solid, options);
  std::vector<Mesh> objects(solids.size());
  const RoundingOptions rounding_options{precision, options.tolerance, thin_share_of(options)};
  std::vector<RoundedMesh> rounded(solids.size());
  std::vector<LabelledMesh> results(solids.size());
  for_each_index(solids.size(), 1, [&](std::size_t i) {
    if (const auto faces = labels_to_write(solids[i], options)) {
      RoundedLabelledMesh own = sound_mesh(*faces, rounding_options);
      rounded[i] = std::move(own.rounded);
      results[i] = {{}, faces->labels, std::move(own.triangle_labels)};
    } else {
      rounded[i] = sound_mesh(*boundary_of(solids[i]), rounding_options);
    }
    objects[i] = std::move(rounded[i].mesh);
  });
  for (const RoundedMesh& object : rounded) {
    if (object.unsoundness) report_unsound(*object.unsoundness, options);
    if (object.thin_part) options.on_warning(describe(*object.thin_part, options.input_digits));
  }
  if (const auto loss = visible_rounding_loss(solids, objects, precision, options.tolerance)) {
    options.on_warning(*loss);
  }
  for (std::size_t i = 0; i < solids.size(); ++i) results[i].mesh = std::move(objects[i]);
  LabelledObjects all = gathered(std::move(results));
  all.is_sound = std::ranges::none_of(
      rounded, [](const RoundedMesh& own) { return own.unsoundness.has_value(); });
  return all;
}

LabelledObjects labelled_manifolds(const Solid& solid, Precision precision,
                                   const WriteOptions& options) {
  LabelledObjects objects = labelled_objects(solid, precision, options);
  std::vector<Mesh>& meshes = objects.meshes;
  for_each_index(meshes.size(), 16, [&](std::size_t i) { make_manifold(meshes[i]); });
  return objects;
}

RoundedOutline rounded_outline(const Solid& solid, const WriteOptions& options) {
  return rounded_outline(*boundary_of(solid), options);
}

RoundedOutline rounded_outline(const Boundary& boundary, const WriteOptions& options) {
  RoundedOutline outline = sound_outline(boundary, options.tolerance);
  if (outline.unsoundness) report_unsound(*outline.unsoundness, options);
  if (outline.loops.empty() && !outline.vertices.empty() && !options.cells) {
    options.on_warning("the solid is so thin that nothing of it is left");
  }
  return outline;
}

Mesh joined(std::vector<Mesh> objects) {
  if (objects.size() == 1) return std::move(objects.front());
  Mesh all;
  for (const Mesh& mesh : objects) {
    const auto first = static_cast<std::uint32_t>(all.vertices.size());
    all.vertices.insert(all.vertices.end(), mesh.vertices.begin(), mesh.vertices.end());
    for (const auto& [a, b, c] : mesh.triangles) {
      all.triangles.push_back({first + a, first + b, first + c});
    }
  }
  return all;
}

std::size_t triangle_count(const std::vector<Mesh>& objects) {
  std::size_t count = 0;
  for (const Mesh& mesh : objects) count += mesh.triangles.size();
  return count;
}

Vec3 unit_normal(const Mesh& mesh, const Triangle& triangle) {
  const Vec3& a = mesh.vertices[triangle[0]];
  Vec3 normal = cross(mesh.vertices[triangle[1]] - a, mesh.vertices[triangle[2]] - a);
  // Coordinates are at most max_coordinate, so the squares cannot overflow.
  const double length = std::sqrt(dot(normal, normal));
  const double scale = length > 0 ? 1 / length : 0;
  for (double& x : normal) x = x * scale + 0.0;  // Adding zero turns -0 into 0.
  return normal;
}

Colour object_colour(std::size_t index) {
  // A prime number of them, so that a regular pattern of cells does not repeat one.
  constexpr std::array<Colour, 11> palette{{{0x6f, 0xa8, 0xdc},
                                            {0xf4, 0xa2, 0x59},
                                            {0x7c, 0xc4, 0x8a},
                                            {0xe8, 0x74, 0x6f},
                                            {0xb0, 0x92, 0xd6},
                                            {0xf2, 0xd4, 0x64},
                                            {0x5c, 0xc5, 0xc0},
                                            {0xee, 0x9c, 0xc0},
                                            {0xb5, 0xcf, 0x66},
                                            {0xc7, 0x9e, 0x7c},
                                            {0x87, 0x90, 0xdd}}};
  return palette[index % palette.size()];
}

std::string object_name(std::size_t index, const WriteOptions& options) {
  if (options.bodies != Bodies::One) return fmt::format("body_{}", index + 1);
  if (options.components) return fmt::format("component_{}", index + 1);
  return options.cells ? fmt::format("cell_{}", index + 1) : "model";
}

void append_number(std::string& out, double value) {
  std::array<char, 32> text{};
  out.append(text.data(), std::to_chars(text.data(), text.data() + text.size(), value).ptr);
}

void append_index(std::string& out, std::size_t value) {
  std::array<char, 20> text{};
  out.append(text.data(), std::to_chars(text.data(), text.data() + text.size(), value).ptr);
}

void append_point(std::string& out, const Vec3& point) {
  for (int i = 0; i < 3; ++i) {
    if (i > 0) out += ' ';
    append_number(out, point[i]);
  }
}

void append_indices(std::string& out, const Triangle& triangle, std::size_t first) {
  for (int i = 0; i < 3; ++i) {
    if (i > 0) out += ' ';
    append_index(out, first + triangle[i]);
  }
}

void append_plain_vertices(Output& output, const Mesh& mesh) {
  append_each(output, mesh.vertices, 60, [](std::string& out, const Vec3& vertex) {
    append_point(out, vertex);
    out += '\n';
  });
}

void append_plain_mesh(Output& output, const Mesh& mesh) {
  append_plain_vertices(output, mesh);
  append_each(output, mesh.triangles, 24, [](std::string& out, const Triangle& triangle) {
    out += "3 ";
    append_indices(out, triangle);
    out += '\n';
  });
}

void append_text(Output& output, std::string_view text) {
  // A block that was filled to its size is not copied to make room.
  if (output.blocks.empty() || output.blocks.back().size() > 1 << 16) output.blocks.emplace_back();
  output.blocks.back() += text;
}

}  // namespace polychain
