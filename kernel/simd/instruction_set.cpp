// Highway has a dispatcher too, but in a library that Debian ships only as a shared object, whose
// loading every process would pay for. The compiler's own test of the processor needs none.
#include "kernel/simd/instruction_set.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <cstdlib>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <polychain/error.h>

namespace polychain {
namespace {

InstructionSet first_choice() {
  const std::vector<InstructionSet> available = available_instruction_sets();
  const char* wanted = std::getenv("POLYCHAIN_INSTRUCTION_SET");
  if (wanted == nullptr || *wanted == '\0') return available.back();
  std::vector<std::string_view> names;
  for (const InstructionSet set : available) {
    if (name_of(set) == wanted) return set;
    names.push_back(name_of(set));
  }
  throw InputError(fmt::format("POLYCHAIN_INSTRUCTION_SET is \"{}\", but this processor has {}",
                               wanted, fmt::join(names, ", ")));
}

std::atomic<InstructionSet>& current_choice() {
  static std::atomic<InstructionSet> choice{first_choice()};
  return choice;
}

}  // namespace

std::string_view name_of(InstructionSet set) {
  constexpr std::array names{"scalar", "neon", "avx2", "avx512"};
  return names[static_cast<std::size_t>(set)];
}

std::vector<InstructionSet> available_instruction_sets() {
  std::vector<InstructionSet> sets{InstructionSet::Scalar};
#if defined(__x86_64__)
  __builtin_cpu_init();  // The caller may be the constructor of a global.
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi") ||
      !__builtin_cpu_supports("bmi2") || !__builtin_cpu_supports("fma")) {
    return sets;
  }
  sets.push_back(InstructionSet::Avx2);
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
      __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw")) {
    sets.push_back(InstructionSet::Avx512);
  }
#elif defined(__aarch64__)
  sets.push_back(InstructionSet::Neon);
#endif
  return sets;
}

InstructionSet instruction_set() { return current_choice().load(std::memory_order_relaxed); }

ForcedInstructionSet::ForcedInstructionSet(InstructionSet set)
    : choice_(current_choice()), before_(choice_.exchange(set)) {
  assert(std::ranges::count(available_instruction_sets(), set) == 1);
}

ForcedInstructionSet::~ForcedInstructionSet() { choice_.store(before_); }

}  // namespace polychain
