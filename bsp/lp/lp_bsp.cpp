// The scheme is that of bsp/cells/cell_bsp.cpp, with feasibility tests in place of polygons. Each
// node clips the operands to its region and simplifies the formula (lp_region.h). If the formula is
// still open and implies one operand, the region shrinks to that operand. Otherwise it is split by
// a row that carries a facet of an operand inside it. Either way each child has an interior and
// fewer rows left, so the build ends. The cells are the largest regions in which the formula is
// true throughout.
#include "bsp/lp/lp_bsp.h"

#include <algorithm>
#include <cassert>
#include <memory>
#include <optional>
#include <ranges>
#include <utility>

#include "bsp/lp/lp_region.h"
#include "kernel/parallel/parallel.h"
#include "kernel/support/job.h"

namespace polychain {
namespace {

// A splitter is chosen among a sample of the rows, by its effect on a sample of the operands.
constexpr std::size_t sampled_owners = 8;
constexpr std::size_t sampled_rows = 32;
constexpr std::size_t sampled_operands = 64;
/// In high dimensions most hyperplanes cross every box. With at most this many operands, candidates
/// are therefore scored by LPs as well.
constexpr std::size_t few_operands = 8;

std::size_t stride(std::size_t count, std::size_t samples) { return (count - 1) / samples + 1; }

/// An operand outside which the formula is false, if its form shows one.
std::optional<std::uint32_t> required_operand(std::span<const Term> formula) {
  std::vector<Truth> demands{Truth::True};  // Open stands for no demand.
  for (const Term& term : std::views::reverse(formula)) {
    Truth demand = demands.back();
    demands.pop_back();
    if (demand != Truth::Open && term.negated) demand = truth_of(demand == Truth::False);
    if (term.kind == Term::Kind::Operand) {
      if (demand == Truth::True) return term.value;
      continue;
    }
    const bool passes_on = (term.kind == Term::Kind::And && demand == Truth::True) ||
                           (term.kind == Term::Kind::Or && demand == Truth::False);
    demands.insert(demands.end(), term.value, passes_on ? demand : Truth::Open);
  }
  return std::nullopt;
}

struct Candidate {
  /// The work in a region grows faster than its number of operands, so the cost is the sum of the
  /// squares of that number on either side. Ties go to the owner with the fewest rows left.
  std::pair<std::size_t, std::size_t> cost;
  std::size_t owner;
  Component row;
};

Candidate assess(const CellAlgebra& algebra, const LpRegion& region, std::size_t owner,
                 Component row) {
  const std::vector<ClippedOperand>& operands = region.operands;
  const std::size_t step = stride(operands.size(), sampled_operands);
  const auto operands_in = [&](HalfSpace side) {
    std::size_t count = 0;
    for (std::size_t i = 0; i < operands.size(); i += step) {
      if (i == owner || side.opposite().surely_holds(*operands[i].box)) continue;
      if (operands.size() > few_operands || reaches_into(algebra, region, operands[i], side)) {
        count += step;
      }
    }
    return count;
  };
  const HalfSpace inner = half_space_of(algebra.table(), row);
  const std::size_t inside = operands_in(inner) + 1;
  const std::size_t outside = operands_in(inner.opposite());
  return {{inside * inside + outside * outside, operands[owner].rows.size()}, owner, row};
}

/// The cheapest sampled row that carries a facet inside the region. Rows that turn out to be
/// redundant are dropped from their operands on the way.
Component choose_row(const CellAlgebra& algebra, LpRegion& region) {
  assert(region.truth == Truth::Open && !region.operands.empty());
  while (true) {
    std::vector<Candidate> candidates;
    const std::size_t count = region.operands.size();
    for (std::size_t owner = 0; owner < count; owner += stride(count, sampled_owners)) {
      const std::vector<Component>& rows = region.operands[owner].rows;
      assert(!rows.empty());
      for (std::size_t i = 0; i < rows.size(); i += stride(rows.size(), sampled_rows)) {
        candidates.push_back(assess(algebra, region, owner, rows[i]));
      }
    }
    std::ranges::stable_sort(candidates, {}, &Candidate::cost);
    for (const Candidate& candidate : candidates) {
      ClippedOperand& operand = region.operands[candidate.owner];
      if (test_beyond(algebra, region, operand, candidate.row).has_interior) {
        return candidate.row;
      }
      std::erase(operand.rows, candidate.row);
    }
  }
}

/// For each child of an open region, the half-spaces that it adds.
std::vector<std::vector<Component>> parts_of(const CellAlgebra& algebra, LpRegion& region) {
  if (const auto operand = required_operand(region.formula)) {
    return {region.operands[*operand].rows};
  }
  const Component row = choose_row(algebra, region);
  return {{row}, {row.opposite()}};
}

/// The BSP tree. It grows level by level, so that no depth needs recursion.
class LpTree {
 public:
  LpTree(const CellAlgebra& algebra, LpRegion all) : algebra_(algebra) {
    branches_.push_back({.source = std::make_shared<LpRegion>(std::move(all))});
    for (std::size_t done = 0; done < branches_.size();) {
      const std::size_t end = branches_.size();
      const MemoryCharge charge(bytes_before_growing(done));
      grow(done, end);
      done = end;
    }
  }

