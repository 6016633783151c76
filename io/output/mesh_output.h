// What the writers of mesh formats share.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include <polychain/io.h>
#include <polychain/labels.h>
#include <polychain/mesh.h>

#include "brep/rounding/sound_outline.h"
#include "brep/triangulate/triangulate.h"
#include "io/bytes.h"
#include "io/format.h"
#include "kernel/geometry/point.h"
#include "kernel/parallel/parallel.h"
#include "ops/labels/labelled_boundary.h"

namespace polychain {

/// The solid or, if the options say so, its bodies, components or disjoint convex cells.
[[nodiscard]] std::vector<Solid> objects_of(const Solid& solid, const WriteOptions& options);

/// \throws DimensionError unless the solid is 3D.
void require_mesh_dimension(const Solid& solid);

/// Warns, or throws LimitError if the options are strict.
void report_unsound(const Unsoundness& unsoundness, const WriteOptions& options);

/// Meshes, with the labels of their triangles if any has one.
struct LabelledObjects {
  std::vector<Mesh> meshes{};
  std::vector<Label> labels{};
  /// For each mesh, an index into `labels` for each of its triangles.
  std::vector<std::vector<std::uint32_t>> triangle_labels{};
  bool is_sound = true;  ///< For the writer to return.

  [[nodiscard]] bool has_labels() const { return !labels.empty(); }
  /// The triangles of a mesh in lists of one label each, none of them empty. Without labels, all.
  [[nodiscard]] JaggedArray<std::uint32_t> triangles_by_label(std::size_t mesh) const;
};

/// Gives the meshes one list of labels, and drops those that are empty.
[[nodiscard]] LabelledObjects gathered(std::vector<LabelledMesh> meshes);

/// The faces of an object with their labels, or null if it has none that are to be written.
[[nodiscard]] std::shared_ptr<const LabelledBoundary> labels_to_write(const Solid& object,
                                                                      const WriteOptions& options);

/// The sound mesh of each of objects_of(). None is empty.
/// Warns if one is not sound after all, if rounding visibly changes the solid, and of thin parts.
/// \throws DimensionError; UnboundedError; LimitError, also if strict and one is not sound.
[[nodiscard]] LabelledObjects labelled_objects(const Solid& solid, Precision precision,
                                               const WriteOptions& options);

/// The same for formats with indices, where each mesh can be made a manifold.
[[nodiscard]] LabelledObjects labelled_manifolds(const Solid& solid, Precision precision,
                                                 const WriteOptions& options);

/// For the formats that have no colours.
[[nodiscard]] WriteOptions without_labels(WriteOptions options);

/// The sound loops of a 2D solid. Warns if they are not sound after all, or if none is left.
[[nodiscard]] RoundedOutline rounded_outline(const Solid& solid, const WriteOptions& options);
[[nodiscard]] RoundedOutline rounded_outline(const Boundary& boundary, const WriteOptions& options);

/// One mesh, in which the objects share no vertices.
[[nodiscard]] Mesh joined(std::vector<Mesh> objects);

[[nodiscard]] std::size_t triangle_count(const std::vector<Mesh>& objects);

/// Zero for a triangle that rounding has flattened.
[[nodiscard]] Vec3 unit_normal(const Mesh& mesh, const Triangle& triangle);

/// Red, green and blue in sRGB.
using Colour = std::array<std::uint8_t, 3>;
/// The colour of an object, in formats that have any.
[[nodiscard]] Colour object_colour(std::size_t index);

/// What to call an object in a file: "model", or "cell_1", "body_1", "component_1" and so on.
[[nodiscard]] std::string object_name(std::size_t index, const WriteOptions& options);

/// Appends the shortest decimal that reads back as `value`.
void append_number(std::string& out, double value);
void append_index(std::string& out, std::size_t value);
/// Appends three such decimals with a space between them.
void append_point(std::string& out, const Vec3& point);
/// Appends three indices with a space between them, each raised by `first`.
void append_indices(std::string& out, const Triangle& triangle, std::size_t first = 0);
/// Appends three binary floats.
inline void append_floats(std::string& out, const Vec3& v) {
  append_binary(out, static_cast<float>(v[0]), static_cast<float>(v[1]), static_cast<float>(v[2]));
}

/// Appends a line "x y z" for each vertex.
void append_plain_vertices(Output& output, const Mesh& mesh);
/// Appends those, and then "3 a b c" for each triangle, as in OFF and PLY.
void append_plain_mesh(Output& output, const Mesh& mesh);

void append_text(Output& output, std::string_view text);

/// Appends what `write(out, item)` appends for each item, in parallel.
/// `typical_size` is a generous guess at the bytes per item.
template <class Items, class Write>
void append_each(Output& output, const Items& items, std::size_t typical_size, const Write& write) {
  constexpr std::size_t grain = 2048;
  if (items.size() <= grain && !output.blocks.empty()) {
    for (const auto& item : items) write(output.blocks.back(), item);
    return;
  }
  auto blocks = map_blocks(items.size(), grain, [&](std::size_t begin, std::size_t end) {
    std::string block;
    block.reserve((end - begin) * typical_size);
    for (std::size_t i = begin; i < end; ++i) write(block, items[i]);
    return block;
  });
  for (std::string& block : blocks) output.blocks.push_back(std::move(block));
}

}  // namespace polychain
