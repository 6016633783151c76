#include "divide/deal.h"

#include <vector>

#include "kernel/parallel.h"

namespace polychain {
namespace {

/// How many pieces are below, undecided and above.
using Counts = std::array<std::size_t, 3>;

Counts count_sides(std::span<const Piece> pieces, const Plane plane) {
  std::size_t below = 0;
  std::size_t above = 0;
  for (const Piece& piece : pieces) {
    const int side = certain_side(piece.box, plane);
    below += side < 0 ? 1 : 0;
    above += side > 0 ? 1 : 0;
  }
  return {below, pieces.size() - below - above, above};
}

Deal with_room(const Counts& counts) {
  Arena& scratch = Arena::scratch();
  const auto [below, undecided, above] = counts;
  return {{Pile{scratch.allocate<Piece>(below + undecided)},
           Pile{scratch.allocate<Piece>(above + undecided)}},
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
  Counts counts{};
  Deal deal{};
};

}  // namespace

Deal deal_by_boxes(std::span<const Piece> pieces, const Plane& plane) {
  // Counting first halves the room, which is worth it only for many.
  Deal deal =
      with_room(pieces.size() > 512 ? count_sides(pieces, plane) : Counts{0, pieces.size(), 0});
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
  for_each_index(batches.size(), batches_per_task,
                 [&](std::size_t i) { batches[i].counts = count_sides(batches[i].pieces, plane); });

  const std::span deals(Arena::scratch().allocate<Deal>(operands.size()), operands.size());
  for (auto batch = batches.begin(); batch != batches.end();) {
    const std::size_t operand = batch->operand;
    Counts sums{};
    for (auto own = batch; own != batches.end() && own->operand == operand; ++own) {
      for (std::size_t k = 0; k < 3; ++k) sums[k] += own->counts[k];
    }
    Deal& deal = deals[operand] = with_room(sums);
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
