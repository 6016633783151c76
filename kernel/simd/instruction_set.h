// The choice among the versions of a vector kernel. All versions give the same bytes, so the
// choice affects only speed. each_target.h says how to write a kernel.
#pragma once

#include <atomic>
#include <string_view>
#include <vector>

namespace polychain {

enum class InstructionSet { Scalar, Neon, Avx2, Avx512 };

/// "scalar", "neon", "avx2" or "avx512".
[[nodiscard]] std::string_view name_of(InstructionSet set);

/// Those that this processor runs, from Scalar to the widest.
[[nodiscard]] std::vector<InstructionSet> available_instruction_sets();

/// The one that kernels use: the widest available, unless a ForcedInstructionSet or the variable
/// POLYCHAIN_INSTRUCTION_SET names another. The first call decides, not the start of the process.
/// \throws InputError if that variable names none that is available
[[nodiscard]] InstructionSet instruction_set();

/// For tests and benchmarks: while this lives, kernels use the given set, on all threads.
class ForcedInstructionSet {
 public:
  /// \pre `set` is available
  explicit ForcedInstructionSet(InstructionSet set);
  ~ForcedInstructionSet();
  ForcedInstructionSet(const ForcedInstructionSet&) = delete;
  ForcedInstructionSet& operator=(const ForcedInstructionSet&) = delete;

 private:
  std::atomic<InstructionSet>& choice_;
  InstructionSet before_;
};

/// The version of a kernel for instruction_set(). Those that were not compiled are null.
template <class Kernel>
[[nodiscard]] Kernel* choose_version(Kernel* scalar, Kernel* neon, Kernel* avx2, Kernel* avx512) {
  Kernel* const versions[] = {scalar, neon, avx2, avx512};
  Kernel* const chosen = versions[static_cast<int>(instruction_set())];
  return chosen != nullptr ? chosen : scalar;
}

}  // namespace polychain
