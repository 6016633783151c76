#pragma once

#include <vector>

#include "cli/command.h"

namespace polychain::cli {

[[nodiscard]] std::vector<CommandRow> shaping_commands();
[[nodiscard]] std::vector<CommandRow> measuring_commands();

}  // namespace polychain::cli
