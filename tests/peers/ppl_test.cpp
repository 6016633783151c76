#include "bench/ppl.h"

#include <gtest/gtest.h>

#include <polychain/queries.h>

#include "tests/models/random_polyhedra.h"
#include "tests/models/trials.h"

namespace polychain::peer {
namespace {

TEST(Ppl, GivesTheSamePointSets) {
  ASSERT_EQ(std::fegetround(), FE_TONEAREST);
  for (unsigned seed = 0; seed < trials(80U); ++seed) {
    SCOPED_TRACE(seed);
    const auto dimension = static_cast<int>(1 + seed % 4);
    const Space space({.strategy = seed % 8 < 4 ? Strategy::Auto : Strategy::Direct});
    testing::RandomPolyhedra random(seed, dimension);
    Solid ours = Solid::empty(dimension, space);
    Powerset theirs(dimension, ppl::EMPTY);
    for (unsigned step = 0; step < 4; ++step) {
      const Inequalities rows = random.rows((seed + step) % 3 != 0);
      const Solid cell = from_inequalities(rows.a, rows.b, space);
      const unsigned operation = step == 0 ? 0 : (seed / 8 + step * step) % 3;
      if (operation == 0) {
        ours |= cell;
        theirs.upper_bound_assign(to_ppl(dimension, rows));
      } else if (operation == 1) {
        ours -= cell;
        theirs.difference_assign(to_ppl(dimension, rows));
      } else {
        ours &= cell;
        theirs.intersection_assign(to_ppl(dimension, rows));
      }
    }
    // PPL is the judge here: the two may differ only in pieces without interior.
    Powerset converted(dimension, ppl::EMPTY);
    for (const Inequalities& cell : inequalities(ours)) {
      converted.upper_bound_assign(to_ppl(dimension, cell));
    }
    Powerset regularised(dimension, ppl::EMPTY);
    for (const auto& piece : theirs) {
      if (piece.pointset().affine_dimension() == theirs.space_dimension()) {
        regularised.add_disjunct(piece.pointset());
      }
    }
    regularised.topological_closure_assign();
    EXPECT_TRUE(converted.geometrically_equals(regularised));
    EXPECT_TRUE(is_equal(ours, from_ppl(theirs, space)));
  }
}

}  // namespace
}  // namespace polychain::peer
