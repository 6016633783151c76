// The members of Solid that evaluate it.
#include <polychain/error.h>

#include "brep/measure.h"
#include "brep/rounding.h"
#include "ops/access.h"
#include "ops/evaluate.h"

namespace polychain {
namespace {

const Measures& measures_of(const Solid& solid) {
  return Access::node(solid)->results().measures.get([&] { return measure(*boundary_of(solid)); });
}

}  // namespace

std::shared_ptr<const Boundary> boundary_of(const Solid& solid) {
  return boundary_of(Access::workspace(solid.space()), *Access::node(solid));
}

Solid Solid::evaluated() const {
  const Evaluation& evaluation = evaluate(Access::workspace(space_), *node_);
  const auto node = std::make_shared<Node>(dimension(), evaluation.chain);
  node->results().evaluation.get([&] { return evaluation; });
  if (const auto* boundary = node_->results().boundary.peek()) {
    node->results().boundary.get([&] { return *boundary; });
  }
  return {space_, node};
}

std::size_t Solid::cell_count() const {
  return evaluate(Access::workspace(space_), *node_).chain->cell_count();
}

double Solid::volume() const { return measures_of(*this).volume; }

Number Solid::exact_volume() const { return Number(polychain::exact_volume(*boundary_of(*this))); }

double Solid::area() const { return measures_of(*this).area; }

Mesh Solid::mesh(Precision precision) const {
  if (dimension() != 3) throw DimensionError("only a 3D solid has a mesh");
  return rounded_mesh(*boundary_of(*this), precision);
}

}  // namespace polychain
