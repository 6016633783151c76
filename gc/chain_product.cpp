// The first step of an intersection (Günther and Wong; see kernel/chain/h_vector.h), laid out for
// vector instructions. The first chain is halved by its boxes into regions of a few cells, each of
// which takes along the cells of the second chain that are near it, its partners.
//
// A region numbers the rows that its own cells know, and holds their h-vectors as bit sets. Each
// partner is brought into that form once, and then meets all cells of the region:
//   1. Boxes select the pairs.
//   2. Table 4.3 on the bit sets separates a pair, or gives its Y components.
//   3. In 2D and 3D, the corners of each cell are tested against the facets of the other.
// A product is tagged only if that decides nothing and its parents do not remember each other.
#include "gc/chain_product.h"

#include <algorithm>
#include <iterator>
#include <mutex>
#include <utility>

#include "gc/box_columns.h"
#include "kernel/parallel/concatenate.h"
#include "kernel/parallel/per_thread.h"
#include "kernel/simd/corner_tests.h"
#include "kernel/simd/flag_sets.h"
#include "kernel/support/job.h"

namespace polychain {
namespace {

/// Up to this many pairs are multiplied one by one, with no need to settle or measure their cells.
constexpr std::size_t few_pairs = 256;
constexpr std::size_t cells_per_region = 32;
constexpr std::size_t partners_per_task = 512;
/// Testing all corners against all facets is quadratic, and for larger cells an LP is cheaper.
constexpr std::size_t max_tested_facets = 512;

/// What a product needs of a cell that is alive. It is gathered once, since that takes a lock and a
/// cache miss for each facet.
struct CellCopy {
  const CellPtr* cell = nullptr;
  std::span<const Component> components{};
  // Both are empty if the cell has no corners, or too many.
  std::span<const CornerBlock> corners{};
  std::span<const ApproximatePlane> facets{};
};

CellCopy copy_of(const CellAlgebra& algebra, const CellPtr& cell, Arena& arena) {
  const CornerGraph* graph = algebra.corners_for_proofs(*cell);
  const auto components = arena.keep_all<Component>(cell->components());
  if (graph == nullptr || graph->facets.size() > max_tested_facets) return {&cell, components};
  const std::span facets(arena.allocate<ApproximatePlane>(graph->facets.size()),
                         graph->facets.size());
  std::ranges::transform(graph->facets, facets.begin(),
                         [](const auto& facet) { return filter_of(facet.half_space()); });
  return {&cell, components, blocks_of(graph->points, arena), facets};
}

/// The same for a chain.
struct ChainCopy {
  ChainCopy(const CellAlgebra& algebra, const Cells& living)
      : cells(living.size()),
        boxes(algebra.dimension(), living.size(), [&](std::size_t i) -> const IntervalBox& {
          cells[i] = copy_of(algebra, living[i], arenas.local());
          return algebra.box(*living[i]);
        }) {}

  PerThread<Arena> arenas;
  std::vector<CellCopy> cells;
  BoxColumns boxes;
};

/// A cell in terms of the rows of one region.
struct Factor {
  struct Bound {
    Component component;
    std::uint32_t row;
  };

  void assign(const LocalRows& rows, const CellCopy& own) {
    copy = &own;
    flags.assign(rows, own.components);
    bounds.clear();
    bounds.reserve(own.components.size());
    for (const Component c : own.components) {
      if (c.is_supporting()) bounds.push_back({c, rows.number_of(c.plane())});
    }
  }

  const CellCopy* copy = nullptr;
  FlagSets flags;
  std::vector<Bound> bounds;  // The Y components.
};

/// Multiplies factors, and counts the outcomes for Statistics. Only one thread may use it.
class FactorMultiplier {
 public:
  explicit FactorMultiplier(int dimension) : dimension_(dimension) {}

  /// Like CellAlgebra::product().
  [[nodiscard]] CellPtr product(const Factor& p, const Factor& q) {
    const ProductMark mark = intersect(p.flags, q.flags, supporting_);
    if (mark == ProductMark::Separated) {
      ++by_flags;
      return nullptr;
    }
    const CellCopy& a = *p.copy;
    const CellCopy& b = *q.copy;
    // Above 2D, cells can be disjoint although no hyperplane of theirs separates them.
    if ((mark == ProductMark::Clear && dimension_ <= 2) || *a.cell == *b.cell || p.bounds.empty() ||
        q.bounds.empty()) {
      return alive_by_flags(p, q);
    }
    if (!a.corners.empty() && !b.corners.empty()) {
      if (has_separating_plane(a.facets, b.corners) || has_separating_plane(b.facets, a.corners)) {
        return nullptr;
      }
      if (has_inner_corner(a.facets, b.corners) || has_inner_corner(b.facets, a.corners)) {
        return std::make_shared<Cell>(h_vector_of(p, q), Cell::State::Alive);
      }
    }
    if ((*a.cell)->remembers_meeting(**b.cell) || (*b.cell)->remembers_meeting(**a.cell)) {
      return alive_by_flags(p, q);
    }
    ++tagged;
    return std::make_shared<Cell>(h_vector_of(p, q), Cell::State::Tagged,
                                  std::array{*a.cell, *b.cell});
  }

  // All other pairs are settled by proofs.
  std::uint64_t by_flags = 0;
  std::uint64_t tagged = 0;

 private:
  [[nodiscard]] CellPtr alive_by_flags(const Factor& p, const Factor& q) {
    ++by_flags;
    return std::make_shared<Cell>(h_vector_of(p, q), Cell::State::Alive);
  }

