// What the writers of mesh formats share.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include <polychain/io.h>
#include <polychain/mesh.h>

#include "io/format.h"
#include "kernel/parallel.h"
#include "kernel/point.h"

namespace polychain {

/// The rounded boundary of a solid or, if the options say so, of each of its convex cells.
/// None of the meshes is empty. Warns if rounding visibly changes the solid.
/// \throws DimensionError; UnboundedError; LimitError
[[nodiscard]] std::vector<Mesh> rounded_objects(const Solid& solid, Precision precision,
                                                const WriteOptions& options);

[[nodiscard]] std::size_t triangle_count(const std::vector<Mesh>& objects);

/// What to call an object in a file: "model", or "cell_1" and so on.
[[nodiscard]] std::string object_name(std::size_t index, const WriteOptions& options);

/// Appends the shortest decimal that reads back as `value`.
void append_number(std::string& out, double value);
/// Appends three such decimals with a space between them.
void append_point(std::string& out, const Vec3& point);

void append_text(Output& output, std::string_view text);

/// Appends what `write(out, item)` appends for each item, in parallel.
/// `typical_size` is a generous guess at the bytes per item.
template <class Item, class Write>
void append_each(Output& output, const std::vector<Item>& items, std::size_t typical_size,
                 const Write& write) {
  constexpr std::size_t grain = 2048;
  if (items.size() <= grain && !output.blocks.empty()) {
    for (const Item& item : items) write(output.blocks.back(), item);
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
