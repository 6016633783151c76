// The product of two chains on bit sets is that of their cells, one pair after another.
#include "gc/chain_product.h"

#include <gtest/gtest.h>

#include "kernel/simd/instruction_set.h"
#include "ops/polyhedra/solid_cells.h"
#include "tests/models/random_polyhedra.h"

namespace polychain {
namespace {

class ChainProducts : public ::testing::TestWithParam<int> {
 protected:
  /// Some are unbounded, and many share hyperplanes.
  Cells random_cells(int count) {
    Cells cells;
    for (int i = 0; i < count; ++i) {
      const Solid cell = random.cell(i % 9 != 0).solid.translated(random.grid_point(5));
      cells.push_back(evaluation_of(cell).chain->cells().front());
    }
    return cells;
  }

  /// Runs `work(algebra)` while no compaction can renumber the cells.
  template <class Work>
  void with_algebra(const Work& work) {
    Workspace& workspace = Access::workspace(space);
    workspace.use([&] { work(workspace.algebra(GetParam())); });
  }

  Space space;
  testing::RandomPolyhedra random{7, GetParam(), space};
};

std::vector<std::vector<Component>> facets_of_living(const CellAlgebra& algebra,
                                                     const Cells& cells) {
  std::vector<std::vector<Component>> facets;
  for (const CellPtr& cell : algebra.living(cells)) facets.push_back(algebra.facets(*cell));
  return facets;
}

/// The cells are copied, so that they learn nothing.
Cells pair_by_pair(const CellAlgebra& algebra, const Cells& p, const Cells& q) {
  const auto copy = [](const Cell& cell) {
    return std::make_shared<Cell>(cell.bounds(), Cell::State::Alive);
  };
  Cells products;
  for (const CellPtr& a : p) {
    for (const CellPtr& b : q) products.push_back(algebra.product(copy(*a), copy(*b)));
  }
  return products;
}

TEST_P(ChainProducts, AreThoseOfAllPairsBeforeAndAfterLearning) {
  with_algebra([&](const CellAlgebra& algebra) {
    const Cells p = random_cells(40);
    Cells q = random_cells(12);
    q.push_back(p[1]);
    q.push_back(std::make_shared<Cell>(HVector(), Cell::State::Alive));
    const auto expected = facets_of_living(algebra, pair_by_pair(algebra, p, q));
    ASSERT_GT(expected.size(), 50);

    const Cells first = chain_product(algebra, p, q);
    EXPECT_EQ(facets_of_living(algebra, first), expected);
    for (const CellPtr& cell : algebra.living(first)) algebra.teach_parents(*cell);
    const Statistics before = space.statistics();
    for (const InstructionSet set : available_instruction_sets()) {
      const ForcedInstructionSet forced(set);
      const Cells again = chain_product(algebra, p, q);
      EXPECT_EQ(again.size(), expected.size());
      EXPECT_EQ(facets_of_living(algebra, again), expected) << name_of(set);
    }
    EXPECT_EQ(space.statistics().tagged, before.tagged);
    EXPECT_GT(space.statistics().settled_by_flags, before.settled_by_flags);
  });
}

TEST_P(ChainProducts, KeepTheOrderOfManyPartners) {
  with_algebra([&](const CellAlgebra& algebra) {
    const Cells few = random_cells(2);
    const Cells p{few[0], few[0], std::make_shared<Cell>(HVector(), Cell::State::Alive)};
    Cells q;
    for (int i = 0; i < 1100; ++i) q.push_back(few[i % 3 == 0 ? 0 : 1]);
    const Cells products = chain_product(algebra, p, q);
    ASSERT_GE(products.size(), q.size());
    for (std::size_t i = 0; i < q.size(); ++i) {
      ASSERT_EQ(products[products.size() - q.size() + i]->bounds(), q[i]->bounds()) << i;
    }
  });
}

INSTANTIATE_TEST_SUITE_P(Dimensions, ChainProducts, ::testing::Values(1, 2, 3, 4));

}  // namespace
}  // namespace polychain
