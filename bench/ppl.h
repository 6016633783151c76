// The Parma Polyhedra Library as a peer, for the benchmark and for a test.
#pragma once

#include <cfenv>
#include <cstddef>

#include <ppl.hh>

#include <polychain/polyhedra.h>

namespace polychain::peer {

namespace ppl = Parma_Polyhedra_Library;

/// Not necessarily closed polyhedra, since only those have an exact difference.
using Powerset = ppl::Pointset_Powerset<ppl::NNC_Polyhedron>;

/// PPL makes the processor round upwards as the program starts. Its polyhedra do not need that, and
/// polychain's error bounds need rounding to nearest. An inline variable might be set up too early.
[[maybe_unused]] static const bool rounds_to_nearest = std::fesetround(FE_TONEAREST) == 0;

/// \pre The numbers are integers.
inline Powerset to_ppl(int dimension, const Inequalities& cell) {
  ppl::NNC_Polyhedron polyhedron(dimension);
  for (std::size_t i = 0; i < cell.a.size(); ++i) {
    ppl::Linear_Expression slack(cell.b[i].rational().get_num());
    for (int j = 0; j < dimension; ++j)
      slack -= cell.a[i][j].rational().get_num() * ppl::Variable(j);
    polyhedron.add_constraint(slack >= 0);
  }
  return Powerset(polyhedron);
}

/// The closure of the pieces that have an interior.
inline Solid from_ppl(const Powerset& set, const Space& space) {
  const auto dimension = static_cast<int>(set.space_dimension());
  Solid solid = Solid::empty(dimension, space);
  for (const auto& piece : set) {
    if (piece.pointset().affine_dimension() < set.space_dimension()) continue;
    Inequalities cell{{Point(dimension)}, {0}};
    for (const ppl::Constraint& constraint : piece.pointset().minimized_constraints()) {
      Point& normal = cell.a.emplace_back();
      for (int j = 0; j < dimension; ++j) {
        normal.emplace_back(mpq_class(-constraint.coefficient(ppl::Variable(j))));
      }
      cell.b.emplace_back(mpq_class(constraint.inhomogeneous_term()));
    }
    solid |= from_inequalities(cell.a, cell.b, space);
  }
  return solid;
}

}  // namespace polychain::peer
