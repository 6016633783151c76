// Makes the exact boundary sound where a solid touches itself inside a face.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include <polychain/mesh.h>

#include "brep/boundary.h"

namespace polychain {

/// Whether, in one of these pairs of a boundary's triangles, the two have more in common than the
/// vertices and edges that they share.
[[nodiscard]] bool includes_contact(const Boundary& boundary,
                                    std::span<const std::array<std::uint32_t, 2>> pairs);

/// The same surface with each contact made part of all faces that it touches, so that any two
/// triangles meet only in a shared vertex or edge. Nothing if the boundary is like that already.
///
/// A line of contact becomes an edge. If it does not divide its face, it is a loop of two vertices
/// there. A lone point of contact is a vertex of the face's triangles, but of none of its loops.
/// Old vertices keep their numbers. `old_faces` gets the face that each new one is a part of.
[[nodiscard]] std::optional<Boundary> split_at_contacts(
    const Boundary& boundary, std::vector<std::uint32_t>* old_faces = nullptr);
/// The same without the search, given the triangles that find_exposure() exposes at a precision.
[[nodiscard]] std::optional<Boundary> split_at_contacts(const Boundary& boundary,
                                                        Precision precision,
                                                        std::span<const std::uint32_t> exposed);

}  // namespace polychain
