#include "cli/block_pool.h"

#include <algorithm>
#include <array>
#include <memory>
#include <span>
#include <thread>

#include <gtest/gtest.h>

#include "kernel/support/random.h"

namespace polychain::cli {
namespace {

/// Allocates and frees at random, and checks that nobody else writes to the ends of its blocks.
void churn(BlockPool& pool, std::uint64_t seed) {
  SplitMix random(seed);
  std::array<std::span<std::uint64_t>, 16> blocks;
  const auto release = [&](std::span<std::uint64_t> block) {
    if (block.empty()) return;
    EXPECT_EQ(block.front(), block.back());
    pool.free(block.data());
  };
  for (int turn = 0; turn < 2000; ++turn) {
    std::span<std::uint64_t>& block = blocks[random.next() % blocks.size()];
    release(block);
    const std::size_t words = BlockPool::least_size / 8 + random.next() % 20'000;
    block = {static_cast<std::uint64_t*>(pool.allocate(8 * words)), words};
    ASSERT_TRUE(pool.holds(block.data()));
    block.front() = block.back() = random.next();
  }
  std::ranges::for_each(blocks, release);
}

TEST(Threads, ShareAPoolOfBlocksAndLeaveItWhole) {
  const auto pool = std::make_unique<BlockPool>();
  void* const first = pool->allocate(BlockPool::least_size);
  if (first == nullptr) GTEST_SKIP() << "the address space is limited";
  pool->free(first);
  EXPECT_FALSE(pool->holds(pool.get()));
  {
    const std::jthread other([&] { churn(*pool, 1); });
    churn(*pool, 2);
  }
  // All gaps have merged again, so the largest blocks follow each other from the start.
  constexpr std::size_t largest = BlockPool::capacity / 8;
  EXPECT_EQ(pool->allocate(largest), first);
  for (int i = 1; i < 7; ++i) EXPECT_NE(pool->allocate(largest), nullptr);
  EXPECT_EQ(pool->allocate(largest), nullptr);
}

}  // namespace
}  // namespace polychain::cli