  /// The largest regions in which the formula holds throughout.
  [[nodiscard]] CellList cells() {
    for (std::size_t i = branches_.size(); i-- > 1;) {
      if (branches_[i].is_full()) ++branches_[branches_[i].parent].full_halves;
    }
    CellList cells;
    for (std::size_t i = 0; i < branches_.size(); ++i) {
      if (!branches_[i].is_full() || (i > 0 && branches_[branches_[i].parent].is_full())) continue;
      HVector cell;
      for (std::size_t j = i; j > 0; j = branches_[j].parent) {
        cell.insert(cell.end(), branches_[j].splitters.begin(), branches_[j].splitters.end());
      }
      cells.push_back(to_h_vector(std::move(cell)).value());
    }
    return cells;
  }

 private:
  struct Branch {
    std::size_t parent = 0;
    std::vector<Component> splitters{};
    std::shared_ptr<const LpRegion> source;  // The parent's, until this one has been confined.
    int full_halves = 0;                     // 2 if the formula is true throughout the region.

    [[nodiscard]] bool is_full() const { return full_halves == 2; }
  };

  /// Roughly the tree, the cells that it will give, and the regions of the next level.
  [[nodiscard]] std::size_t bytes_before_growing(std::size_t begin) const {
    const std::size_t per_item = 128 + 24 * algebra_.dimension();
    std::size_t items = branches_.size();
    for (const Branch& branch : std::span(branches_).subspan(begin)) {
      items += 1 + branch.source->operands.size();
    }
    return items * per_item;
  }

  void grow(std::size_t begin, std::size_t end) {
    std::vector<std::vector<Branch>> children(end - begin);
    for_each_index(children.size(), 1, [&](std::size_t i) {
      Branch& branch = branches_[begin + i];
      const auto region =
          std::make_shared<LpRegion>(confined(algebra_, *branch.source, branch.splitters));
      branch.source.reset();
      if (region->truth == Truth::True) branch.full_halves = 2;
      if (region->truth != Truth::Open) return;
      for (std::vector<Component>& splitters : parts_of(algebra_, *region)) {
        children[i].push_back({begin + i, std::move(splitters), region});
      }
    });
    for (std::vector<Branch>& some : children)
      std::ranges::move(some, std::back_inserter(branches_));
  }

  const CellAlgebra& algebra_;
  std::vector<Branch> branches_;
};

}  // namespace

CellList evaluate_by_lps(const CellAlgebra& algebra, std::span<const Term> formula,
                         std::span<const CellPtr> cells) {
  LpRegion all{.bounds = {}, .formula = {formula.begin(), formula.end()}, .operands = {}};
  std::vector<Cell*> operands;
  for (Term& term : all.formula) {
    if (term.kind != Term::Kind::Operand) continue;
    assert(term.value < cells.size() && cells[term.value]->is_alive());
    operands.push_back(cells[term.value].get());
    term.value = static_cast<std::uint32_t>(operands.size() - 1);
  }
  all.operands.resize(operands.size());
  for_each_index(operands.size(), 1, [&](std::size_t i) {
    all.operands[i] = {&algebra.box(*operands[i]), algebra.facets(*operands[i]), {}, {}};
  });
  return LpTree(algebra, std::move(all)).cells();
}

}  // namespace polychain
