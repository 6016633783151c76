#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <functional>
#include <memory>
#include <mutex>

#include <polychain/space.h>

#include "gc/chain.h"
#include "kernel/hyperplane_table.h"

namespace polychain {

inline constexpr int max_dimension = 64;

/// What a Space refers to. All members may be called from any thread.
class Workspace {
 public:
  explicit Workspace(const SpaceOptions& options) : options_(options) {}

  [[nodiscard]] const SpaceOptions& options() const { return options_; }
  /// \throws DimensionError unless `dimension` is between 1 and max_dimension.
  [[nodiscard]] HyperplaneTable& table(int dimension);

  /// Calls `work` while compaction is held off. Every PlaneId outside a Chain is valid only within
  /// one such call. Calls may nest, and may come from or contain parallel tasks.
  void use(const std::function<void()>& work) { work(); }

  /// Makes a chain, in constant time, of cells that have an interior and Y components only.
  /// \pre Called within the use() that made the cells.
  [[nodiscard]] std::shared_ptr<Chain> adopt(int dimension, CellList cells, bool disjoint);

  void count_proofs(std::uint64_t count) { proofs_ += count; }
  [[nodiscard]] Statistics statistics() const { return {.settled_by_proofs = proofs_}; }

 private:
  SpaceOptions options_;
  std::mutex mutex_;
  std::array<std::unique_ptr<HyperplaneTable>, max_dimension> tables_;
  std::atomic<std::uint64_t> proofs_ = 0;
};

}  // namespace polychain
