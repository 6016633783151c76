#include "ops/walls/patch_loops.h"

#include <algorithm>
#include <utility>

#include "kernel/parallel/parallel.h"
#include "kernel/support/job.h"
#include "ops/walls/points.h"

namespace polychain {

PatchLoops::PatchLoops(std::span<const Patch> patches) {
  RowNumbering numbering;
  for (const Patch& patch : patches) {
    checkpoint();
    loops_.push_back({{}, patch.loops.starts});
    for (const ExactPoint& corner : patch.loops.items)
      loops_.back().items.push_back(numbering.number(corner));
  }
  points_ = FilteredPoints(numbering.rows());
  const BoxTree tree(3, point_count(),
                     [&](std::uint32_t i) { return box_around(approx(i), approx(i)); });
  for_each_index(loops_.size(), 64, [&](std::size_t patch) {
    JaggedArray<std::uint32_t> split;
    for (std::size_t i = 0; i < loops_[patch].size(); ++i) {
      const auto loop = loops_[patch][i];
      for (std::size_t j = 0; j < loop.size(); ++j)
        append_split_edge(tree, loop[j], loop[(j + 1) % loop.size()], split.items);
      split.close();
    }
    loops_[patch] = std::move(split);
  });
}

void PatchLoops::append_split_edge(const BoxTree& tree, std::uint32_t from, std::uint32_t to,
                                   std::vector<std::uint32_t>& out) const {
  auto inside = tree.near(box_around(approx(from), approx(to)));
  std::erase_if(inside, [&](std::uint32_t i) {
    return i == from || i == to || !points_.are_collinear(from, to, i);
  });
  out.push_back(from);
  if (inside.empty()) return;
  const bool rises = points_.compare(from, to) < 0;
  const auto before = [&](std::uint32_t a, std::uint32_t b) {
    return a != b && (points_.compare(a, b) < 0) == rises;
  };
  std::erase_if(inside, [&](std::uint32_t i) { return before(i, from) || before(to, i); });
  std::ranges::sort(inside, before);
  out.insert(out.end(), inside.begin(), inside.end());
}

}  // namespace polychain
