// The members that version 2 of a JSON chain adds: "labels", "points" and "triangles".
#pragma once

#include <string>

#include "io/text/json.h"
#include "ops/labels/portable_labels.h"

namespace polychain {

/// \throws InputError, with the place; LimitError.
[[nodiscard]] PortableLabels read_chain_labels(const Text& text, JsonView root, int dimension,
                                               const Limits& limits);

/// Each member starts with a comma.
[[nodiscard]] std::string chain_label_members(const PortableLabels& labels, int dimension);

}  // namespace polychain
