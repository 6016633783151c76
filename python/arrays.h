// NumPy arrays as results.
#pragma once

#include <cstddef>
#include <initializer_list>
#include <memory>
#include <utility>
#include <vector>

#include <nanobind/ndarray.h>

#include "python/casters.h"

namespace polychain::python {

/// An array of `Scalar` that takes over the memory of `items`, which are scalars or rows of them.
template <class Scalar, class Item>
[[nodiscard]] nb::object to_array(std::vector<Item> items,
                                  std::initializer_list<std::size_t> shape) {
  items.reserve(1);  // An empty array needs an address too.
  auto kept = std::make_unique<std::vector<Item>>(std::move(items));
  const nb::capsule owner(
      kept.get(), [](void* data) noexcept { delete static_cast<std::vector<Item>*>(data); });
  return nb::cast(nb::ndarray<nb::numpy, Scalar>(kept.release()->data(), shape, owner));
}

[[nodiscard]] inline Record<"Mesh"> to_record(Mesh mesh) {
  const std::size_t vertex_count = mesh.vertices.size();
  const std::size_t triangle_count = mesh.triangles.size();
  return Record<"Mesh">(to_array<double>(std::move(mesh.vertices), {vertex_count, 3}),
                        to_array<std::uint32_t>(std::move(mesh.triangles), {triangle_count, 3}));
}

}  // namespace polychain::python
