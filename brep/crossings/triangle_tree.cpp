// The filters need the triangles of a leaf as a block. Blocks for all leaves would triple the
// tree's memory, and a search comes back to the same few leaves for a while. So each thread has a
// small cache of them, whose corners are fetched only for triangles whose boxes meet others.
#include "brep/crossings/triangle_tree.h"

#include <algorithm>
#include <atomic>
#include <functional>
#include <memory>
#include <numeric>
#include <utility>

namespace polychain {
namespace {

static_assert(PairTree::items_per_leaf <= TriangleBlock::capacity);

struct CachedBlock {
  std::uint64_t tree = 0;
  std::uint32_t leaf = 0;
  TriangleBlock block;
};

std::uint64_t next_tree_serial() {
  static std::atomic<std::uint64_t> count = 0;
  return ++count;
}

}  // namespace

TriangleTree::TriangleTree(const Mesh& mesh, const BoxFrame& frame, double margin,
                           std::vector<Item> items)
    : mesh_(mesh),
      frame_(frame),
      margin_(margin),
      block_margin_(frame.length(margin / 2)),
      boxes_(std::move(items)),
      serial_(next_tree_serial()) {}

void TriangleTree::set_corners(TriangleBlock& block, std::size_t i,
                               const TrianglePoints& points) const {
  block.set_corners(i, {frame_(points[0]), frame_(points[1]), frame_(points[2])});
  block.margin = block_margin_;
}

void TriangleTree::fetch_corners(TriangleBlock& block, const Node& leaf, unsigned wanted) const {
  for (unsigned rest = wanted & ~block.triangles; rest != 0; rest &= rest - 1) {
    const int i = std::countr_zero(rest);
    set_corners(block, i, points_of(mesh_.vertices, mesh_.triangles[boxes_.items(leaf)[i].id]));
  }
}

TriangleBlock& TriangleTree::block_of(const Node& leaf, std::size_t side) const {
  constexpr int bits = 7;
  thread_local std::array<std::unique_ptr<CachedBlock>, 2 << bits> cache;
  std::unique_ptr<CachedBlock>& slot = cache[2 * (leaf.begin * 0x9e37'79b9U >> (32 - bits)) + side];
  if (!slot) slot = std::make_unique<CachedBlock>();
  if (slot->tree != serial_ || slot->leaf != leaf.begin) {
    slot->tree = serial_;
    slot->leaf = leaf.begin;
    slot->block.clear();
    for (const Item& item : boxes_.items(leaf)) slot->block.add(item.box, item.normal);
  }
  return slot->block;
}

bool TriangleTree::excludes_all(const Bundle& bundle, const Node& node) const {
  return std::ranges::all_of(boxes_.items(node), [&](const Item& item) {
    return bundle.excludes(mesh_.vertices, mesh_.triangles[item.id], margin_);
  });
}

unsigned TriangleTree::find_pairs(const Node& a, const Node& b, float max_cosine,
                                  TriangleBlock::Pairs& pairs) const {
  TriangleBlock& first = block_of(a, 0);
  TriangleBlock& second = block_of(b, 1);
  pairs.fill(second.all());
  for (std::size_t i = 0; &a == &b && i < a.size(); ++i) pairs[i] &= ~1U << i;
  const unsigned rows = keep_meeting_boxes(first, second, pairs, max_cosine);
  if (rows == 0) return 0;
  fetch_corners(first, a, rows);
  const auto used = std::span(pairs).first(a.size());
  fetch_corners(second, b, std::accumulate(used.begin(), used.end(), 0U, std::bit_or()));
  return keep_close_triangles(first, second, pairs);
}

unsigned TriangleTree::close_to(Probe& probe, const Node& leaf, unsigned meeting) const {
  if (std::popcount(meeting) < 5) return meeting;  // Too few to pay for a block.
  if (!probe.block) {
    probe.block.emplace(TriangleBlock()).add(probe.box);
    set_corners(*probe.block, 0, points_of(mesh_.vertices, probe.triangle));
  }
  TriangleBlock& block = block_of(leaf, 1);
  fetch_corners(block, leaf, meeting);
  TriangleBlock::Pairs pairs{static_cast<TriangleBlock::Mask>(meeting)};
  keep_close_triangles(*probe.block, block, pairs);
  return pairs[0];
}

}  // namespace polychain
