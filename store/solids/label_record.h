// The labels of a solid, as a blob of the table `labels`.
#pragma once

#include <string>
#include <string_view>

#include "ops/labels/portable_labels.h"

namespace polychain {

[[nodiscard]] std::string label_record(const PortableLabels& labels);
/// \throws InputError if the record is damaged.
[[nodiscard]] PortableLabels labels_from(std::string_view record);

}  // namespace polychain