  /// The product has the rows that define a parent. Those that are not Y stay as N, since one of
  /// them may be what makes it empty.
  [[nodiscard]] HVector h_vector_of(const Factor& p, const Factor& q) {
    merged_.resize(p.bounds.size() + q.bounds.size());
    const auto end = std::ranges::set_union(p.bounds, q.bounds, merged_.begin(), {},
                                            &Factor::Bound::component, &Factor::Bound::component)
                         .out;
    HVector components(end - merged_.begin());
    std::transform(merged_.begin(), end, components.begin(), [&](Factor::Bound bound) {
      return supporting_.contains(bound.row) ? bound.component : without_facet(bound.component);
    });
    return components;
  }

  int dimension_;
  RowSet supporting_;
  std::vector<Factor::Bound> merged_;
};

class ChainMultiplier {
 public:
  /// \pre All cells are alive, and neither list is empty.
  ChainMultiplier(const CellAlgebra& algebra, const Cells& p, const Cells& q)
      : algebra_(algebra), p_(algebra, p), q_(algebra, q), products_(p.size()) {}

  [[nodiscard]] Cells all_products() && {
    divide(p_.boxes, q_.boxes);
    Counters& counters = algebra_.counters();
    counters.settled_by_flags += by_flags_;
    counters.tagged += tagged_;
    counters.settled_by_proofs += p_.cells.size() * q_.cells.size() - by_flags_ - tagged_;
    return concatenate(std::move(products_));
  }

 private:
  struct Region {
    const BoxColumns& boxes;
    LocalRows rows;
    std::vector<Factor> factors;
  };

  void divide(const BoxColumns& cells, const BoxColumns& others) {
    const BoxColumns partners = others.near(cells);
    if (partners.size() == 0) return;
    if (cells.size() <= cells_per_region) return multiply_region(cells, partners);
    const std::array halves = cells.halves();
    run_tasks(2, [&](std::size_t i) { divide(halves[i], partners); });
  }

  void multiply_region(const BoxColumns& cells, const BoxColumns& partners) {
    std::vector<Component> known;
    for (std::size_t i = 0; i < cells.size(); ++i) {
      const auto own = p_.cells[cells.cell(i)].components;
      known.insert(known.end(), own.begin(), own.end());
    }
    Region region{cells, LocalRows(known), std::vector<Factor>(cells.size())};
    for (std::size_t i = 0; i < cells.size(); ++i) {
      region.factors[i].assign(region.rows, p_.cells[cells.cell(i)]);
    }
    auto blocks =
        map_blocks(partners.size(), partners_per_task, [&](std::size_t begin, std::size_t end) {
          return multiply_partners(region, partners, begin, end);
        });
    for (std::size_t i = 0; i < cells.size(); ++i) {
      Cells& own = products_[cells.cell(i)] = std::move(blocks.front()[i]);
      for (auto& block : std::span(blocks).subspan(1)) {
        std::ranges::move(block[i], std::back_inserter(own));
      }
    }
  }

  /// For each cell of the region, its products with some of the partners.
  [[nodiscard]] std::vector<Cells> multiply_partners(const Region& region,
                                                     const BoxColumns& partners, std::size_t begin,
                                                     std::size_t end) {
    std::vector<Cells> products(region.factors.size());
    FactorMultiplier multiplier(algebra_.dimension());
    Factor partner;
    std::array<std::uint32_t, cells_per_region> room{};
    std::size_t bytes = 0;
    for (std::size_t j = begin; j < end; ++j) {
      const std::span<const std::uint32_t> near = region.boxes.meeting(partners, j, room);
      if (near.empty()) continue;
      if (j % 64 == 63) checkpoint();
      partner.assign(region.rows, q_.cells[partners.cell(j)]);
      for (const std::uint32_t i : near) {
        CellPtr product = multiplier.product(region.factors[i], partner);
        if (!product) continue;
        if (products[i].empty()) products[i].reserve(8);
        products[i].push_back(std::move(product));
        bytes += 2 * sizeof(Cell) +
                 (region.factors[i].bounds.size() + partner.bounds.size()) * sizeof(Component);
      }
    }
    const std::scoped_lock lock(mutex_);
    charges_.emplace_back(bytes);
    by_flags_ += multiplier.by_flags;
    tagged_ += multiplier.tagged;
    return products;
  }

  const CellAlgebra& algebra_;
  const ChainCopy p_;
  const ChainCopy q_;
  std::vector<Cells> products_;  // For each cell of p.
  std::mutex mutex_;             // For the rest.
  std::vector<MemoryCharge> charges_;
  std::uint64_t by_flags_ = 0;
  std::uint64_t tagged_ = 0;
};

}  // namespace

Cells chain_product(const CellAlgebra& algebra, const Cells& p, const Cells& q) {
  if (p.size() * q.size() > few_pairs) {
    std::array<Cells, 2> living;
    run_tasks(2, [&](std::size_t i) { living[i] = algebra.living(i == 0 ? p : q); });
    const auto& [first, second] = living;
    if (first.empty() || second.empty()) return {};
    return ChainMultiplier(algebra, first, second).all_products();
  }
  Cells products;
  for (const CellPtr& first : p) {
    for (const CellPtr& second : q) {
      if (CellPtr product = algebra.product(first, second)) products.push_back(std::move(product));
    }
  }
  return products;
}

}  // namespace polychain
