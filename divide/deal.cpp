#include "divide/deal.h"

#include <vector>

#include "kernel/parallel.h"

namespace polychain {
namespace {

Deal with_room(std::size_t below, std::size_t above, std::size_t undecided) {
  Arena& scratch = Arena::scratch();
  return {{Pile{scratch.allocate<Piece>(below)}, Pile{scratch.allocate<Piece>(above)}},
          {scratch.allocate<std::reference_wrapper<const Piece>>(undecided), 0}};
}

/// The plane is a copy, which shows the compiler that storing a piece cannot change it.
void add_all(Deal& deal, std::span<const Piece> pieces, const Plane plane) {
  auto* undecided = deal.undecided.data();
  auto [below, above] = deal.piles;  // Local, so that the boxes stay in registers.
  for (const Piece& piece : pieces) {
    const int side = certain_side(piece.box, plane);
    if (side < 0) {
      below.add(piece);
    } else if (side > 0) {
      above.add(piece);
    } else {
      *undecided++ = piece;
    }
  }
  deal = {{below, above}, {deal.undecided.data(), undecided}};
}

/// Some pieces of one operand, for one task.
struct Batch {
  std::size_t operand;
  std::span<const Piece> pieces;
  std::array<std::size_t, 3> counts{};  // Below, undecided, above.
  Deal deal{};
};

}  // namespace

Deal deal_by_boxes(std::span<const Piece> pieces, const Plane& plane) {
  Deal deal = with_room(pieces.size(), pieces.size(), pieces.size());
  add_all(deal, pieces, plane);
  return deal;
}

std::span<const Deal> deal_by_boxes(std::span<const Operand> operands, const Plane& plane) {
  constexpr std::size_t grain = 4096;
  std::vector<Batch> batches;
  std::size_t total = 0;
  for (std::size_t i = 0; i < operands.size(); ++i) {
    if (certain_side(operands[i].box, plane) != 0) continue;
    const auto pieces = operands[i].pieces;
    total += pieces.size();
    for (std::size_t begin = 0; begin < pieces.size(); begin += grain) {
      batches.push_back({i, pieces.subspan(begin, std::min(grain, pieces.size() - begin))});
    }
  }
  const std::size_t batches_per_task = 1 + grain * batches.size() / (total + 1);
  for_each_index(batches.size(), batches_per_task, [&](std::size_t i) {
    std::array<std::size_t, 3> counts{};
    for (const Piece& piece : batches[i].pieces) ++counts[certain_side(piece.box, plane) + 1];
    batches[i].counts = counts;
  });

  const std::span deals(Arena::scratch().allocate<Deal>(operands.size()), operands.size());
  for (auto batch = batches.begin(); batch != batches.end();) {
    const std::size_t operand = batch->operand;
    std::array<std::size_t, 3> sums{};
    for (auto own = batch; own != batches.end() && own->operand == operand; ++own) {
      for (std::size_t k = 0; k < 3; ++k) sums[k] += own->counts[k];
    }
    Deal& deal = deals[operand] = with_room(sums[0] + sums[1], sums[2] + sums[1], sums[1]);
    for (; batch != batches.end() && batch->operand == operand; ++batch) {
      auto& [below, above] = deal.piles;
      batch->deal = {{Pile{below.pieces + below.size}, Pile{above.pieces + above.size}},
                     deal.undecided.last(0)};
      below.size += batch->counts[0];
      above.size += batch->counts[2];
      deal.undecided = {deal.undecided.data(), deal.undecided.size() + batch->counts[1]};
    }
  }
  for_each_index(batches.size(), batches_per_task,
                 [&](std::size_t i) { add_all(batches[i].deal, batches[i].pieces, plane); });
  for (const Batch& batch : batches) {
    for (std::size_t side = 0; side < 2; ++side) {
      deals[batch.operand].piles[side].box.add(batch.deal.piles[side].box);
    }
  }
  return deals;
}

}  // namespace polychain
