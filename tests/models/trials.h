#pragma once

#include <cmath>
#include <cstdlib>
#include <string>

namespace polychain {

/// How many random cases a test tries: `usual`, times the factor in POLYCHAIN_TEST_EFFORT.
template <class Count>
Count trials(Count usual) {
  const char* effort = std::getenv("POLYCHAIN_TEST_EFFORT");
  return effort == nullptr ? usual : static_cast<Count>(std::ceil(usual * std::stod(effort)));
}

}  // namespace polychain
