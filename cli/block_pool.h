// One pool of large blocks for all threads. mimalloc gives each thread pages of its own for each
// class of sizes, and with huge pages all that they hold in reserve is resident. Here a block has
// its exact size, and what one phase frees is at once there for the next, on any thread.
//
// The method is first fit in the order of addresses, which keeps the touched part short (Wilson,
// Johnstone, Neely and Boles, "Dynamic Storage Allocation: A Survey and Critical Review", 1995).
#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <mutex>
#include <utility>

#include <sys/mman.h>
#include <sys/resource.h>

namespace polychain::cli {

/// It needs no constructor or destructor to run, so it works at any time in the life of a process.
class BlockPool {
 public:
  /// No smaller block may be asked for.
  static constexpr std::size_t least_size = std::size_t{8} << 10;
  /// What mimalloc wastes no longer matters in a process that needs more.
  static constexpr std::size_t capacity = std::size_t{128} << 20;

  /// Null if there is no room.
  [[nodiscard]] void* allocate(std::size_t size) {
    if (size > capacity / 8) return nullptr;
    const auto length = static_cast<std::uint32_t>((size + 2 * header - 1) / header * header);
    const std::scoped_lock lock(mutex_);
    if (!std::exchange(is_started_, true)) reserve();
    Gap* const end = gaps_.data() + gap_count_;
    Gap* const gap = std::find_if(gaps_.data(), end, [&](Gap g) { return g.length >= length; });
    if (gap == end) return nullptr;
    auto* const block = std::bit_cast<std::byte*>(base_ + gap->start);
    *gap = {gap->start + length, gap->length - length};
    if (gap->length == 0) erase(gap);
    std::memcpy(block, &length, sizeof length);
    return block + header;
  }

  [[nodiscard]] bool holds(const void* memory) const {
    const std::uintptr_t base = base_.load(std::memory_order_relaxed);
    return base != 0 && std::bit_cast<std::uintptr_t>(memory) - base < capacity;
  }

  /// \pre holds(memory)
  void free(void* memory) {
    const std::byte* const block = static_cast<std::byte*>(memory) - header;
    Gap freed{static_cast<std::uint32_t>(std::bit_cast<std::uintptr_t>(block) - base_), 0};
    std::memcpy(&freed.length, block, sizeof freed.length);
    const std::scoped_lock lock(mutex_);
    Gap* const end = gaps_.data() + gap_count_;
    Gap* const next = std::ranges::lower_bound(gaps_.data(), end, freed.start, {}, &Gap::start);
    const bool joins_next = next != end && freed.end() == next->start;
    if (joins_next) freed.length += next->length;
    if (next != gaps_.data() && next[-1].end() == freed.start) {
      next[-1].length += freed.length;
      if (joins_next) erase(next);
      return;
    }
    if (!joins_next) {
      std::move_backward(next, end, end + 1);
      ++gap_count_;
    }
    *next = freed;
  }

 private:
  static constexpr std::size_t header = 64;  // Holds the length, and keeps blocks on cache lines.

  struct Gap {
    std::uint32_t start;
    std::uint32_t length;

    [[nodiscard]] std::uint32_t end() const { return start + length; }
  };

  /// Does nothing where address space is limited, since the process may need it otherwise.
  void reserve() {
    if (rlimit limit{}; ::getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur != RLIM_INFINITY)
      return;
    constexpr std::size_t huge_page = std::size_t{2} << 20;
    void* const memory = ::mmap(nullptr, capacity + huge_page, PROT_READ | PROT_WRITE,
                                MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (memory == MAP_FAILED) return;
    ::madvise(memory, capacity + huge_page, MADV_HUGEPAGE);
    base_ = (std::bit_cast<std::uintptr_t>(memory) + huge_page - 1) / huge_page * huge_page;
    gaps_[gap_count_++] = {0, capacity};
  }

  void erase(Gap* gap) { std::move(gap + 1, gaps_.data() + gap_count_--, gap); }

  std::mutex mutex_;
  std::atomic<std::uintptr_t> base_ = 0;
  bool is_started_ = false;
  std::size_t gap_count_ = 0;
  std::array<Gap, capacity / least_size + 1> gaps_{};  // In order. A block lies between any two.
};

}  // namespace polychain::cli
